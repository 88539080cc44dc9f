"""The list of nodes that --nodes and the viewer's raster take."""

import re

import numpy as np
from numpy.typing import NDArray

from ._command import Refusal
from ._trace import Trace


def listed_nodes(trace: Trace, text: str) -> NDArray[np.int64]:
    """The ids of a list such as `0-9,17,clock`, each once, in the order given. A name wins over a number."""
    named = trace._ids_by_name
    ids: list[NDArray[np.int64]] = []
    for item in [text] if text in named else text.split(","):
        if item in named or (item := item.strip()) in named:
            first = last = named[item]
        elif numbers := re.fullmatch(r"([0-9]{1,20})(?:-([0-9]{1,20}))?", item):
            first, last = int(numbers[1]), int(numbers[2] or numbers[1])
        else:
            raise Refusal(f"--nodes: {item!r} is no node's id or name, nor a range such as 0-9")
        if last < first:
            raise Refusal(f"--nodes: the range {item} ends before it begins")
        if last >= trace.node_count:
            raise Refusal(f"--nodes: there is no node {last}: the network has {trace.node_count}, from 0")
        ids.append(np.arange(first, last + 1))
    listed = np.concatenate(ids)
    return listed[np.sort(np.unique(listed, return_index=True)[1])]
