"""Every check is made to fail."""

from contextlib import contextmanager

import pytest

from pension_warehouse.warehouse.checks.audit import run_declared_checks
from pension_warehouse.warehouse.checks.every_line import NAMES_EVERY_LINE
from tests.support import CITY, PLANS, TABLES, Lab

ABP = "plan_id = 'nld-abp'"
CORRECTION = "select 'nld-abp' as plan_id, 2008 as year, 'assets' as column_name, 5 as corrected"
OUTLOOK = "select 'ITA' as country, 2022 as base_year, 'official' as mode"
USERS_SERIES = "select 'user' as publisher, 'FIN' as country, 2021 as year, 5000 as value"
STATISTIC_IN_DOUBT = "insert into models.statistic_doubts by name select 'user' as publisher, 'Odd.' as problem"
DAMAGE = {
    "only_inflation_is_negative": "insert into core.country_statistics by name select 'gdp' as concept, -1 as value",
    "bands_run_upwards": "insert into core.population by name select 20 as age_from, 19 as age_to",
    "forecasts_start_outside_the_pandemic": "update marts.mortality_forecasts set ends_in_pandemic = true, last_year = 2021",
    "cohort_annuities_are_worth_less_than_their_payments": "update marts.cohort_life_expectancies set cohort_annuity_due = 90",
    "no_outlook_is_left_out": "insert into marts.country_outlook_coverage by name select 'ITA' as country, true as input_is_faulty, 'A gap.' as gap_reason",
    "no_series_is_passed_over": "insert into marts.country_outlook_coverage by name select 'ITA' as country, 'A reform.' as figures_not_used",
    "official_projections_are_usable": "insert into models.projection_faults by name select 'A hole.' as reason",
    "closings_leave_no_gap": f"insert into marts.country_outlook_scenarios by name {OUTLOOK}, 'closing' as kind, 0.01 as gap_pct_gdp",
    "official_paths_are_matched": f"""
        insert into marts.country_outlook_paths by name {OUTLOOK}, 'baseline' as scenario, unnest([2022, 2030]) as year, 10 as spending_pct_gdp;
        insert into marts.country_outlook_inputs by name select 'ITA' as country, 'baseline' as scenario,
            'official_spending_pct_gdp' as input, unnest([2022, 2030]) as year, unnest([10, 11]) as value""",
    "cohorts_sum_to_the_open_liability": f"""
        insert into marts.country_outlook by name {OUTLOOK}, 5 as fund_pct_gdp;
        insert into marts.country_outlook_scenarios by name {OUTLOOK}, 'baseline' as scenario, 100 as open_liability_pct_gdp;
        insert into marts.country_outlook_cohorts by name {OUTLOOK}, 'baseline' as scenario, 100 as account_pct_gdp, 300 as pensions_pct_gdp""",
    "every_rule_copes": f"insert into marts.country_outlook_rules by name {OUTLOOK}, 'dutch' as mechanism, 'overwhelmed' as outcome, 'balance' as evidence",
    "burdens_pay_for_the_fund": f"""
        insert into marts.country_outlook_rules by name {OUTLOOK}, unnest(['none', 'dutch']) as mechanism, unnest([-50, 10]) as final_fund_value_pct_gdp;
        insert into marts.country_outlook_burdens by name {OUTLOOK}, 'dutch' as mechanism, 59 as burden_pct_gdp, 900 as income_pct_gdp""",
    "treading_water_holds_the_debt": "update marts.funding_projections set assets = 0.99 * assets",
    "every_plan_has_every_basis": f"delete from marts.plan_revaluations where {ABP} and basis = 'swap'",
    "reported_basis_gives_back_the_liability": "update marts.plan_revaluations set liability = liability * 1.000001",
    "liabilities_fall_as_rates_rise": f"update marts.plan_revaluations set liability = 1 where {ABP} and basis = 'fixed_4_5'",
    "every_gap_has_a_reason": "update marts.plan_revaluations set gap_reason = null",
    "macro_agrees_with_the_mart": f"update models.valuation_terms set base_liability = 1 where {ABP}",
    "countries_add_up_from_plans": "update marts.implicit_debt set implicit_debt_pct_gdp = implicit_debt_pct_gdp + 0.01",
    "no_partial_total_has_a_headline": "update marts.implicit_debt set coverage = 0.5",
    "regions_add_up_from_plans": "insert into marts.region_debt by name select 'IL' as region, 1 as plan_count",
    "regions_are_whole_or_withheld": "insert into marts.region_debt by name select 1 as unfunded_liability, 0.5 as coverage",
    "regions_are_spelt_one_way": "insert into models.plan_regions by name select plan_id, valuation_date, 'ON' as region, 'Ontario' as earlier_region from core.plans limit 1",
    "regions_figures_are_in_scale": "insert into models.region_figures by name select 'Odd.' as doubt",
    "no_duplicate_region_observation": """create or replace view raw.region_series as select
        'user' as publisher, null as dataset, 'gdp' as concept, 'USA' as country, unnest(['IL', 'Illinois']) as region,
        '2020' as period, 'a.csv' as source_file, unnest([2, 3]) as line""",
    "parts_add_up_from_plans": "update marts.country_debt set pension_debt_pct_gdp = pension_debt_pct_gdp + 0.01",
    "estimates_are_fit_to_quote": "insert into marts.country_debt_latest by name select 'FRA' as country, 'swap' as basis, 1 as pension_debt_pct_gdp",
    "plan_changes_join_the_valuations": "insert into marts.plan_changes by name select 'none' as plan_id, 1 as closing",
    "country_changes_join_the_figures": "insert into marts.country_debt_changes by name select 'FRA' as country",
    "only_official_figures_are_ranked": "update marts.country_comparison set rank = 1",
    "comparison_adds_up_from_plans": "update marts.country_comparison set reserve_fund_pct_gdp = 0.01",
    "comparison_is_fit_to_quote": "update marts.country_comparison set sources = null",
    "expected_inflation_is_plausible": f"insert into core.macro_series by name {USERS_SERIES}, 'expected_inflation_pct' as series_id",
    "expected_inflation_is_recent": "insert into core.macro_series by name select 'user' as publisher, 'CZE' as country, "
    "2001 as year, 'expected_inflation_pct' as series_id, 'series.csv' as source_file, 2 as line",
    "reserve_funds_are_plausible": f"""insert into core.macro_series by name {USERS_SERIES}, 'public_pension_assets_pct_gdp' as series_id;
        insert into models.country_funds by name select 'FIN' as country""",
    "named_datasets_are_loaded": "insert into models.named_datasets values ('FRA', 'employees', 'unheard of', false)",
    "inflation_fits_the_basis": f"update marts.plan_revaluations set inflation = 0.07 where {ABP}",
    "corrections_match_a_plan": f"insert into core.corrections by name {CORRECTION}",
    "corrections_keep_their_scale": f"insert into core.corrections by name {CORRECTION}, date '2008-12-31' as valuation_date",
    "corrected_durations_are_used": """insert into core.corrections by name
        select 'example-members' as plan_id, date '2024-12-31' as valuation_date, 'duration' as column_name""",
    "indexation_is_near_inflation": f"update core.plans set indexation = 0.16, inflation = 0.02 where {ABP}",
    "members_have_a_population_table": "update models.plan_mortality set borrows_insured_lives = true",
    "annuities_are_worth_less_than_their_payments": "update marts.annuity_factors set annuity_due = 90 where age = 65",
    "rejections_are_all_listed": "update meta.sources set rows_rejected = 1",
    "files_are_read_without_assumptions": "update meta.sources set note = 'Guessed.'",
    "every_file_gives_rows": "update meta.sources set rows_loaded = 0",
    "every_file_feeds_a_mart": "update meta.sources set feeds = null",
    "every_mapping_has_a_file": "insert into meta.settings values ('inputs.gone.csv', '[]')",
    "tied_editions_agree": """create or replace view raw.exchange_rates as select
        'ecb' as publisher, 1 as edition, 'USD' as currency, 1 as observation_date, range as per_eur,
        range::text as source_file from range(2)""",
    "members_files_do_not_overlap": """create or replace view raw.members as select
        'a' as plan_id, 1 as valuation_date, 1 as status, 1 as sex, 1 as age, 1 as number, 1 as service, 1 as salary,
        1 as pension, 1 as tier, 1 as indexation, 1 as survivor_share, 'a' as source_file, range::text as part, 1 as line from range(2)""",
    "no_plan_is_a_total": f"""insert into core.plans select plans.* replace (
        'mine' as dataset, 'p' || size as plan_id, size as reported_liability)
        from core.plans as plans, unnest([1, 2, 3, 6]) as sizes (size) where {ABP}""",
    "named_tables_have_both_sexes": "delete from models.life_tables where sex = 'female'",
    "some_plan_is_loaded": "delete from core.plans",
    **{
        rule: f"insert into models.plan_doubts by name select '{kind}' as kind, 'Odd.' as problem"
        for rule, kind in (
            ("no_jump_between_years", "jump"),
            ("no_liability_is_zero", "no_liability"),
            ("discount_rates_are_plausible", "rate"),
            ("parts_fit_in_their_whole", "part"),
            ("plan_ids_are_distinct", "id"),
        )
    },
    "no_jump_in_valued_liabilities": "update models.valuation_terms set jump = 'Odd.'",
    "no_jump_between_payments": """create or replace view raw.cash_flows as select
        'a' as plan_id, date '2020-12-31' as valuation_date, range as year, if(range = 2, 99, 1) as payment,
        'a.csv' as source_file, range as line from range(5)""",
    "market_rates_are_plausible": "update core.yield_curves set doubt = 'Odd.'",
    "samples_fit_in_their_whole": f"""update core.plans set plan_id = 'z1-state-local' where {ABP};
        insert into models.oversized_samples by name select 'mine' as dataset, 2008 as year, 2 as times_whole""",
    "no_jump_in_exchange_rates": """create or replace view raw.exchange_rates as select
        'USD' as currency, date '2020-01-01' + range::int as observation_date, 1 + 99 * range as per_eur,
        1 as edition, 'a.csv' as source_file, range as line from range(2)""",
    "no_jump_in_population": """insert into models.population_files by name select 's' as source, 'ITA' as country,
        'total' as sex, 2020 + range as year, 1 + 99 * range as persons, true as has_every_age from range(2)""",
    "no_twins": f"insert into core.plans select * replace ('copy' as plan_id) from core.plans where {ABP}",
    "no_plan_drops_out": f"update core.plans set year = 2009 where {ABP}",
    "sizes_are_plausible": f"update models.valuation_terms set size_doubt = 'too much' where {ABP}",
    "no_jump_in_gdp": f"{STATISTIC_IN_DOUBT}, 'gdp' as concept",
    "no_jump_in_debt_or_spending": f"{STATISTIC_IN_DOUBT}, 'explicit_debt_pct_gdp' as concept",
    "every_plan_can_be_valued": f"update core.plans set reported_liability = null where {ABP}",
    "payments_can_carry_the_liability": "update marts.plan_payments set payment = 0",
    "payments_agree_with_the_liability": "update models.valuation_terms set payment_scale = 1e6",
    "cash_flows_run_off": "delete from marts.plan_payments where year > 20",
    "bases_name_loaded_tables": "update core.bases set mortality_table = 'unheard of'",
    "no_method_books_more_than_the_benefits": "update marts.cost_methods set active_liability = 2 * active_future_benefits",
    "early_reductions_rise_with_age": """create or replace view raw.decrements as select * replace (
        'early_reduction' as assumption, 55 + range as age, 0.5 - range / 10 as rate) from range(2), (select
        'a' as plan_id, date '2020-12-31' as valuation_date, '' as assumption, null::text as tier, 'total' as sex,
        null::int as service, null::int as entry_age, null::int as years_to_unreduced, 0 as age, 0 as rate,
        'a' as source_file, 1 as line)""",
    "lower_mortality_costs_more": "update marts.longevity_stress set liability_death_rates_down_20 = liability",
    "accounts_sum_to_the_net_liability": "delete from marts.generational_accounts where generation = 'children'",
    "solved_options_leave_no_liability": "update marts.national_scenarios set net_liability_pct_gdp = 0.001",
    "projections_start_from_the_inputs": "update marts.national_projections set spending_pct_gdp = spending_pct_gdp * 1.001",
    "populations_are_whole": "update marts.national_coverage set population_is_faulty = true",
    "the_grid_is_whole": "update marts.ndc_runs set scenario_set = 'grid' where scenario_set = 'sample'",
    "a_run_has_statistics_or_diverged": "update marts.ndc_runs set reserves_to_gdp_300 = null",
    "no_run_diverges": "update marts.ndc_runs set diverged_in_year = 7",
    "the_grid_is_current": "create or replace view raw.grid_runs as select 'old' as design_key, 'grid.parquet' as source_file",
    "no_mechanism_diverges": "update models.balancing_runs set diverged_in_year = 7",
    "no_mechanism_no_burden": "update marts.balancing_burdens set burden_share = 0.01",
    "tables_run_to_the_end_of_life": "delete from models.life_tables where age > 70",
}

