"""A made-up Spain. Its GDP is 100 million, so a million is one per cent."""

from tests.by_hand.table_29 import entitlements, gdp, sensitivities

# At 3%, social security is 480 and employees 46.
AT_3_PER_CENT = (46, 480, 526)
LOW, HIGH = 480 / 1.2**0.03 + 46 / 1.15**0.03, 480 * 1.2**0.03 + 46 * 1.15**0.03


def like_spain(code):
    """Spain's two tables, as files of the country with this code of Eurostat's."""
    social_security, employees = f"{code}_S13PS", f"{code}_S13PBX"
    return {
        f"{code}/t29.tsv": entitlements(**{social_security: {2018: 390, 2021: 400}, employees: {2021: 40}}),
        f"{code}/three.tsv": sensitivities(
            **{social_security: {2021: (100, 120, 85)}, employees: {2021: (100, 115, 88)}}
        ),
    }


def spain(lab, last_gdp=2022):
    for name, content in like_spain("ES").items():
        lab.write(name, content)
    return lab.write("gdp.csv", gdp(last_gdp, ESP="EUR"))
