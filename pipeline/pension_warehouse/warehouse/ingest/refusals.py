"""One message for all the files that were refused."""

import json
from collections import defaultdict
from fnmatch import filter as matching
from itertools import takewhile

from pension_warehouse.errors import listing, locate

_MOST_NAMES = 10
_NAME = "\0"


def one_message(refusals: dict[str, str], every_file: list[str]) -> str:
    """`refusals` holds each file's message by its name. Files with the same fault are named once, together."""
    alike: dict[str, list[str]] = defaultdict(list)
    for name, message in refusals.items():
        alike[message.replace(locate(name), _NAME).replace(_section(name), _section(_NAME))].append(name)
    return listing([_for_all(refusals[names[0]], names, every_file) for names in alike.values()])


def _section(pattern: str) -> str:
    return f"[inputs.{json.dumps(pattern, ensure_ascii=False)}]"


def _common_start(texts: list[str]) -> str:
    agreeing = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return "".join(letters[0] for letters in agreeing)


def _for_all(message: str, names: list[str], every_file: list[str]) -> str:
    first, *others = names
    if not others:
        return message
    start = _common_start(names)
    end = _common_start([name.removeprefix(start)[::-1] for name in names])[::-1]
    if matching(every_file, f"{start}*{end}") == names:
        message = message.replace(_section(first), _section(f"{start}*{end}"))
    rest = f" and {len(others) - _MOST_NAMES:,} more" if len(others) > _MOST_NAMES else ""
    return f"{message}\nThe same holds for {', '.join(map(locate, others[:_MOST_NAMES]))}{rest}."
