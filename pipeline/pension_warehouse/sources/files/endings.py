"""Whether text has lost its end. It may still parse then, with a last figure that has lost its digits."""

# Formats whose reader can tell by itself that the end is missing, and UTF-16, whose line break is two bytes.
_NOT_PLAIN_LINES = (b"[", b"{", b"<", b"PK", b"\x1f\x8b", b"PAR1", b"\xd0\xcf", b"\xff\xfe", b"\xfe\xff")


def stops_within_a_line(head: bytes, last_byte: bytes) -> bool:
    return bool(head) and not head.startswith(_NOT_PLAIN_LINES) and last_byte != b"\n"
