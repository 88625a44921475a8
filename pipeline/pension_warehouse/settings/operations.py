"""Settings for running the warehouse, which change no result."""

import re
from datetime import datetime
from typing import Any, Literal, Self
from zoneinfo import available_timezones

from cronsim import CronSim, CronSimError
from pydantic import ConfigDict, Field, field_validator, model_validator

from pension_warehouse.errors import suggest
from pension_warehouse.settings.section import Name, Section, setting
from pension_warehouse.settings.standard_sources import (
    REQUEST_FIELDS,
    STANDARD_SOURCES,
    StandardSource,
    standard_name_of,
)


class Refresh(Section):
    """[Unattended running](../how-to/operations.md#running-unattended), a limit on your SQL, and the history kept."""

    schedule: str = setting(
        "0 6 * * *", "In cron's notation: by default 06:00 daily. It runs while `pensions ui` does."
    )
    timezone: str = setting("UTC", 'The schedule\'s time zone, such as `"Europe/Paris"`.')
    watch_seconds: int = setting(15, "How often the sensor looks at the files.", ge=1, le=86_400)
    max_query_seconds: float = setting(
        300.0, "How long the query of one of your own marts, checks or warnings may run.", gt=0, le=604_800
    )
    keep_releases: int = setting(10, "The releases that are kept.", ge=1)
    keep_runs: int = setting(20, "The runs that are kept in Dagster's history.", ge=1)
    webhook: str | None = setting(
        None, "An address that is told of each failed refresh. `PENSIONS_WEBHOOK` overrides it."
    )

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
    "ageing_report": (),
    "imf": ("id", "key"),
    "un": ("id",),
    "us_treasury": (),
    "fed": (),
    "bea": (),
    "url": (),
}


