"""Life tables, their annuities and their forecasts."""
