"""Connections and events from tile to tile: the join of the compiled network's outlets and inlets."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import NotRecordedError
from ._store import File
from ._tables import Events
from ._trace import Trace

_JOIN_ROWS = 1 << 20

#: By system: the outlets of output ports, given whether each sender is a variable.
OUTLETS: dict[str, Callable[[NDArray[np.bool_], NDArray[np.int64]], NDArray[np.int64]]] = {
    "sat": lambda is_variable, port: np.where(is_variable, 0, port - 1),
    "sat-quiet": lambda is_variable, port: np.where(is_variable, 1 + (port - 3) // 16, (port - 1) // 8),
    "sat-complete": lambda is_variable, port: np.where(
        is_variable, 0, np.where(port < 4, port // 2, port // 4 * 2 + (port % 4 == 3))),
    "tsp": lambda is_variable, port: port - 1,
    "sat-chip": lambda is_variable, port: port - 1,
    "sat-spiking": lambda is_variable, port: port - 1,
    "sat-relaxation": lambda is_variable, port: np.where(is_variable, 0, port - 1),
    "coloring-chip": lambda is_variable, port: port - 1,
    "coloring": lambda is_variable, port: np.zeros_like(port),
    "coloring-quiet": lambda is_variable, port: np.zeros_like(port),
    "ising": lambda is_variable, port: np.zeros_like(port),
    "network": lambda is_variable, port: port - 1,
}


def _ends(network: File, table: str, group: int) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    """The list and the group of tiles of each outlet or inlet."""
    rows = network.read(f"tiles/{table}").astype(np.int64)
    groups = (np.arange(len(rows)) // group).astype(np.uint32)
    return network.read(f"{table}/list", int(rows.sum())), np.repeat(groups, rows)


def _join(trace: Trace, weights: NDArray[np.int64] | None, group: int) -> NDArray[np.int64]:
    """Sums each outlet's weight over its targets."""
    if group < 1:
        raise ValueError("tiles_per_group must be at least 1")
    size = -(-trace.tile_count // group)
    with trace._open_network() as network:
        lists = network.integer("lists")
        outlet_list, source = _ends(network, "outlets", group)
        inlet_list, target = _ends(network, "inlets", group)
    # One entry for each list and group keeps the join small where many clauses share a long list.
    keys, targets = np.unique(inlet_list.astype(np.int64) * size + target, return_counts=True)
    entries = np.bincount(keys // max(size, 1), minlength=lists)
    first_entry = np.cumsum(entries) - entries
    keys %= max(size, 1)
    if weights is not None:
        used = weights > 0
        outlet_list, source, weights = outlet_list[used], source[used], weights[used]

    matrix = np.zeros(size * size, np.int64)
    joined_rows = np.cumsum(entries[outlet_list])
    cuts = np.searchsorted(joined_rows, np.arange(0, joined_rows[-1:].sum(), _JOIN_ROWS)).tolist()
    for outlets in map(slice, cuts, cuts[1:] + [len(outlet_list)]):
        counts = entries[outlet_list[outlets]]
        entry = np.repeat(first_entry[outlet_list[outlets]] - (np.cumsum(counts) - counts), counts)
        entry += np.arange(len(entry))
        amounts = targets[entry] if weights is None else targets[entry] * np.repeat(weights[outlets], counts)
        cells = np.repeat(source[outlets].astype(np.int64) * size, counts) + keys[entry]
        sums: NDArray[Any] = np.bincount(cells, amounts)
        matrix[:len(sums)] += sums.astype(np.int64)
    return matrix.reshape(size, size)


def traffic_of(trace: Trace, chunks: Iterable[Events], group: int) -> NDArray[np.int64]:
    system = trace.options["system"]
    if trace._system not in OUTLETS:
        raise NotRecordedError(trace.folder, f"this package does not know the outlets of {system!r}")
    with trace._open_network() as network:
        outlets = network.read("nodes/outlets", trace.node_count).astype(np.int64)
        first_outlet = np.empty(trace.node_count, np.int64)
        first_outlet[network.read("nodes/id", trace.node_count)] = np.cumsum(outlets) - outlets
    emitted = np.zeros(outlets.sum(), np.int64)
    for events in chunks:
        outlet = OUTLETS[system](events.node < trace.variable_count, events.port.astype(np.int64))
        emitted += np.bincount(first_outlet[events.node] + outlet, minlength=len(emitted))
    return _join(trace, emitted, group)


def tile_connections(trace: Trace, *, tiles_per_group: int = 1) -> NDArray[np.int64]:
    """`matrix[a, b]` counts the connections from tile a to tile b, or between groups of successive tiles."""
    return _join(trace, None, tiles_per_group)


def tile_traffic(
    trace: Trace, from_cycle: float | None = None, to_cycle: float | None = None, *, tiles_per_group: int = 1
) -> NDArray[np.int64]:
    """`matrix[a, b]` counts the events sent from tile a to tile b, once for each target, lost or not.

    It needs the events of all nodes.
    """
    chunks = trace.iter_events(from_cycle, to_cycle, np.arange(trace.node_count))
    return traffic_of(trace, chunks, tiles_per_group)