class Source(Section):
    """One source to download. Addresses are published in `meta.sources`, so keep tokens out of them.

    ```toml
    [pull.sources.table_29]
    standard = "table_29"

    [pull.sources.government_debt]
    service = "oecd"
    id = "OECD.GOV.GIP,DSD_GOV@DF_GOV_PF_YU,1.0"
    key = "A..GGD.PT_B1GQ..."
    parameters = { startPeriod = "2000" }

    [pull.sources.gilt_curves]
    service = "url"
    address = "https://www.bankofengland.co.uk/-/media/boe/files/statistics/yield-curves/glcnominalmonthedata.zip"
    file_name = "gilts.zip"
    ```

    | `service` | `id` | `key` |
    |---|---|---|
    | `oecd`, `imf`, `ecb` | Dataflow | SDMX key |
    | `eurostat` | Dataset | SDMX key |
    | `world_bank` | Indicator | Countries, such as `FRA;DEU` |
    | `fred` | Series | |
    | `un` | File, such as `WPP2024_PopulationByAge5GroupSex_Medium` | |
    | `fed` | Optional: a Z.1 release, such as `20260911` | |
    """

    standard: str | None = setting(
        None,
        "A [standard source](../how-to/operations.md#the-standard-sources), which supplies whichever of the next four "
        "you leave out.",
    )
    service: Literal[*SERVICE_FIELDS] = Field(  # type: ignore[valid-type]
        description="Whom to ask. `url` fetches any file that the warehouse can read."
    )
    id: str | None = setting(None, "What to ask for. Only the services above take one.", pattern=r"^[\w.,@-]+$")
    key: str | None = setting(None, "Which part of it, if not all.", pattern=r"^[\w.+;-]+$")
    parameters: dict[str, str | int] = Field(
        default_factory=dict, description="Additions to the query. `eiopa` and `fed` take none."
    )
    base_url: str | None = setting(None, "A mirror for this source alone. `url` takes none.", pattern=BASE_URL)
    address: str | None = setting(None, "The file's whole address, which `url` needs.", pattern=_ADDRESS)
    # A count in the pattern would take 50 ms to compile, in every command.
    file_name: str | None = setting(
        None,
        "For `url`. Default: the name that the server or the address gives.",
        pattern=r"^\w[\w .-]*$",
        max_length=120,
    )
    max_data_age_days: int | None = setting(None, "Warn if the data end earlier. Default: the service's.", ge=1)
    enabled: bool = setting(True, "If false, it is pulled only by name. Files already here are still read.")

    @property
    def request(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in REQUEST_FIELDS}

    @property
    def follows(self) -> StandardSource | None:
        """The standard source whose very request this makes, and whose rows it must therefore yield."""
        standard = STANDARD_SOURCES.get(self.standard or "")
        return standard if standard and standard.request == self.request else None

    @model_validator(mode="before")
    @classmethod
    def _takes_its_standard_request(cls, given: object) -> object:
        if not isinstance(given, dict) or given.get("standard") is None:
            return given
        name = str(given["standard"])
        if name not in STANDARD_SOURCES:
            hint = suggest(name, STANDARD_SOURCES) or " `pensions pull --standard --example` lists them"
            raise ValueError(f'there is no standard source "{name}".{hint}')
        request = STANDARD_SOURCES[name].request
        if given.get("service", request["service"]) != request["service"]:
            raise ValueError(f"standard source {name} is of service {request['service']}. Give only one of the two")
        return request | given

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
    """Downloads. [Operations](../how-to/operations.md#pulling) describes the commands and the standard sources."""

    timeout_seconds: float = setting(
        60.0, "How long to wait for an answer. The IMF is given five times as long.", gt=0, le=3600
    )
    retries: int = setting(3, "The further tries after a request fails.", ge=0, le=10)
    max_wait_seconds: float = setting(
        300.0, "For one request's Retry-After waits together, or in Eurostat's queue.", ge=0, le=7200
    )
    max_refresh_delay_seconds: float = setting(
        60.0, "How long `refresh --pull` and the schedule wait for downloads.", gt=0, le=86_400
    )
    pause_seconds: float = setting(
        1.0, "Between requests to EIOPA or the Treasury, and before asking Eurostat's queue.", ge=0, le=600
    )
    stale_after_days: int = setting(14, "Warn this long after the last successful download.", ge=1)
    user_agent: str | None = setting(
        None, "In plain ASCII. Default: pension-warehouse and its version.", pattern=r"^[!-~]([ -~]*[!-~])?$"
    )
    certificates: str | None = setting(
        None, "A PEM file to trust beside the system's, relative to the workspace.", min_length=1
    )
    mirror: str | None = setting(
        None, "An address to ask in place of every service's. `PENSIONS_MIRROR` overrides it.", pattern=BASE_URL
    )
    sources: dict[Name, Source] = Field(default_factory=dict)

    @field_validator("sources")
    @classmethod
    def _unedited_copies_follow_the_package(cls, sources: dict[str, Source]) -> dict[str, Source]:
        """Earlier releases wrote each standard request into pensions.toml in full."""
        followed = {}
        for name, source in sources.items():
            standard = STANDARD_SOURCES.get(standard_name_of(name))
            if standard and source.standard is None and source.request in standard.requests_ever_made:
                followed[name] = source.model_copy(update={"standard": standard_name_of(name), **standard.request})
        return sources | followed

    @property
    def enabled_sources(self) -> dict[str, Source]:
        return {name: source for name, source in self.sources.items() if source.enabled}


class Share(Section):
    """With this section, even an empty one, each release and each rollback is [shared](../how-to/share.md).

    The address of the PostgreSQL server is no setting. It is in the environment variable `PENSIONS_POSTGRES`.
    """

    model_config = ConfigDict(serialize_by_alias=True)

    # Pydantic has a method called `schema`.
    schema_name: Name = setting("pensions", "The schema for the marts. It is made if it is not there.", alias="schema")
    marts_with_members: list[str] = setting([], "Those of your marts to share although they read members' own rows.")

    @model_validator(mode="before")
    @classmethod
    def _has_no_address(cls, given: object) -> object:
        # Before any other message could repeat its password.
        if re.search(r"://|password\s*=", str(given)):
            raise ValueError("take the address out, and put it in the environment variable PENSIONS_POSTGRES")
        return given

    @field_validator("schema_name")
    @classmethod
    def _fits_postgres(cls, name: str) -> str:
        if len(name) > 63 or name.startswith("pg_"):
            raise ValueError("PostgreSQL takes a name of up to 63 characters, which does not start with pg_")
        return name
