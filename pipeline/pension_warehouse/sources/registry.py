"""Finds every `Publisher`, so that a new one needs only its own file in sources/publishers."""

import importlib
import pkgutil
from collections.abc import Iterator

from pension_warehouse.sources import built_in, own, publishers, simulated
from pension_warehouse.sources.publisher import Publisher, Service


def _declared() -> Iterator[tuple[Publisher, str]]:
    """Each publisher, with the name of the module that declares it."""
    names = [found.name for found in pkgutil.iter_modules(publishers.__path__, f"{publishers.__name__}.")]
    for module in (own, built_in, simulated, *map(importlib.import_module, names)):
        yield from ((each, module.__name__) for each in vars(module).values() if isinstance(each, Publisher))


_BY_RANK = sorted(_declared(), key=lambda found: found[0].rank)
PUBLISHERS = {publisher.name: publisher for publisher, _ in _BY_RANK}
MODULES = {publisher.name: module for publisher, module in _BY_RANK}
READERS = sorted(
    ((publisher, reader) for publisher in PUBLISHERS.values() for reader in publisher.readers),
    key=lambda found: found[1].turn,
)
SERVICES = {publisher.service.name: publisher.service for publisher in PUBLISHERS.values() if publisher.service}
SERVICES["url"] = Service(name="url", base_url="", path="", may_hold_plans=True)


def publishers_served_by(service: str) -> tuple[str, ...] | None:
    """Those whose readers may recognise a reply. None means any."""
    owners = [each.name for each in PUBLISHERS.values() if each.service and each.service.name == service]
    return (*owners, *SERVICES[service].also_serves) if owners else None
