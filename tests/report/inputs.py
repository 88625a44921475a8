"""A small world to report on. GDP is 100 million throughout, so a million is one per cent."""

from tests.by_hand.populations import population_file
from tests.by_hand.table_29 import entitlements, gdp, sensitivities
from tests.support import PLANS

LONG_NAME = "Régime de retraite des employés de la Ville de Saint-Jean-sur-Richelieu et de ses organismes"
ODD_NAMES = {
    "odd-script": "</script><script>document.title='run'</script><!--",
    "odd-image": "<img src=x onerror=document.title='run'>",
    "odd-formula": "=1+1",
    "odd&id=#1": "O'Brien; -- {rate} ${slider} \u2028end",
}
FUNDED = "1000000,7%,640000,58000,26000,37000,210000,us_state_local"
OWN_PLANS = "\n".join(
    [
        f"{PLANS},annual_benefits,normal_cost,contributions,payroll,family,plan_name,dataset",
        f"city,ESP,2020-12-31,EUR,900000,7%,600000,,,,,,{LONG_NAME},<b>towns",
        f"city,ESP,2021-12-31,EUR,{FUNDED},{LONG_NAME},<b>towns",
        *(f"{plan_id},ESP,2021-12-31,EUR,1000,7%,800,,,,,,{name},<b>towns" for plan_id, name in ODD_NAMES.items()),
    ]
)
STATE_PLANS = f"""
    {PLANS},plan_name,full_name,state,dataset
    trs,USA,2021-06-30,USD,900000,4.5%,600000,Texas Teachers,Teacher Retirement System of Texas,TX,states
    ers,USA,2021-06-30,USD,500000,4.5%,400000,Texas ERS,Employees Retirement System of Texas,TX,states
    strs,USA,2021-06-30,USD,700000,4.5%,200000,Ohio Teachers,State Teachers Retirement System of Ohio,OH,states
"""
STATE_GDP = "series_id,country,state,period,value,currency\ngdp,USA,TX,2021,8000000,USD\ngdp,USA,OH,2021,2000000,USD\n"
SETTINGS = """
[outlook.reforms.both]
countries = ["MAR"]
pension_cut = 0.1
new_pension_cut = 0.2

[outlook.reforms.late]
countries = ["MAR", "PRT"]
start_year = 2040
pension_age_rise = 1

[inputs."state_gdp.csv"]
kind = "series"
columns = { region = "state" }
"""
OTHER_SERIES = """
    series_id,country,period,value
    official_pension_spending_pct_gdp,ESP,2020,12
    official_pension_spending_pct_gdp,ESP,2030,14
    public_pension_spending_pct_gdp,PRT,2019,13
    pension_contributions_pct_gdp,ESP,2020,10
    official_pension_spending_pct_gdp,MAR,2020,4.0
    official_pension_spending_pct_gdp,MAR,2030,5.1
"""


def write_world(lab):
    """At 3%, Spain's social security is 480 and its employees 46."""
    schemes = {"ES_S13PS": {2018: 390, 2021: 400}, "ES_S13PBX": {2021: 40}}
    schemes |= {
        f"{country}_{scheme}": {2021: size}
        for country, sizes in {"AT": (300, 30), "PT": (50, 10)}.items()
        for scheme, size in zip(("S13PS", "S13PBX"), sizes, strict=True)
    }
    lab.write("t29.tsv", entitlements(**schemes)).write("gdp.csv", gdp(2024, ESP="EUR", AUT="EUR", PRT="EUR"))
    lab.write("three.tsv", sensitivities(ES_S13PS={2021: (100, 120, 85)}, ES_S13PBX={2021: (100, 115, 88)}))
    debts = "".join(f"PC_GDP,S13,GD,{country}\t{debt}\n" for country, debt in {"ES": 115, "AT": 80, "PT": 95}.items())
    lab.write("debt.tsv", f"unit,sector,na_item,geo\\time\t2024\n{debts}")
    people = population_file(*((code, range(2015, 2101, 5)) for code in (724, 504, 620)))
    lab.write("wpp2019/popM.txt", people).write("wpp2019/popF.txt", people).write("series.csv", OTHER_SERIES)
    lab.write("plans.csv", OWN_PLANS).write("states.csv", STATE_PLANS).write("state_gdp.csv", STATE_GDP)
    return lab.settings(SETTINGS)
