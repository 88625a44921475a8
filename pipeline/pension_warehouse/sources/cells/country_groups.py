"""The regions and groups that publishers list among their countries.

Only those that we know of count, so that a country which we fail to recognise is never taken for one.
"""

import re

from pension_warehouse.sources.cells.places import is_country

_WORLD_BANK = (
    "AFE|AFW|ARB|CEB|CHI|CSS|EAP|EAR|EAS|ECA|ECS|EMU|EUU|FCS|HIC|HPC|IBD|IBT|IDA|IDB|IDX|INX|LAC|LCN|LDC|LIC|LMC|LMY|"
    "LTE|MEA|MIC|MNA|NAC|OED|OSS|PRE|PSS|PST|SAS|SSA|SSF|SST|TEA|TEC|TLA|TMN|TSA|TSS|UMC|WLD|"
    # Its API gives the income groups only these.
    "XD|XM|XN|XT|XY"
)
# DE_TOT and FX are Germany and France within other borders than those of DE and FR.
_EUROSTAT = r"(EU|EA|EEA)(\d\d)?(_\w+)?|EFTA|DE_TOT|FX"
_OECD = r"OECD\w*|OAVG|G-?(7|20)"
_IMF = r"GX?\d{3}"
_CODES = re.compile("|".join((_WORLD_BANK, _EUROSTAT, _OECD, _IMF)))
# A name may go on to list its members, or to say of which years they are.
_NAMES = re.compile(
    r"(World|Euro area|European Union|European Economic Area|European Free Trade Association|OECD|G7|G20|ASEAN-5|"
    r"(Major |Other )?Advanced Economies|Emerging Market and Developing Economies|"
    r"Emerging and Developing (Asia|Europe)|Latin America and the Caribbean|Middle East and Central Asia|"
    r"Sub-Saharan Africa|Metropolitan France|Germany including former GDR)"
    r"( ?[(–-].*)?",
    re.IGNORECASE,
)
# Such as FR10 or UKC1.
_EUROSTAT_REGION = re.compile(r"(?P<country>[A-Z]{2})[A-Z]?\d[0-9A-Z]{0,2}")
_FIRST_UN_GROUP, _CHANNEL_ISLANDS = 900, 830


def is_group(text: str) -> bool:
    """Whether a publisher's code or name is that of a group of countries, or of a part of one."""
    region = _EUROSTAT_REGION.fullmatch(text)
    return bool(_CODES.fullmatch(text) or _NAMES.fullmatch(text) or (region and is_country(region["country"])))


def is_un_group(code: str) -> bool:
    """The same for the numbers in the UN's World Population Prospects."""
    return code.isdecimal() and len(code) <= 4 and (int(code) >= _FIRST_UN_GROUP or int(code) == _CHANNEL_ISLANDS)
