"""Families of plans, whose duration follows from their benefits over their liability."""

from typing import Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from pension_warehouse.settings.section import Section, Share


class Family(Section):
    """A family's duration is A × exp(−S × b), for [the benefit ratio](../methods/revaluation.md#the-benefit-ratio) b.

    These also set [the liability's range](../methods/revaluation.md#the-range).
    """

    duration_scale: float = Field(gt=0, le=100, description="A.")
    duration_slope: float = Field(ge=0, le=100, description="S.")
    decay: float = Field(ge=0, le=50, description="k: how fast duration lengthens as the rate falls.")
    lowest_ratio: Share = Field(description="A lower b is treated as this one.")
    highest_ratio: Share = Field(description="A higher b is treated as this one.")
    range_width: Share = Field(description="w: the width of the liability's range.")
    duration_without_benefits: float = Field(gt=0, le=60, description="For a plan whose benefits are unknown.")
    range_width_without_benefits: Share = Field(description="w for such a plan.")

    @model_validator(mode="after")
    def _has_a_range_of_ratios(self) -> Self:
        if self.lowest_ratio > self.highest_ratio:
            raise ValueError("lowest_ratio is above highest_ratio")
        return self


class Families(Section):
    """The defaults are least-absolute-deviation fits to GASB 67 disclosures and to Eurostat's sensitivities."""

    us_state_local: Family = Family(
        duration_scale=19.6,
        duration_slope=9.3,
        decay=6.4,
        lowest_ratio=0.01,
        highest_ratio=0.12,
        range_width=0.11,
        duration_without_benefits=11.8,
        range_width_without_benefits=0.19,
    )
    government_employees: Family = Family(
        duration_scale=29.8,
        duration_slope=15.1,
        decay=8.9,
        lowest_ratio=0.01,
        highest_ratio=0.07,
        range_width=0.32,
        duration_without_benefits=17.0,
        range_width_without_benefits=0.42,
    )
    social_security: Family = Family(
        duration_scale=33.0,
        duration_slope=15.6,
        decay=9.5,
        lowest_ratio=0.01,
        highest_ratio=0.07,
        range_width=0.20,
        duration_without_benefits=19.7,
        range_width_without_benefits=0.23,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _keep_other_defaults(cls, given: Any, field: ValidationInfo) -> Any:
        default = cls.model_fields[str(field.field_name)].default
        return default.model_dump() | given if isinstance(given, dict) else given
