-- The members of each total, where `total_by` is 'country' or 'region'. A whole country's `region` is empty text, and
-- not NULL, so that it can be joined on.
create macro models.members_by(total_by) as table
select members.*, case when total_by = 'region' then region else '' end as region
from models.total_members() as members
left join (select plan_id, valuation_date, region from models.plan_regions where total_by = 'region') as places
    using (plan_id, valuation_date)
where total_by = 'country' or places.region is not null
