"""Each plan's funding, projected and stressed."""
