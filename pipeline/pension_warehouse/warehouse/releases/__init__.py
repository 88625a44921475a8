"""The archive of releases: publishing, comparing and rolling back, one writer at a time."""
