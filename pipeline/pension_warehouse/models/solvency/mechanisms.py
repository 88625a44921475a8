"""The balancing mechanisms as the settings have them. Each call gives new ones, as a mechanism remembers its past."""

from pension_warehouse.schemes.balancing.mechanisms import Canadian, Dutch, German, Mechanism, Swedish
from pension_warehouse.settings.solvency import Balancing


def national_mechanisms(chosen: Balancing, inflation: float) -> dict[str, Mechanism]:
    return {
        "none": Mechanism(),
        "swedish": Swedish(chosen.swedish.damped),
        "canadian": Canadian(inflation, chosen.canadian.valuation_years),
        "german": German(chosen.german.alpha, chosen.german.supplementary_rate),
        "dutch": Dutch(chosen.dutch.largest_rise, chosen.dutch.largest_cut),
    }


def all_mechanisms(chosen: Balancing) -> dict[str, Mechanism]:
    """With the variants, which run only on the stylised scheme."""
    damped, canadian, german = chosen.swedish.damped, chosen.canadian, chosen.german
    return national_mechanisms(chosen, chosen.inflation) | {
        "swedish_commitment": Swedish(damped, books_commitments=True),
        "canadian_deferred": Canadian(chosen.inflation, canadian.valuation_years, deferred=True),
        "canadian_capped": Canadian(chosen.inflation, canadian.valuation_years, largest_cut=canadian.largest_cut),
        "multi_employer_fixed": Swedish(damped, books_commitments=True, funded=True),
        "multi_employer_negotiated": German(
            german.alpha, german.supplementary_rate, chosen.multi_employer.bargaining_years, funded=True
        ),
    }
