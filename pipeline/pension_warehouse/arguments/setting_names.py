"""The names of pensions.toml and of the input files, which a class or function takes beside its own.

To add one, put it in `SETTING_NAMES`, and mark the class or function with `@takes_setting_names`.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

Target = TypeVar("Target", bound=Callable[..., Any])
Conversion = Callable[[str, Any], Any]  # from the setting's name and value to the argument's value


def _unchanged(name: str, given: Any) -> Any:
    return given


def _per_cent(lowest: float, highest: float) -> Conversion:
    """Of one value, or of values by year."""

    def to_fraction(name: str, given: Any) -> Any:
        if hasattr(given, "items"):
            # TOML's keys are text.
            return {int(year) if isinstance(year, str) else year: to_fraction(name, at) for year, at in given.items()}
        if not lowest <= given <= highest:
            raise ValueError(f"{name} is {given:g}, and must be from {lowest:g} to {highest:g}. Write 40% as 40.")
        return given / 100

    return to_fraction


def _one_of(**meanings: object) -> Conversion:
    def to_meaning(name: str, given: Any) -> object:
        if given not in meanings:
            raise ValueError(f'There is no {name} "{given}". Choose from {", ".join(meanings)}.')
        return meanings[given]

    return to_meaning


class SetsArgument(NamedTuple):
    """With a `part`, the setting gives that field of the argument, whose other fields keep their defaults."""

    argument: str
    convert: Conversion = _unchanged
    part: str | None = None


_FLOW, _CHANGE, _FUND, _PAYROLL = _per_cent(0, 60), _per_cent(-60, 60), _per_cent(-1000, 1000), _per_cent(1, 100)
SETTING_NAMES: dict[str, dict[str, SetsArgument]] = {
    "PensionSystem": {
        "spending_pct_gdp": SetsArgument("spending", _FLOW),
        "contributions_pct_gdp": SetsArgument("contributions", _FLOW),
        "fund_pct_gdp": SetsArgument("fund", _FUND),
        "official_spending_pct_gdp": SetsArgument("official_spending", _FLOW),
        "payroll_pct_gdp": SetsArgument("assumptions", _PAYROLL, part="payroll"),
        "wage_indexation": SetsArgument("assumptions", part="wage_indexation"),
        "wage_growth": SetsArgument("assumptions", part="wage_growth"),
        "real_return": SetsArgument("assumptions", part="real_return"),
        "inflation": SetsArgument("assumptions", part="inflation"),
    },
    "OutlookAssumptions": {"payroll_pct_gdp": SetsArgument("payroll", _PAYROLL)},
    "OutlookReform": {
        "pension_age_rise": SetsArgument("age_rise"),
        "contribution_change_pct_gdp": SetsArgument("contribution_change", _CHANGE),
    },
    "Country": {
        "spending_pct_gdp": SetsArgument("spending", _FLOW),
        "contributions_pct_gdp": SetsArgument("contributions", _FLOW),
        "fund_pct_gdp": SetsArgument("assets", _FUND),
    },
    "Reform": {"contribution_change_pct_gdp": SetsArgument("contribution_change", _CHANGE)},
    "FundedPlan": {
        "annual_benefits": SetsArgument("benefits"),
        "member_contribution_rate": SetsArgument("member_rate"),
    },
    "FundingPolicy": {
        "funding_policy": SetsArgument("kind"),
        "amortisation_method": SetsArgument("level_dollar", _one_of(level_percent=False, level_dollar=True)),
    },
    "random_returns": {"return_mean": SetsArgument("mean"), "return_deviation": SetsArgument("deviation")},
    "TierRules": {"salary_basis": SetsArgument("career_average", _one_of(final_salary=False, career_average=True))},
    "mortality_experience": {"fitted_years": SetsArgument("years")},
    "forecast_mortality": {
        "start_from": SetsArgument("from_fitted_rates", _one_of(observed=False, fitted=True)),
        "drift_uncertainty": SetsArgument("drift_is_uncertain"),
    },
}


def takes_setting_names(target: Target) -> Target:
    """Let a function or a dataclass take its `SETTING_NAMES` as keywords. Its own signature stays as it is."""
    names, owner = SETTING_NAMES[target.__name__], cast(Any, target)
    call = owner.__init__ if inspect.isclass(target) else target

    @wraps(call)
    def with_setting_names(*positional: Any, **keywords: Any) -> Any:
        settings = {name: keywords.pop(name) for name in names if name in keywords}
        if not settings:
            return call(*positional, **keywords)
        given = inspect.signature(call).bind_partial(*positional, **keywords).arguments
        parts: dict[str, dict[str, Any]] = {}
        for name, value in settings.items():
            if value is None:  # as in the settings, it is not given
                continue
            argument, convert, part = names[name]
            if argument in given:
                raise ValueError(f"Give {argument} or {name}, not both.")
            if part:
                parts.setdefault(argument, {})[part] = convert(name, value)
            else:
                keywords[argument] = convert(name, value)
        for argument, fields in parts.items():
            keywords[argument] = owner.__dataclass_fields__[argument].default_factory(**fields)
        return call(*positional, **keywords)

    if call is target:
        return cast(Target, with_setting_names)
    owner.__init__ = with_setting_names
    return target
