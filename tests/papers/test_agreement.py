"""What counts as agreeing with a paper."""

import pytest

from tests.support import TABLES, Lab

OURS = (
    "(select '1' as paper_table, 'x' as item, 'y' as measure, {} as computed, false as is_stand_in, null as basis_note)"
)


@pytest.fixture(scope="module")
def papers(tmp_path_factory, bundled_release):
    lab = Lab(tmp_path_factory.mktemp("papers"), previous=bundled_release)
    lab.workspace.seed()
    yield lab.make("marts.replication")
    lab.close()


@pytest.mark.parametrize(
    ("printed", "tolerance", "corrected", "computed", "status"),
    [
        (100, 5, "null", 105, "match"),
        (100, 5, "null", 106, "differs"),
        (2, 0.5, "null", 2.4, "match"),
        (2, 0.5, "null", 2.5, "differs"),
        (-2, 0.5, "null", -1.5, "differs"),
        (0, 0.5, "null", 0.1, "differs"),
        (413, 7, 143, 140, "erratum"),
        (413, 7, 143, 130, "differs"),
    ],
)
def test_a_figure_s_status(papers, printed, tolerance, corrected, computed, status):
    figure = f"""(
        select 'oecd_wp142' as paper, '1' as paper_table, 'x' as item, 'y' as measure, {printed} as printed, '' as unit,
            {tolerance} as tolerance, {corrected}::double as by_stated_method, null as note, 'test' as evidence
    )"""
    sql = TABLES["marts.replication"].query.text.replace("core.printed_figures", figure)
    sql = sql.replace("models.figures_oecd_wp142()", OURS.format(computed))
    assert papers.value(f"select status from ({sql})") == status


def test_a_plan_that_reports_at_the_basis_s_rate_is_an_identity_and_no_other(papers):
    assert papers.rows("""
        select distinct evidence = 'identity', discount_rate = reported_rate
        from marts.replication join marts.plan_revaluations on plan_id = item and basis = measure
        where reported_rate is not null order by all
    """) == [(False, False), (True, True)]


def test_of_wp8_s_thirty_matches_twenty_are_tests(papers):
    counts = "select evidence, count(*) from marts.replication where paper = 'oecd_wp8' and status = 'match' group by 1"
    assert dict(papers.rows(counts)) == {"test": 20, "fitted": 6, "identity": 4}


def test_a_calibration_is_never_a_test(papers):
    assert papers.rows("select distinct evidence from marts.replication where paper = 'wb_wps3966'") == [("fitted",)]
