-- The countries that have rows in the comparison.
create macro models.compared_countries() as table
select * from core.countries where is_oecd or country in (select country from models.country_headlines)
