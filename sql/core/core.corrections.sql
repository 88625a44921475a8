/*
description = "The user's corrections, beside the figures that they replace."
grain = "plan, year and column corrected"
key = ["plan_id", "year", "column_name"]

[columns]
plan_id = { not_null = true }
year = { not_null = true }
column_name = { type = "text", not_null = true, description = "The column of the corrections file." }
valuation_date = { description = "The valuation corrected; NULL if the row matches none." }
published = { type = "number", description = "The figure in the plan's own file: in whole units, a fraction or years." }
corrected = { type = "number", description = "The figure that replaces the published one; NULL for `exclude` and `final`." }
reason = { type = "text", not_null = true, description = "Why the user corrected the figure." }
source_file = { not_null = true }
line = {}
*/

-- One row per plan, year and column that the user corrects. An empty cell changes nothing.
with published as (
    select *
    from (
        select * replace (year(valuation_date) as year) from raw.plans where publisher = 'user'
        union all by name select * from models.database_plans
        union all by name select * from models.table_29_plans()
        union all by name select * from models.federal_reserve_plans()
    )
    semi join raw.corrections using (plan_id, year)
    qualify row_number() over (partition by plan_id, year order by valuation_date desc) = 1
),

cells as (
    select
        plan_id, year, valuation_date, reason, fix.source_file, fix.line,
        unnest(
            [
                {column_name: 'liability', published: plans.reported_liability, corrected: fix.liability},
                {column_name: 'discount_rate', published: plans.reported_rate, corrected: fix.discount_rate},
                {column_name: 'assets', published: plans.assets, corrected: fix.assets},
                {column_name: 'annual_benefits', published: plans.annual_benefits, corrected: fix.annual_benefits},
                {column_name: 'normal_cost', published: plans.normal_cost, corrected: fix.normal_cost},
                {column_name: 'contributions', published: plans.contributions, corrected: fix.contributions},
                {column_name: 'duration', published: plans.reported_duration, corrected: fix.duration},
                {column_name: 'indexation', published: plans.indexation, corrected: fix.indexation},
                {column_name: 'inflation', published: plans.inflation, corrected: fix.inflation},
                {column_name: 'liability_rate_down', published: plans.liability_rate_down, corrected: fix.liability_rate_down},
                {column_name: 'liability_rate_up', published: plans.liability_rate_up, corrected: fix.liability_rate_up},
                {
                    column_name: 'net_liability_rate_down',
                    published: plans.liability_rate_down - plans.assets,
                    corrected: fix.net_liability_rate_down
                },
                {
                    column_name: 'net_liability_rate_up',
                    published: plans.liability_rate_up - plans.assets,
                    corrected: fix.net_liability_rate_up
                },
                {column_name: 'exclude', published: null, corrected: null},
                {column_name: 'final', published: null, corrected: null}
            ],
            recursive := true
        ),
        fix."exclude" as is_excluded,
        fix.final as is_final
    from raw.corrections as fix
    left join published as plans using (plan_id, year)
)

select * exclude (is_excluded, is_final) from cells
where corrected is not null or (column_name = 'exclude' and is_excluded) or (column_name = 'final' and is_final);
