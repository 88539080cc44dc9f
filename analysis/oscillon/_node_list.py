"""The list of nodes that --nodes and the viewer's raster take."""

import re
from collections.abc import Collection, Container, Iterator

import numpy as np
from numpy.typing import NDArray

from ._command import Refusal
from ._trace import Trace

_RANGE = re.compile(r"0*([0-9]{1,20})(?:-([0-9]{1,20}))?")


def _split(text: str, labels: Container[str], most_commas: int) -> Iterator[str]:
    """At each comma, except within a label that has up to so many. The longest such label wins."""
    pieces, first = text.split(","), 0
    while first < len(pieces):
        for end in range(min(first + 1 + most_commas, len(pieces)), first, -1):
            entry = ",".join(pieces[first:end])
            if entry in labels or (entry := entry.strip()) in labels:
                break
        yield entry
        first = end


def _entries(text: str, labels: Collection[str]) -> list[str]:
    """As the program reads the list, or if that makes no sense, with the commas of its labels kept."""
    entries = [text] if text in labels else list(_split(text, labels, 0))
    if all(entry in labels or _RANGE.fullmatch(entry) for entry in entries):
        return entries
    return list(_split(text, labels, max((label.count(",") for label in labels), default=0)))


def _labelled(trace: Trace, item: int) -> NDArray[np.int64]:
    """Helpers that were not recorded are no reason to refuse a vertex."""
    nodes = np.array(trace._naming.layout.nodes(item), np.int64)
    return np.array(nodes[(nodes < trace.variable_count) | trace._is_recorded[nodes]])


def _numbered(trace: Trace, entry: str) -> NDArray[np.int64]:
    if not (numbers := _RANGE.fullmatch(entry)):
        raise Refusal(f"--nodes: {entry!r} is no node's id or name, nor a range such as 0-9")
    first, last = int(numbers[1]), int(numbers[2] or numbers[1])
    if last < first:
        raise Refusal(f"--nodes: the range {entry} ends before it begins")
    if last >= trace.node_count:
        raise Refusal(f"--nodes: there is no node {last}: the network has {trace.node_count}, from 0")
    return np.arange(first, last + 1)


def listed_nodes(trace: Trace, text: str) -> NDArray[np.int64]:
    """The ids of a list such as `0-9,17,clock`, each once, in the order given. A name wins over a number."""
    items = trace._naming.items_by_label
    ids = [_labelled(trace, items[entry]) if entry in items else _numbered(trace, entry)
           for entry in _entries(text, items)]
    listed: NDArray[np.int64] = np.concatenate(ids)
    return listed[np.sort(np.unique(listed, return_index=True)[1])]