PLAN = "a,USA,2020-12-31,USD,1,7%,1"
RATE = "kind,currency,date,tenor_years,rate\nswap,USD,2020-12-31,30,1%"
FLOWS, MEMBERS = "plan_id,valuation_date,year,payment", "plan_id,valuation_date,status,age,pension"
SERIES = "series_id,country,period,value\ncds_bp,USA,2020,1"
WITH_MEMBERS = [f"{PLANS}\n{PLAN}", f"{MEMBERS}\na,2020-12-31,retired,70,5"]
DECREMENTS = "plan_id,valuation_date,assumption,sex,tier,age,rate\na,2020-12-31,withdrawal,,,40,5%\na,2020-12-31"
# Each of these rules refuses an input, at the place given.
BAD_INPUT = {
    "no_duplicate_plan_and_date": ([f"{PLANS}\n{PLAN}"] * 2, "1.csv, line 2, column plan_id"),
    "part_of_names_a_plan": ([f"{PLANS},part_of\n{PLAN},b"], "0.csv, line 2, column part_of"),
    "no_plan_is_part_of_itself": ([f"{PLANS},part_of\n{PLAN},b\nb{PLAN[1:]},a"], "0.csv, line 2, column part_of"),
    "no_duplicate_quote": ([RATE] * 2, "1.csv, line 2, column tenor_years"),
    "no_duplicate_observation": ([SERIES] * 2, "1.csv, line 2, column period"),
    "ages_run_one_by_one": (["table_id,sex,age,qx\nt,m,60,0.1\nt,m,65,0.2"], "0.csv, line 3, column age"),
    "cash_flows_belong_to_a_plan": (
        [f"{PLANS}\n{PLAN}", f"{FLOWS}\nb,2020-12-31,1,5"],
        "1.csv, line 2, column plan_id",
    ),
    "years_run_one_by_one": (
        [f"{PLANS}\n{PLAN}", f"{FLOWS}\na,2020-12-31,1,5\na,2020-12-31,3,5"],
        "1.csv, line 3, column year",
    ),
    "members_belong_to_a_plan": (
        [f"{PLANS}\n{PLAN}", f"{MEMBERS}\na,2019-12-31,retired,70,5"],
        "1.csv, line 2, column plan_id",
    ),
    "no_members_twice": (
        [f"{PLANS}\n{PLAN}", *[f"{MEMBERS}\na,2020-12-31,retired,70,5"] * 2],
        "2.csv, line 2, column plan_id",
    ),
    "members_share_their_terms": (
        [
            f"{PLANS}\n{PLAN}",
            f"{MEMBERS},indexation" + "".join(f"\na,2020-12-31,retired,70,5,{n / 100}%" for n in range(201)),
        ],
        "1.csv, line 202, column indexation",
    ),
    "decrements_belong_to_members": (
        [*WITH_MEMBERS, f"{DECREMENTS},withdrawal,,new,40,5%"],
        "2.csv, line 3, column tier",
    ),
    "decrements_give_one_rate": ([*WITH_MEMBERS, f"{DECREMENTS},withdrawal,,,,5%"], "2.csv, line 3, column assumption"),
    "decrements_run_one_by_one": ([*WITH_MEMBERS, f"{DECREMENTS},withdrawal,,,45,5%"], "2.csv, line 3, column age"),
    "decrements_cover_both_sexes": ([*WITH_MEMBERS, f"{DECREMENTS},retirement,f,,65,5%"], "2.csv, line 3, column sex"),
    "members_fit_their_table": (
        [f"{PLANS}\n{PLAN}", f"{MEMBERS}\na,2020-12-31,retired,70,5\na,2020-12-31,retired,125,5"],
        "1.csv, line 3, column age",
    ),
    "named_tables_are_loaded": ([f"{PLANS},mortality_table\n{PLAN},pubg2010"], "0.csv, line 2, column mortality_table"),
    "named_curves_are_loaded": ([f"{PLANS},curve_id\n{PLAN},mine"], "0.csv, line 2, column curve_id"),
    "a_curve_is_quoted_one_way": (
        ["kind,currency,date,tenor_years,rate,quote\nswap,USD,2020-12-31,1,1%,par\nswap,USD,2020-12-31,2,1%,zero"],
        "0.csv, line 3, column quote",
    ),
    "no_figure_is_corrected_twice": (["plan_id,year,reason,assets\na,2020,x,1"] * 2, "1.csv, line 2, column assets"),
    "corrected_sensitivities_make_sense": (
        [f"{PLANS}\n{PLAN}", "plan_id,year,reason,liability_rate_up\na,2020,x,1.1"],
        "1.csv, line 2, column liability_rate_up",
    ),
    "corrections_can_be_applied": (
        [f"{PLANS}\n{PLAN}\n{PLAN.replace('12-31', '06-30')}", "plan_id,year,reason,assets\na,2020,x,1"],
        "1.csv, line 2, column year",
    ),
    "corrected_amounts_make_sense": (
        [f"{PLANS}\n{PLAN}", "plan_id,year,reason,assets\na,2020,x,9"],
        "1.csv, line 2, column assets",
    ),
    "table_ids_are_distinct": (["table_id,sex,age,qx\nsoa-usa,m,60,0.1"], "0.csv, line 2, column table_id"),
}
TABLE_OF = {rule.name: name for name, table in TABLES.items() for rule in table.rules}
STATEMENTS = {"set": "update", "by": "insert into", "where": "delete from"}
# What breaks each expectation that a table asks for by name.
UNEXPECTED = {
    ("marts.country_debt", "country_is_a_code"): "set country = 'Norway' where country = 'NOR'",
    ("marts.country_debt", "range_is_in_order"): "set pension_debt_low_pct_gdp = 2, pension_debt_high_pct_gdp = 1",
    (
        "marts.country_debt_latest",
        "range_is_in_order",
    ): "by name select 2 as pension_debt_low_pct_gdp, 1 as pension_debt_high_pct_gdp",
    ("marts.implicit_debt", "range_is_in_order"): "set implicit_debt_low_pct_gdp = 2, implicit_debt_high_pct_gdp = 1",
    ("marts.region_debt", "range_is_in_order"): "by name select 2 as unfunded_low, 1 as unfunded_high",
    ("core.exchange_rates", "currency_is_a_code"): "by name select 'usd' as currency",
    ("core.plans", "country_is_a_code"): "set country = 'Norway' where country = 'NOR'",
    ("core.plans", "currency_is_a_code"): "set currency = '$' where country = 'USA'",
    ("core.plans", "sensitivities_are_in_order"): "set liability_rate_down = 1, liability_rate_up = 2",
    ("core.plans", "typical_rate_is_plausible"): "set reported_rate = 100 * reported_rate",
    ("models.database_plans", "most_have_a_liability"): "by name select unnest([1, null, null]) as reported_liability",
    ("core.yield_curves", "currency_is_a_code"): "set currency = lower(currency)",
    ("core.yield_curves", "typical_rate_is_plausible"): "set rate = 100 * rate",
    ("core.macro_series", "period_starts_with_a_year"): "set period = 'Q1 2020'",
    ("core.mortality_rates", "built_in_tables_are_there"): "where table_id = 'soa-usa'",
    ("core.mortality_rates", "both_sexes_are_there"): "where sex = 'female'",
    ("core.mortality_rates", "typical_death_rate_is_plausible"): "set qx = 1 - qx",
    ("core.improvement_scales", "built_in_scale_is_there"): "set scale_id = 'other'",
    ("core.improvement_scales", "typical_improvement_is_plausible"): "set improvement_rate = 10 * improvement_rate",
    ("core.death_counts", "deaths_are_mostly_below_exposure"): "by name select 900 as deaths, 5 as exposure",
    ("core.population", "persons_are_plausible"): "by name select 5e9 as persons",
    ("core.entitlements", "country_is_a_code"): "by name select 'EU27' as country",
    ("core.entitlements", "share_of_gdp_is_plausible"): "by name select 30000 as published_pct_gdp",
    ("core.entitlement_accounts", "country_is_a_code"): "by name select 'EU27' as country",
    ("core.country_statistics", "country_is_a_code"): "by name select 'EU27' as country",
    ("core.country_figures", "country_is_a_code"): "set country = 'Norway' where country = 'NOR'",
    ("marts.plan_revaluations", "range_is_in_order"): "set liability_low = 2, liability_high = 1",
    ("marts.plan_revaluations", "typical_duration_is_plausible"): "set duration = 12 * duration",
    ("marts.implicit_debt", "reported_basis_is_there"): "where basis = 'reported'",
    ("marts.country_debt", "typical_debt_is_plausible"): "set pension_debt_pct_gdp = 1000 * pension_debt_pct_gdp",
    ("marts.country_debt_latest", "country_is_a_code"): "by name select 'Norway' as country",
    ("marts.country_comparison", "range_is_in_order"): "set net_low_pct_gdp = 2, net_high_pct_gdp = 1",
    ("marts.country_comparison", "every_member_is_there"): "where country = 'KOR'",
    ("marts.replication", "every_paper_is_compared"): "set paper = 'oecd_wp8' where paper = 'bis_wp368'",
}


