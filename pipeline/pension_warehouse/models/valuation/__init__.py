"""The parts of a plan's valuation that need more than SQL."""
