"""What it means for a result to equal the release's."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from common import Failure

# `wall` is added by the benchmarks.
HOST_KEYS = {"engine", "ranks", "threads", "cross_rank_events", "seconds", "peak_memory_bytes", "wall"}
MOST_SHOWN = 5


def model_part(result: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in result.items() if key not in HOST_KEYS}


def differences(theirs: Any, ours: Any, path: str) -> Iterator[str]:
    if theirs == ours:
        return
    if isinstance(theirs, dict) and isinstance(ours, dict):
        for key, value in theirs.items():
            if key in ours:
                yield from differences(value, ours[key], f"{path}.{key}")
            else:
                yield f"{path}.{key} is missing"
    elif isinstance(theirs, list) and isinstance(ours, list):
        if len(theirs) != len(ours):
            yield f"{path} has {len(ours)} items, not {len(theirs)}"
        for index, (their_item, our_item) in enumerate(zip(theirs, ours)):
            yield from differences(their_item, our_item, f"{path}[{index}]")
    else:
        yield f"{path} is {ours!r}, not {theirs!r}"


def require_equal(theirs: Any, ours: Any, name: str = "result") -> None:
    """Fails with the first few places where our JSON departs from the release's. New keys are allowed."""
    if found := list(islice(differences(theirs, ours, name), MOST_SHOWN)):
        raise Failure("; ".join(found))