@pytest.fixture(scope="module")
def build(tmp_path_factory, bundled_release):
    lab = Lab(tmp_path_factory.mktemp("checks"), previous=bundled_release)
    lab.workspace.seed()
    yield lab.make(*TABLES).build
    lab.close()


@contextmanager
def damaged(build, sql):
    build.connection.execute(f"begin; {sql}")
    try:
        yield build.connection
    finally:
        build.connection.execute("rollback")


def failures(connection, name):
    return {outcome.check_name for outcome in run_declared_checks(connection, TABLES[name]) if not outcome.passed}


def test_every_rule_has_a_case_below():
    assert TABLE_OF.keys() == DAMAGE.keys() | BAD_INPUT.keys()
    assert TABLE_OF.keys() >= NAMES_EVERY_LINE
    assert {(name, each.name) for name, table in TABLES.items() for each in table.expectations} == UNEXPECTED.keys()


@pytest.mark.parametrize(("table", "expectation"), UNEXPECTED)
def test_a_named_expectation_catches_damage(build, table, expectation):
    change = UNEXPECTED[table, expectation]
    with damaged(build, f"{STATEMENTS[change.split()[0]]} {table} {change}") as connection:
        assert expectation in failures(connection, table)


def test_the_bundled_inputs_pass_every_check_and_raise_no_warning(bundled):
    assert bundled.rows("select table_name, check_name from meta.checks where not passed") == []
    checked = {name for (name,) in bundled.rows("select table_name from meta.checks")}
    assert {name for name in TABLES.keys() - checked if not name.startswith("raw.")} == {"meta.checks"}


