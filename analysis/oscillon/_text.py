"""Numbers, names, options and results as text."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

#: These would steer a terminal, break a line, turn the text after them around, or be refused by XML.
_UNSHOWN = re.compile(r"[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def decimal(number: float, places: int = 3) -> str:
    return f"{number:,.{places}f}".rstrip("0").rstrip(".")


def significant(number: float) -> str:
    """With enough digits for an objective, and none of the noise of a product."""
    return f"{number + 0:,.15g}"


def shortened(name: str, most: int = 24) -> str:
    """A user's text, fit to show. Names often differ only at their ends, so a long one loses its middle."""
    if len(name) > most:
        name = f"{name[:most // 2]}…{name[most // 2 + 1 - most:]}"
    return _UNSHOWN.sub("\ufffd", name)


def flattened(members: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The leaves of a JSON object, under keys such as "param.skip"."""
    for key, value in members.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def plain(value: Any) -> str:
    """A JSON value without quotes and brackets, as in "cycle 5, file a.cnf; cycle 9, file b.cnf"."""
    if isinstance(value, dict):
        return ", ".join(f"{key} {plain(member)}" for key, member in value.items())
    if isinstance(value, list):
        return ("; " if any(isinstance(item, dict) for item in value) else ", ").join(map(plain, value))
    return value if isinstance(value, str) else json.dumps(value)
