"""All that it takes to build a release again, besides the files themselves and the code."""

from datetime import date
from typing import Annotated, Literal

import tomlkit
from pydantic import BaseModel, ConfigDict, Field

from pension_warehouse.settings import OPERATIONAL, GivenSettings
from pension_warehouse.warehouse.ingest.snapshot import Input, Snapshot

RAW = "data/raw/"
Checksum = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class RecordedInput(BaseModel):
    """As in `Input`."""

    model_config = ConfigDict(allow_inf_nan=False)

    sha256: Checksum
    saved_at: float
    origin: dict[Literal["address", "downloaded_at", "note"], str] = {}

    @classmethod
    def of(cls, file: Input) -> "RecordedInput":
        return cls.model_validate(file, from_attributes=True)


class Recipe(BaseModel):
    today: date
    # In TOML, as they were given.
    settings: str
    # By path below data/raw.
    inputs: dict[str, RecordedInput]
    # By path below the workspace.
    sql: dict[str, Checksum]
    # What meta.sources says of each file that was not read: why it was skipped, or how a download was damaged.
    skipped: dict[str, str | None] = {}
    damaged_downloads: dict[str, str] = {}

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Recipe":
        return cls(
            today=snapshot.today,
            settings=settings_to_keep(snapshot.given_settings),
            inputs={file.name: RecordedInput.of(file) for file in snapshot.inputs},
            sql=snapshot.user_sql.checksums,
            skipped={file.name: file.skipped_because for file in snapshot.skipped},
            damaged_downloads=snapshot.damaged_downloads,
        )

    @property
    def files(self) -> dict[str, str]:
        """The checksum of each input and each file of SQL, by its path below the workspace."""
        return {f"{RAW}{name}": file.sha256 for name, file in self.inputs.items()} | self.sql


def settings_to_keep(given: GivenSettings) -> str:
    return tomlkit.dumps({name: section for name, section in given.items() if name not in OPERATIONAL})
