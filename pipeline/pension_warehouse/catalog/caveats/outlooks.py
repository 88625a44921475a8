"""Caveats on a country's outlook, and on the spending from which it starts."""

from pension_warehouse.catalog.caveats.kind import Kind

KINDS: dict[str, Kind] = {}
