"""The announcements that only show how far a refresh has come."""


class ProgressUpdate(str):
    """One of a long series. A log keeps each, a terminal shows only the latest, and other output leaves them out."""
