"""Notional accounts and balancing rules."""
