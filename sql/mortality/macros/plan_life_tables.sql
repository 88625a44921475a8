-- Every life table that a plan may use: each in its latest year, and in the years nearest to valuations.
create macro models.plan_life_tables() as table
select * from models.life_tables
union all
select * from models.dated_life_tables
