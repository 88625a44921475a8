"""What datapackage.json says beyond the standard, under the key `pensionWarehouse`. It may come from anyone."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import BaseModel, Field, model_validator

from pension_warehouse.warehouse.releases.recipe import Checksum, Recipe

DESCRIPTOR_FILE, OUR_KEY = "datapackage.json", "pensionWarehouse"
MartName = Annotated[str, Field(pattern=r"^marts\.[a-z][a-z0-9_]*$", max_length=70)]


class RecordedTable(BaseModel):
    """Enough to say why a table has come out otherwise. As in `TableResult`."""

    version: str | None = None
    made_from: list[str] = []
    files: list[str] = []


class PackagedRelease(BaseModel):
    format_version: int
    number: int = Field(ge=1, lt=10**9)
    what_if: str | None = Field(pattern=r"^[A-Za-z0-9_.-]+$", max_length=40)
    built_at: datetime
    code_version: str
    code_sha256: str
    recipe: Recipe
    # The checksum of each one's Parquet file or, for one that is left out, of its rows in any order.
    marts: dict[MartName, Checksum]
    tables: dict[str, RecordedTable]
    # Why each is not in the package: files by their path below the workspace, and marts by name.
    left_out: dict[str, str]

    @model_validator(mode="after")
    def _stays_in_its_folder(self) -> Self:
        for name in self.recipe.files:
            parts = name.split("/")
            if {"", ".", ".."} & set(parts) or "\\" in name or "\0" in name:
                raise ValueError(f"{name!r} is no plain path within a workspace")
        if strays := [name for name in self.recipe.sql if not name.startswith("sql/")]:
            raise ValueError(f"{strays[0]!r} is not in the folder sql")
        return self


def path_of_mart(name: str, kind: str = "parquet") -> str:
    return f"marts/{name.removeprefix('marts.')}.{kind}"
