"""The tables that the comparison of countries takes from the package and the settings."""