@pytest.mark.parametrize("rule", DAMAGE)
def test_a_rule_catches_damage(build, rule):
    with damaged(build, DAMAGE[rule]) as connection:
        assert rule in failures(connection, TABLE_OF[rule])


@pytest.mark.parametrize("year", ["2020", "null::bigint"])
@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ("raw.mortality", "'t' as table_id, 65 as age, value as qx"),
        (
            "raw.population",
            "'s' as source, 'ITA' as country, 65 as age_from, 65 as age_to, null as counted_on, value as persons",
        ),
    ],
)
def test_tied_editions_are_compared_in_the_tables_that_are_narrowed_first(build, table, columns, year):
    rows = f"select 'p' as publisher, 1 as edition, source_file, 'male' as sex, {year} as year, {columns}"
    for second, differs in ((0.1, False), (0.2, True)):
        files = f"from (values ('a.csv', 0.1), ('b.csv', {second})) as files(source_file, value)"
        with damaged(build, f"create or replace view {table} as {rows} {files}") as connection:
            assert ("tied_editions_agree" in failures(connection, "meta.sources")) == differs


@pytest.mark.parametrize("rule", BAD_INPUT)
def test_a_rule_refuses_input_at_its_line(lab, rule):
    files, place = BAD_INPUT[rule]
    for number, text in enumerate(files):
        lab.write(f"{number}.csv", text)
    assert lab.refuses(TABLE_OF[rule]).startswith(f"data/raw/{place}: ")
    assert rule in lab.warnings()


