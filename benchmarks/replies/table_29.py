"""The figures of Table 29, which Eurostat and the OECD both publish."""

from benchmarks.replies import world

# Europe reports every third year, three years late.
YEARS = range(2015, world.TODAY.year - 2, 3)
# Each scheme's entitlements, as a multiple of social security's.
_SCHEMES = {"S13PS": 1.0, "S13PBX": 0.2, "S13PU": 1.2, "S13PBI": 0.02, "S12PBI": 0.01, "S1P": 1.33, "_T": 1.33}
_OTHER_SCHEME = 0.05
# Each item, as a multiple of the closing entitlements.
_ITEMS = {"F63_LE": 1.0, "F63_LS": 0.965, "D6141": 0.0386, "D62_P": 0.04}
_OTHER_ITEM = 0.005


def share_of_gdp(country: str, scheme: str, item: str) -> float:
    return world.economy(country).entitlements * _SCHEMES.get(scheme, _OTHER_SCHEME) * _ITEMS.get(item, _OTHER_ITEM)
