/*
description = "The user's corrections to plans, as read."
grain = "file and line"

[columns]
plan_id = {}
year = {}
reason = { type = "text", description = "Why the user corrected the figure." }
liability = { type = "money", description = "The corrected liability." }
assets = { type = "money", description = "The corrected assets." }
annual_benefits = { type = "money", description = "The corrected annual_benefits." }
normal_cost = { description = "The corrected normal_cost." }
contributions = { description = "The corrected contributions." }
liability_rate_down = { type = "money", description = "The corrected liability_rate_down." }
liability_rate_up = { type = "money", description = "The corrected liability_rate_up." }
net_liability_rate_down = { type = "money", description = "The corrected net_liability_rate_down." }
net_liability_rate_up = { type = "money", description = "The corrected net_liability_rate_up." }
discount_rate = { description = "The corrected discount_rate." }
indexation = { description = "The corrected indexation." }
inflation = { description = "The corrected inflation." }
duration = { description = "The corrected duration." }
exclude = { type = "boolean", description = "True to leave the plan out of that year's totals." }
final = { description = "True if the plan closed after that year." }
currency = {}
states_unit = { type = "boolean", description = "True if the row says what unit its amounts are in." }
source_file = {}
line = {}
*/

-- check no_figure_is_corrected_twice: No figure of a plan is corrected twice, and no plan that is excluded is corrected too.
with cells as (
    select plan_id, year, source_file, line, regexp_replace(column_name, '^net_', '') as figure, column_name
    from (
        select * replace (case when "exclude" then 1.0 end as "exclude", case when final then 1.0 end as final)
        from raw.corrections
    ) unpivot (corrected for column_name in (columns(* exclude (plan_id, year, reason, currency, states_unit, source_file, line))))
)

select distinct
    later.source_file, later.line, later.column_name,
    printf(
        '"%s" in %d is already %s in %s. Keep one of the two.',
        plan_id, year, case when earlier.figure = 'exclude' then 'excluded' else 'corrected' end,
        models.place(earlier.source_file, earlier.line)
    ) as problem
from cells as earlier
join cells as later using (plan_id, year)
where (earlier.source_file, earlier.line, earlier.column_name) < (later.source_file, later.line, later.column_name)
    and (
        earlier.figure = later.figure
        or ('exclude' in (earlier.figure, later.figure) and 'final' not in (earlier.figure, later.figure))
    );
