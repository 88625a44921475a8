"""Settings for running the warehouse, which change no result."""

import re
from datetime import datetime
from typing import Literal, Self
from zoneinfo import available_timezones

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator, model_validator

from pension_warehouse.settings.section import Name, Section


class Refresh(Section):
    schedule: str = "0 6 * * *"
    timezone: str = "UTC"
    watch_seconds: int = Field(default=15, ge=1, le=86_400)
    keep_releases: int = Field(default=10, ge=1)
    keep_runs: int = Field(default=20, ge=1)
    webhook: str | None = None

    @field_validator("webhook")
    @classmethod
    def _is_address(cls, webhook: str | None) -> str | None:
        # The message leaves the address out, as it may hold a secret.
        if webhook is not None and not re.fullmatch(r"https?://[^\s/?#]+\S*", webhook):
            raise ValueError("write a whole address, which starts with https://")
        return webhook

    @field_validator("schedule")
    @classmethod
    def _is_cron(cls, schedule: str) -> str:
        try:
            if len(schedule.split()) == 5 and next(CronSim(schedule, datetime(2000, 1, 1)), None):
                return schedule
        except CronSimError:
            pass
        raise ValueError(f'"{schedule}" is not a cron schedule. Write "0 6 * * *" for six every morning')

    @field_validator("timezone")
    @classmethod
    def _is_timezone(cls, timezone: str) -> str:
        if timezone not in available_timezones():
            raise ValueError(f'"{timezone}" is not a time zone. Write one such as "Europe/Paris"')
        return timezone


# No user name or password: addresses are published in meta.sources.
BASE_URL = r"^https?://[^\s/?#@]+(/[^\s?#]*)?$"
_ADDRESS = r"^https?://[^\s/?#@]+([/?][^#\r\n]*)?$"
# Each service's name, and the fields that say what it is asked for. Its `Publisher` declares the rest.
SERVICE_FIELDS = {
    "oecd": ("id", "key"),
    "eurostat": ("id", "key"),
    "world_bank": ("id", "key"),
    "fred": ("id",),
    "ecb": ("id", "key"),
    "ppd": (),
    "eiopa": (),
    "imf": ("id", "key"),
    "un": ("id",),
    "us_treasury": (),
    "fed": (),
    "url": (),
}


class Source(Section):
    service: Literal[*SERVICE_FIELDS]  # type: ignore[valid-type]
    id: str | None = Field(default=None, pattern=r"^[\w.,@-]+$")
    key: str | None = Field(default=None, pattern=r"^[\w.+;-]+$")
    parameters: dict[str, str | int] = Field(default_factory=dict)
    base_url: str | None = Field(default=None, pattern=BASE_URL)
    address: str | None = Field(default=None, pattern=_ADDRESS)
    # A count in the pattern would take 50 ms to compile, in every command.
    file_name: str | None = Field(default=None, pattern=r"^\w[\w .-]*$", max_length=120)
    max_data_age_days: int | None = Field(default=None, ge=1)
    enabled: bool = True

    @model_validator(mode="after")
    def _fits_its_service(self) -> Self:
        fields = SERVICE_FIELDS[self.service]
        if "id" in fields and self.id is None:
            raise ValueError("give the id of the dataflow, dataset, indicator, series or file")
        if self.id and "id" not in fields and self.service != "fed":
            raise ValueError(f"service {self.service} takes no id")
        if self.id and self.service == "fed" and not re.fullmatch(r"\d{8}", self.id):
            raise ValueError('the id is the date of a release, such as "20260911". Leave it out for the latest')
        if self.key and "key" not in fields:
            raise ValueError(f"service {self.service} takes no key")
        if self.parameters and self.service in ("eiopa", "fed"):
            raise ValueError(f"service {self.service} takes no parameters")
        if self.service != "url" and (self.address or self.file_name):
            raise ValueError('address and file_name go only with service = "url"')
        if self.service == "url" and (self.address is None or self.base_url):
            raise ValueError('give the whole address and no base_url, as in address = "https://example.org/plans.csv"')
        return self


class Pull(Section):
    timeout_seconds: float = Field(default=60.0, gt=0, le=3600)
    retries: int = Field(default=3, ge=0, le=10)
    max_wait_seconds: float = Field(default=300.0, ge=0, le=7200)
    max_refresh_delay_seconds: float = Field(default=60.0, gt=0, le=86_400)
    pause_seconds: float = Field(default=1.0, ge=0, le=600)
    stale_after_days: int = Field(default=14, ge=1)
    user_agent: str | None = Field(default=None, pattern=r"^[!-~]([ -~]*[!-~])?$")
    certificates: str | None = Field(default=None, min_length=1)
    mirror: str | None = Field(default=None, pattern=BASE_URL)
    sources: dict[Name, Source] = Field(default_factory=dict)

    @property
    def enabled_sources(self) -> dict[str, Source]:
        return {name: source for name, source in self.sources.items() if source.enabled}
