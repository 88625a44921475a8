"""Whom to credit with the figures that come from each input."""

from collections.abc import Iterable

from pension_warehouse.report.page.scope import Scope
from pension_warehouse.sources.credits import OECD_STUDIES, USER
from pension_warehouse.sources.registry import PUBLISHERS


class Credits:
    def __init__(self, scope: Scope) -> None:
        files = scope.rows("select source_file, format from meta.sources where format is not null")
        self._of_file = {file["source_file"]: _credit(file["source_file"], file["format"]) for file in files}

    def of(self, source_files: Iterable[str | None]) -> list[str]:
        """A figure that is put together from several files names them all, with commas between."""
        named = [each for each in dict.fromkeys(source_files) if each]
        return sorted({credit for name, credit in self._of_file.items() if any(name in each for each in named)})


def _credit(source_file: str, read_as: str) -> str:
    for folder, study in OECD_STUDIES.items():
        if source_file.startswith(folder):
            return study
    if read_as == USER:
        return "Made-up examples" if source_file.startswith("bundled/") else "The author's own figures"
    return "; ".join(PUBLISHERS[name].credit if name in PUBLISHERS else name for name in read_as.split(", "))
