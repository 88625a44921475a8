-- What qualifies a figure that rests on a forecast, for each forecast that serves as an improvement scale.
create macro models.forecast_caveats() as table
select
    scale_id,
    concat_ws(
        ' | ',
        models.caveat_with('central_forecast', scale_id),
        string_agg(distinct caveat, ' | ' order by caveat)
    ) as forecast_caveats
from (select distinct scale_id, caveats from marts.forecast_scales)
left join unnest(string_split(caveats, ' | ')) as sentences (caveat) on true
group by scale_id
