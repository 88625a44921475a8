"""Countries and currencies, by code or by name."""

import re
import unicodedata
from datetime import date
from functools import cache

import iso3166
from babel import Locale
from babel.numbers import get_territory_currencies, list_currencies

from pension_warehouse.sources.cells.numbers import Unreadable, plain_digits

# Publishers' codes and everyday names that neither ISO 3166 nor the Unicode locale data has.
_ALIASES = {
    "GBR": "UK|Great Britain|Britain",
    "GRC": "EL",
    "XKX": "KSV|UVK|KOS|XKO|XKV",
    "PSE": "WBG|West Bank and Gaza|Palestine",
    "USA": "America",
    "KOR": "Korea|Republic of Korea|Korea, Rep.",
    "CZE": "Czech Republic",
    "SVK": "Slovak Republic",
    "TUR": "Turkey",
    "NLD": "Holland",
    "HKG": "Hong Kong|Hong Kong SAR|Hong Kong Special Administrative Region",
    "MAC": "Macao|Macau|Macao SAR|Macao Special Administrative Region",
    "CHN": "People's Republic of China|China (People's Republic of)",
    "TWN": "Chinese Taipei|Taiwan Province of China",
    "MKD": "Macedonia",
    "CIV": "Ivory Coast",
    "COD": "Democratic Republic of the Congo",
    "SWZ": "Swaziland",
    "COG": "Republic of Congo",
    "IRN": "Islamic Republic of Iran",
    "KGZ": "Kyrgyz Republic",
    "LAO": "Lao P.D.R.",
    "VCT": "St. Vincent and the Grenadines",
    "DEU": "Germany (until 1990 former territory of the FRG)",
}
# National accounts here are in dollars in some editions, whatever the legal tender.
_ACCOUNTS_IN_DOLLARS = ("LBR", "PSE", "SOM", "ZWE")
_FORM_OF_STATE = re.compile(r"The|.* (of|of the|de)|Kingdom of the Netherlands|People's Republic of China")
# Two countries go by each of these, so the form of state is part of the name.
_SHARED_NAMES = ("China", "Congo", "Korea")
_CURRENCY_SIGNS = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "US$": "USD"}


def _fold(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().replace("&", "and")).removeprefix("the ")
    return re.sub(r"[\W_]", "", letters)


@cache
def country_names(language: str = "en") -> dict[str, str]:
    names = Locale(language).territories
    return {country.alpha3: names.get(country.alpha2, country.name) for country in iso3166.countries}


@cache
def _countries() -> dict[str, str]:
    known = {
        _fold(name): code for language in ("es", "fr", "de", "en") for code, name in country_names(language).items()
    }
    for country in iso3166.countries:
        known |= dict.fromkeys(map(_fold, (country.name, country.alpha2, country.alpha3)), country.alpha3)
    return known | {_fold(alias): code for code, aliases in _ALIASES.items() for alias in aliases.split("|")}


def _spellings(text: str) -> list[str]:
    """The name as written and, for one such as `Croatia, Republic of`, turned round and without its form of state."""
    name, _, form = text.partition(", ")
    is_enough = _FORM_OF_STATE.fullmatch(form) and name not in _SHARED_NAMES
    return [text, *([f"{form} {name}"] if form else []), *([name] if is_enough else [])]


def _code_of(text: str) -> str | None:
    return next(filter(None, (_countries().get(_fold(name)) for name in _spellings(text))), None)


def other_names(code: str) -> tuple[str, ...]:
    """A country's code of two letters, and its everyday names."""
    short = [iso3166.countries[code].alpha2] if code in iso3166.countries else []
    return (*short, *filter(None, _ALIASES.get(code, "").split("|")))


def is_country(text: str) -> bool:
    return _code_of(text) is not None


def parse_country(text: str) -> str:
    """The ISO 3166 alpha-3 code for a code of two or three letters, or a name."""
    if code := _code_of(text):
        return code
    raise Unreadable("is not a country. Write its code, such as FRA or FR, or its name")


def parse_numeric_country(text: str) -> str:
    """The same for a UN M49 code."""
    if country := iso3166.countries_by_numeric.get(text.zfill(3)):
        return country.alpha3
    raise Unreadable("is not the code of a country that we know")


def parse_currency(text: str) -> str:
    written = plain_digits(text).upper()
    code = _CURRENCY_SIGNS.get(written, written)
    if code not in list_currencies():
        raise Unreadable("is not a currency. Write its code, such as EUR or USD")
    return code


@cache
def national_currency(country: str, on: date | None = None) -> str | None:
    """The country's currency on a date, or its latest. Where several circulate, its own; else unknown."""
    territory = iso3166.countries.get(country).alpha2
    in_use = get_territory_currencies(territory, on or date.max)
    own = [code for code in in_use if code.startswith(territory)]
    return own[0] if len(own) == 1 else in_use[0] if len(in_use) == 1 else None


def settled_currency(country: str, earliest: date, latest: date) -> str | None:
    """What "national currency" means in an edition published between two dates.

    Publishers restate a whole series after a change of currency, but not at once, so for two years it is unknown.
    """
    currency = national_currency(country, latest)
    unchanged = currency == national_currency(country, date(earliest.year - 2, earliest.month, 1))
    return currency if unchanged and country not in _ACCOUNTS_IN_DOLLARS else None
