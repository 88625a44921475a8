"""How to cite a release, and whom to credit for its data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from pension_warehouse.sources.credits import BUILT_IN, OECD_STUDIES, USER
from pension_warehouse.sources.registry import PUBLISHERS
from pension_warehouse.warehouse.database import named_rows, open_read_only
from pension_warehouse.warehouse.releases.archive import Release
from pension_warehouse.workspace import WAREHOUSE_FILE

_TITLE = "Public pension liabilities on one discount basis"
_OWN_CALCULATIONS = (
    "The figures are our own calculations, and not those of the publishers, whose data we have restated."
)
_CHECKSUM_DIGITS = 12
_NO_OUTSIDE_BODY = (USER, "simulation")
_SPECIAL_IN_TEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}


@dataclass(frozen=True)
class Citation:
    release: Release
    credits: list[str]

    @classmethod
    def of(cls, release: Release) -> "Citation":
        return cls(release, list(_credits(release)))

    @property
    def _day(self) -> date:
        return date.fromisoformat(self.release.built_at[:10])

    @property
    def _edition(self) -> str:
        """A release's number is its workspace's own, so the checksum of its file tells it from any other."""
        release = self.release
        return f"{release.title}, built on {self._day}, checksum {release.files[WAREHOUSE_FILE][:_CHECKSUM_DIGITS]}"

    @property
    def reference(self) -> str:
        software = f"Pension Warehouse {self.release.code_version}"
        return f"{software} ({self._day.year}). {_TITLE} [data set], {self._edition}."

    def as_text(self) -> str:
        lines = [self.reference, "", _OWN_CALCULATIONS, "Data from:", *(f"- {each}" for each in self.credits)]
        return "\n".join(lines)

    def as_bibtex(self) -> str:
        release = self.release
        name = next(iter(release.pins), release.what_if or f"{self._day.year}-{release.number}")
        fields = {
            "author": "{Pension Warehouse}",
            "title": f"{{{_TITLE}}}",
            "year": self._day.year,
            "howpublished": _as_tex(f"Data set, {self._edition}, made with version {release.code_version}"),
            "note": _as_tex(" ".join([_OWN_CALCULATIONS, "Data from:", *self.credits])),
        }
        lines = (f"  {field} = {{{value}}}," for field, value in fields.items())
        return "\n".join([f"@misc{{pension-warehouse-{name},", *lines, "}"])


def _as_tex(text: str) -> str:
    return re.sub(r"[\\~^&%$#_{}]", lambda found: _SPECIAL_IN_TEX.get(found[0], f"\\{found[0]}"), text)


def _credits(release: Release) -> Iterator[str]:
    with open_read_only(release.warehouse) as connection:
        files = named_rows(connection, "select * from meta.sources where rows_loaded > 0")
    for name, publisher in PUBLISHERS.items():
        own = [file for file in files if name in (file["format"] or "").split(", ")]
        if (own or name == BUILT_IN) and name not in _NO_OUTSIDE_BODY:
            days = sorted({str(file["downloaded_at"])[:10] for file in own if file.get("downloaded_at")})
            when = f" Downloaded {' to '.join(dict.fromkeys([days[0], days[-1]]))}." if days else ""
            yield f"{publisher.citation or publisher.credit}.{when}"
    names = [file["source_file"] for file in files]
    yield from (f"{study}." for folder, study in OECD_STUDIES.items() if any(name.startswith(folder) for name in names))
    if any(file["format"] == USER and not file["source_file"].startswith("bundled/") for file in files):
        yield "Files of our own."
