-- The sensitivities that give each plan its duration: its own or, for a scheme of Table 29 with none, those of its
-- nearest year. Countries must report every third year, so those rounds come before the years between.
create macro models.sensitivity_shapes() as table
with own as (
    select plan_id, valuation_date, year as sensitivity_year, duration, decay, curved
    from models.sensitivity_fits
    join core.plans using (plan_id, valuation_date)
),

lacking as (
    select plan_id, valuation_date, year
    from core.plans
    anti join own using (plan_id, valuation_date)
    where models.is_table_29(dataset) and publisher <> 'user' and reported_duration is null
)

select * from own
union all
select plan_id, lacking.valuation_date, sensitivity_year, duration, decay, curved
from lacking
join own using (plan_id)
qualify row_number() over (
    partition by plan_id, lacking.valuation_date
    order by (sensitivity_year - 2015) % 3 <> 0, abs(sensitivity_year - year), sensitivity_year desc
) = 1