def spoilt(column):
    if column.type == "DOUBLE":
        return "'nan'"
    if column.values:
        return "'unheard of'"
    return str(column.low - 1) if column.low is not None else "null"


@pytest.mark.parametrize("name", [name for name in TABLES if not name.startswith("raw.")])
def test_every_column_check_can_fail(build, name):
    table = TABLES[name]
    declared = {each.check_name for each in build.tables[name].outcomes if each.kind == "column"} - {"has_rows"}
    nulls = ", ".join(f'null::{column.type} as "{column.name}"' for column in table.columns)
    bad = ", ".join(map(spoilt, table.columns))
    sql = f"delete from {name}; insert into {name} select {nulls} from range(2); insert into {name} values ({bad})"
    with damaged(build, sql) as connection:
        assert declared <= failures(connection, name)


@pytest.mark.parametrize("name", [name for name, table in TABLES.items() if table.never_empty])
def test_a_required_table_may_not_be_empty(build, name):
    empty = f"create or replace view {name} as from raw.parsed_files limit 0"
    with damaged(build, empty if name.startswith("raw.") else f"delete from {name}") as connection:
        assert "has_rows" in failures(connection, name)


@pytest.mark.parametrize("value", ["1.01", "-0.01", "'infinity'"])
def test_a_value_out_of_range_is_named_with_its_row(build, value):
    with damaged(build, f"update marts.implicit_debt set coverage = {value} where country = 'NOR'") as connection:
        (outcome,) = [
            o
            for o in run_declared_checks(connection, TABLES["marts.implicit_debt"])
            if o.check_name == "coverage_is_in_range"
        ]
    assert (outcome.blocks, outcome.failing_rows) == (True, 4)
    assert "oecd_wp8, NOR, 2008, swap" in outcome.detail


def test_assets_that_vanish_are_not_called_a_slip_of_unit(lab):
    lab.write("city.csv", f"{CITY}\ncity,USA,2021-12-31,USD,1050,7%,0").make("core.plans")
    assert "city at 2021-12-31 falls to 0" in lab.warnings()["no_jump_between_years"]
