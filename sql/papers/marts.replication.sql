/*
description = "Each figure printed in the papers behind the models, beside the one computed from the marts."
grain = "printed figure"
key = ["paper", "paper_table", "item", "measure"]
never_empty = true
question = "papers"
position = 1

[columns]
paper = { not_null = true }
paper_table = { not_null = true }
item = { not_null = true }
measure = { type = "text", not_null = true, description = "The quantity that the figure measures." }
printed = { not_null = true }
computed = { type = "number", description = "Our figure; NULL if its inputs are not loaded." }
status = { type = "text", values = ["match", "erratum", "differs"], description = "`erratum` is a wrong printed figure, where ours agrees with the corrected one." }
unit = { type = "text", description = "The paper's own unit." }
tolerance = {}
note = {}
evidence = { not_null = true }

[[expect]]
type = "ExpectColumnDistinctValuesToContainSet"
name = "every_paper_is_compared"
description = "Figures from all four papers are there to compare."
column = "paper"
value_set = ["oecd_wp8", "bis_wp368", "oecd_wp142", "wb_wps3966"]
*/

-- A wrong figure is an erratum only while ours agrees with the corrected one.
with ours as (
    select 'oecd_wp8' as paper, * from models.figures_oecd_wp8()
    union all by name select 'bis_wp368' as paper, * from models.figures_bis_wp368()
    union all by name select 'oecd_wp142' as paper, * from models.figures_oecd_wp142()
    union all by name select 'wb_wps3966' as paper, * from models.figures_wb_wps3966()
),

compared as (
    select
        *,
        abs(computed - printed) as difference,
        -- A tolerance allows for the paper's rounding, which can be most of a small figure.
        0.25 * abs(printed) as gross_error,
        -- WP 8's corrected figures come from our own inputs, so they must agree to their one decimal.
        case when paper = 'oecd_wp8' then 0.051 else tolerance end as correction_tolerance
    from core.printed_figures
    left join ours using (paper, paper_table, item, measure)
    -- WP 8's Table 7.1 stands beside our figures in marts.debt_and_cds.
    where not (paper = 'oecd_wp8' and paper_table = '7.1')
)

select
    paper, paper_table, item, measure, printed, computed,
    case
        when is_stand_in then 'differs'
        when difference = 0 or (difference <= compared.tolerance and difference < gross_error) then 'match'
        when abs(computed - by_stated_method) <= correction_tolerance then 'erratum'
        else 'differs'
    end as status,
    unit,
    least(compared.tolerance, gross_error) as tolerance,
    case
        when computed is null then 'Not computed: data/raw or the settings lack the paper''s case.'
        when status = 'differs' and paper = 'oecd_wp8' then 'The inputs or settings are not those of the paper.'
        else nullif(
            concat_ws(
                ' ', basis_note, note,
                case when status = 'differs' and not coalesce(is_stand_in, false) then
                    case
                        when by_stated_method is not null then 'Ours differs from the corrected figure too.'
                        when difference <= compared.tolerance then 'The figure is too small for its rounding to confirm ours.'
                    end
                end
            ),
            ''
        )
    end as note,
    evidence
from compared;
