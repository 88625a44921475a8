/*
description = "What pensioners, contributors and future entrants bear. A run that diverged has one row, with no figures."
grain = "mechanism, shock, discounting and group"
key = ["mechanism", "shock", "discounting", "member_group"]
never_empty = true
question = "shocks"
position = 1

[columns]
mechanism = { not_null = true }
shock = { not_null = true }
discounting = {}
member_group = {}
pensions_lost = {}
extra_contributions = {}
burden = {}
lifetime_income = {}
burden_share = {}
diverged_in_year = { description = "The year in which the run broke down; NULL if it did not." }
illustration = { not_null = true }
*/

-- One row per mechanism, shock, discounting and group of members.
select
    mechanism, shock, discounting, member_group, diverged_in_year,
    models.total(pensions_lost) as pensions_lost,
    models.total(extra_contributions) as extra_contributions,
    models.total(burden) as burden,
    models.total(lifetime_income) as lifetime_income,
    models.ratio(models.total(burden), models.total(lifetime_income)) as burden_share,
    (select min(illustration) from marts.balancing_paths) as illustration
from models.balancing_runs
left join marts.balancing_burdens using (mechanism, shock)
group by mechanism, shock, discounting, member_group, diverged_in_year;
