"""How far the report's figures can be trusted."""

from pension_warehouse.report.gaps import find_gaps
from pension_warehouse.report.page.blocks import Block, Text, nothing_to_show, plain_table
from pension_warehouse.report.page.scope import Scope

_LATEST_DATA = """
    select 'Plans, dataset ' || dataset as data, max(valuation_date)::text as latest from core.plans group by dataset
    union all
    select 'Rates, ' || kind, max(observation_date)::text from core.yield_curves where dataset is null group by kind
    union all select 'Exchange rates', max(observation_date)::text from core.exchange_rates having count(*) > 0
    union all select 'GDP, with any forecasts', max(year)::text from core.country_statistics where concept = 'gdp'
        having count(*) > 0
    union all select 'Life tables', max(year)::text from core.mortality_rates where not projected
    union all select 'Population', max(year)::text from core.population where not projected having count(*) > 0
    order by all
"""
_CHECKS = """
    select severity, count(*) filter (passed) as passed, count(*) filter (not passed) as not_passed
    from meta.checks group by all order by all
"""
_WARNINGS = 'select description as expected, failing_rows as "rows", detail from meta.checks where not passed'
_REJECTIONS = """
    select source_file as file, regexp_replace(reason, '"[^"]*"', '…') as reason, count(*) as "rows"
    from meta.rejected_rows where {condition} group by all order by "rows" desc, file, reason limit 50
"""
# The title of each table of reasons, and its rows. A release of an earlier version does not tell the kinds apart.
_BY_KIND = {"Rows rejected as wrong": "is_wrong", "Rows that are sound but not needed": "not is_wrong"}
_TOGETHER = {"Rows set aside": "true"}


def quality(scope: Scope, origins_of_plans: list[Block]) -> list[Block]:
    """This view alone speaks to whoever runs the warehouse."""
    gaps = [{"missing": gap.missing, "what_to_load": gap.remedy} for gap in find_gaps(scope.connection)]
    missing: list[Block] = [
        Text("What is missing", style="heading"),
        Text("Load these, run pensions refresh, and write the report again."),
        *plain_table("Gaps", gaps),
    ]
    return [*_data(scope), *(missing if gaps else []), *origins_of_plans, *_replication(scope)]


def _data(scope: Scope) -> list[Block]:
    unused = "coalesce(skipped_because, unused_because)" if scope.has("meta.sources.skipped_because") else "null"
    has_kinds = scope.has("meta.sources.rows_wrong")
    set_aside = "rows_not_needed as not_needed, rows_wrong as wrong" if has_kinds else "rows_rejected as set_aside"
    reasons = [
        table
        for title, condition in (_BY_KIND if has_kinds else _TOGETHER).items()
        for table in plain_table(
            f"{title}: the commonest reasons", scope.rows(_REJECTIONS.format(condition=condition)), "folded"
        )
    ]
    files = f"""
        select source_file as file, format, rows_loaded as loaded, {set_aside},
            rows_superseded as superseded, downloaded_at::text as downloaded, sha256[:12] as checksum,
            {unused} as not_used_because
        from meta.sources order by source_file
    """
    return [
        Text("These cover the whole release, which was published only after every blocking check had passed."),
        *plain_table("Checks", scope.rows(_CHECKS)),
        *plain_table("Warnings", scope.rows(_WARNINGS)),
        *plain_table("Latest data", scope.rows(_LATEST_DATA)),
        *plain_table("Input files", scope.rows(files), "folded"),
        *reasons,
        Text("From meta.checks, meta.sources and meta.rejected_rows.", style="source"),
    ]


def _replication(scope: Scope) -> list[Block]:
    heading = Text("The papers' printed figures against ours", style="heading")
    groups = "paper, evidence" if scope.has("marts.replication.evidence") else "paper"
    papers = scope.rows(f"""
        select {groups},
            count(*) filter (status = 'match') as "match",
            count(*) filter (status = 'erratum') as erratum,
            count(computed) filter (status = 'differs') as differs,
            count(*) - count(computed) as not_computed,
            mode(note order by note) filter (status = 'differs') as usual_reason_for_differing
        from marts.replication group by {groups} order by {groups}
    """)
    if not papers:
        return [heading, nothing_to_show("the bundled inputs")]
    errata = scope.rows("""
        select paper_table as "table", coalesce(plan_name, item) as item, measure, printed, computed, unit,
            errata.note as reason
        from (select * from marts.replication where status = 'erratum') as errata
        left join (select distinct plan_id, plan_name, country from core.plans) on plan_id = item
        where {country} and {plan}
        order by paper, paper_table, item, measure
    """)
    return [
        heading,
        Text(
            "An erratum is a printed figure that does not follow from the paper's own method. A figure computed on a "
            "stand-in for the paper's data always counts as differing. Only a test confirms anything: we fitted an "
            "input or a choice to some figures, and an identity holds by construction."
        ),
        *plain_table("Figures by paper", papers),
        *plain_table("Errata", errata, "folded"),
        Text("From marts.replication: OECD WP 8, BIS WP 368, OECD WP 142 and World Bank WPS3966.", style="source"),
    ]
