"""From the files in data/raw to cached rows of the raw tables."""
