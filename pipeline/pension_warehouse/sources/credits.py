"""The two publishers that are no outside body's downloads, and who is credited with the bundled inputs."""

USER, BUILT_IN = "user", "soa"
# These are read as a user's own files are, and hold the figures of two OECD working papers.
_OECD_STUDIES = ("bundled/oecd_wp8/", "bundled/oecd_wp142/")


def credited_with(source_file: str, read_as: list[str]) -> list[str]:
    """The publishers to name in a file's lineage, given those whose readers recognised it."""
    return ["oecd"] if read_as == [USER] and source_file.startswith(_OECD_STUDIES) else read_as
