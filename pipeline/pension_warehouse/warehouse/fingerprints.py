"""A checksum of everything that a table depends on. While it holds, the table need not be built again."""

from pension_warehouse.warehouse import bookkeeping
from pension_warehouse.warehouse.ingest import Ingested
from pension_warehouse.warehouse.lineage import FILES, Lineage
from pension_warehouse.warehouse.snapshot import Snapshot
from pension_warehouse.warehouse.versions import digest


class Fingerprints:
    """Of one build's tables and macros. `release` is whatever tells this build from any other."""

    def __init__(self, snapshot: Snapshot, lineage: Lineage, ingested: Ingested, release: object) -> None:
        self._settings, self._lineage, self._ingested, self._release = snapshot.settings, lineage, ingested, release
        self._known: dict[str, str] = {}

    def of(self, name: str) -> str:
        if name not in self._known:
            needed = [self.of(each) for each in sorted(self._lineage.steps[name].needs)]
            self._known[name] = digest(self._lineage.version(name), self._given_to(name), needed)
        return self._known[name]

    def _given_to(self, name: str) -> object:
        """What a table takes from outside the warehouse."""
        if name == FILES:
            return self._ingested.files.to_json()
        if name.startswith("raw."):
            return [(part.checksums[name], rank) for part, rank in self._ingested.feeding(name)]
        if name == bookkeeping.SETTINGS.name:
            return self._settings.affecting_results()
        if name in bookkeeping.ROWS:
            return self._release
        if model := self._lineage.catalog.models.get(name):
            return self._settings.model_dump(mode="json", include=set(model.sections))
        return None
