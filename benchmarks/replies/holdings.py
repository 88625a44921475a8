"""All the replies together, for the loopback services to hold."""

from benchmarks.replies import ageing_report, eiopa, eurostat, imf, oecd, rates, un, united_states
from tests.sources.pulling.holdings import Holdings


def of_real_size() -> Holdings:
    return Holdings(
        eurostat=eurostat.datasets(),
        oecd=oecd.datasets(),
        ageing_report=ageing_report.annex(),
        un=un.files(),
        eiopa=eiopa.zips(united_states.FISCAL_YEAR_ENDS),
        treasury=rates.treasury_yields(),
        imf=imf.world_economic_outlook(),
        ecb=rates.exchange_rates(),
        z1=united_states.financial_accounts(),
        ppd=united_states.public_plans(),
        bea=united_states.state_gdp(),
    )
