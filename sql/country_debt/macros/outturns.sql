-- The statistics of years that have ended, without forecasts.
create macro models.outturns() as table
select * from core.country_statistics
where not models.is_forecast(publisher, flag) and year < getvariable('this_year')
