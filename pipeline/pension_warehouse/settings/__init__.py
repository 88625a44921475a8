"""pensions.toml, validated. Each field of `Settings` is a section of the file. Private."""

import json
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field, ValidationError, field_validator
from pydantic_core import ErrorDetails, to_jsonable_python

from pension_warehouse.errors import PensionsError, listing, suggest
from pension_warehouse.settings.benefits import Benefits, DefinedContribution, Hedge, LifeTables, PayAsYouGo, SchemeCost
from pension_warehouse.settings.cost_methods import CostMethods
from pension_warehouse.settings.families import Families
from pension_warehouse.settings.forecasts import MortalityForecast
from pension_warehouse.settings.funding import Funding
from pension_warehouse.settings.inputs import Inputs
from pension_warehouse.settings.national import National
from pension_warehouse.settings.operations import Pull, Refresh, Share
from pension_warehouse.settings.outlook import OutlookSettings
from pension_warehouse.settings.section import Name, Section
from pension_warehouse.settings.solvency import Balancing, Notional, PensionChoices, SteadyStates
from pension_warehouse.settings.valuation import (
    BUILT_IN_BASES,
    Basis,
    Comparison,
    CountryDebt,
    Entitlements,
    FederalReserve,
    Revaluation,
)
from pension_warehouse.workspace import decode_text

# These sections change no result, and may hold secrets, so no release keeps them.
OPERATIONAL = frozenset({"refresh", "pull", "share"})
# Settings as they are written in TOML, without defaults.
GivenSettings = dict[str, Any]


class Settings(Section):
    revaluation: Revaluation = Revaluation()
    bases: dict[Name, Basis] = Field(default_factory=dict)
    families: Families = Families()
    entitlements: Entitlements = Entitlements()
    federal_reserve: FederalReserve = FederalReserve()
    country_debt: CountryDebt = CountryDebt()
    comparison: Comparison = Comparison()
    life_tables: LifeTables = LifeTables()
    benefits: Benefits = Benefits()
    scheme_cost: SchemeCost = SchemeCost()
    defined_contribution: DefinedContribution = DefinedContribution()
    pay_as_you_go: PayAsYouGo = PayAsYouGo()
    hedge: Hedge = Hedge()
    national: National = National()
    notional: Notional = Notional()
    steady_state: SteadyStates = SteadyStates()
    pension_choice: PensionChoices = PensionChoices()
    balancing: Balancing = Balancing()
    outlook: OutlookSettings = OutlookSettings()
    funding: Funding = Funding()
    mortality_forecast: MortalityForecast = MortalityForecast()
    cost_methods: CostMethods = CostMethods()
    refresh: Refresh = Refresh()
    pull: Pull = Pull()
    share: Share = Share()
    inputs: Inputs = Field(default_factory=dict)

    @field_validator("bases")
    @classmethod
    def _keep_built_in_bases(cls, bases: dict[str, Basis]) -> dict[str, Basis]:
        if taken := sorted(bases.keys() & BUILT_IN_BASES.keys()):
            raise ValueError(f"{taken[0]} is built in and means the same in every warehouse. Give yours another name")
        return bases

    @property
    def shares_each_release(self) -> bool:
        """Even an empty `[share]` asks for that."""
        return "share" in self.model_fields_set

    def affecting_results(self) -> dict[str, Any]:
        """Every setting that can change a published number."""
        return self.model_dump(mode="json", exclude=set(OPERATIONAL))


def load_settings(path: Path) -> Settings:
    return validate_settings(read_settings(path), path.name)


def read_settings(path: Path) -> GivenSettings:
    return parse_settings(decode_text(path.read_bytes(), path.name), path.name) if path.exists() else {}


def parse_settings(text: str, origin: str) -> GivenSettings:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise PensionsError(f"{origin} is not valid TOML: {error}.") from None


def validate_settings(given: GivenSettings, origin: str) -> Settings:
    try:
        return Settings.model_validate(given)
    except ValidationError as error:
        raise PensionsError(listing([f"{origin}, {_describe(found)}" for found in error.errors()])) from None


def without_defaults(values: dict[str, Any], section: type[BaseModel] = Settings) -> GivenSettings:
    """What must have been given, for `affecting_results` to be these values."""
    given = {}
    for name, field in section.model_fields.items():
        value, inner = values.get(field.alias or name), _section_in(field.annotation)
        default = None if field.is_required() else to_jsonable_python(field.get_default(call_default_factory=True))
        if value is None or (value == default and not values.get(f"{name}_is_set")):
            continue
        if inner and getattr(field.annotation, "__origin__", None) is dict:
            value = {key: _each_without_defaults(each, inner) for key, each in value.items()}
        elif inner:
            value = _each_without_defaults(value, inner)
        given[field.alias or name] = value
    return given


def _each_without_defaults(values: Any, section: type[BaseModel]) -> object:
    if isinstance(values, list):
        return [_each_without_defaults(each, section) for each in values]
    return without_defaults(values, section) if isinstance(values, dict) else values


def _describe(error: ErrorDetails) -> str:
    parts = [part for part in error["loc"] if part != "[key]"]
    name = like = ".".join(map(str, parts))
    if parts[:1] == ["inputs"] and len(parts) > 1:
        # Past the pattern come a mapping's position, its setting, a column, and which type was tried.
        inner = [part for part in parts[2:] if isinstance(part, str)][:2]
        name, like = (".".join(["inputs", pattern, *inner]) for pattern in (f'"{parts[1]}"', "NAME"))
    if error["type"] == "extra_forbidden":
        return f"setting {name}: there is no such setting.{suggest(like, setting_names())}"
    if error["type"] == "missing":
        return f"setting {name}: this must be given."
    if error["type"] == "value_error":
        reason = error["msg"].removeprefix("Value error, ")
        return f"setting {name}: {reason}{'' if reason.endswith('?') else '.'}"
    return f"setting {name}: {error['input']!r} is not possible. {error['msg'].replace('Input', 'It', 1)}."


def setting_names(section: type[BaseModel] = Settings, prefix: str = "") -> list[str]:
    """Every setting's dotted name, with NAME where the user chooses one."""
    names = []
    for name, field in section.model_fields.items():
        inner = _section_in(field.annotation)
        named = ".NAME." if getattr(field.annotation, "__origin__", None) is dict else "."
        names += setting_names(inner, prefix + name + named) if inner else [prefix + (field.alias or name)]
    return names


def _section_in(annotation: object) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section_in, getattr(annotation, "__args__", ()))), None)


def flatten(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each setting that has a value: its dotted name, and the value as JSON."""
    for name, value in settings.items():
        if isinstance(value, dict):
            yield from flatten(value, f"{prefix}{name}.")
        elif value is not None:
            yield prefix + name, json.dumps(value)
