"""Who hears whom: the compiled network's outlets and inlets, looked up one node at a time."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ._trace import Trace
from ._traffic import OUTLETS


class Neighbours(NamedTuple):
    """Node ids, rising and each once."""

    targets: NDArray[np.int64]
    sources: NDArray[np.int64]


def _starts(lengths: NDArray[np.uint32]) -> NDArray[np.int64]:
    return np.append(0, np.cumsum(lengths, dtype=np.int64))


class Wiring:
    """The tables stay in the file's order, tile by tile. A scan is quick, so none is indexed."""

    def __init__(self, trace: Trace) -> None:
        self._system = trace._system
        self._variable_count, self._tiles = trace.variable_count, trace.tiles
        self._outlets_of_ports: dict[tuple[bool, int], int] = {}
        self._on_tile = lru_cache(1 << 15)(self._find_on_tile)
        with trace._open_network() as network:
            self._list_count = network.integer("lists")
            # A node's place is its row in the table of nodes.
            self._ids = network.read("nodes/id", trace.node_count)
            self._first_place = _starts(network.read("tiles/nodes"))
            self._first_inlet = _starts(network.read("tiles/inlets", trace.tile_count))
            self._first_outlet = _starts(network.read("nodes/outlets", trace.node_count))
            self._outlet_list = network.read("outlets/list", int(self._first_outlet[-1]))
            self._inlet_list, self._inlet_port, index = (
                network.read(f"inlets/{name}", int(self._first_inlet[-1]))
                for name in ("list", "port", "index"))
        self._inlet_node = np.empty_like(index)
        for tile, place in enumerate(self._first_place[:-1]):
            self._inlet_node[self._inlets_of(tile)] = self._ids[place:][index[self._inlets_of(tile)]]
        self._places = np.empty_like(self._ids)
        self._places[self._ids] = np.arange(trace.node_count)

    def neighbours(self, node: int) -> Neighbours:
        """The nodes that it feeds on any port, and those that feed it."""
        return Neighbours(self._members(self._lists(node, None)), self._feeding(node, 0, len(self._ids)))

    def sources_on_its_tile(self, node: int) -> NDArray[np.int64]:
        tile = int(self._tiles[node])
        return self._feeding(node, *self._first_place[tile:tile + 2])

    def inputs(self, node: int, port: int | None, tile: int) -> Sequence[tuple[int, int]]:
        """The targets on one tile with their inlets' ports, in the order of delivery.

        Where the port or its outlet is not known, these are the targets of all the node's outlets.
        """
        lists = self._lists(node, port).tolist()
        if len(lists) == 1:
            return self._on_tile(lists[0], tile)
        return sorted(target for each in lists for target in self._on_tile(each, tile))

    def _find_on_tile(self, number: int, tile: int) -> tuple[tuple[int, int], ...]:
        inlets = self._inlets_of(tile)
        bounds = np.array([number, number + 1], np.uint32)
        first, end = inlets.start + self._inlet_list[inlets].searchsorted(bounds)
        return tuple(zip(self._inlet_node[first:end].tolist(), self._inlet_port[first:end].tolist()))

    def _inlets_of(self, tile: int) -> slice:
        return slice(int(self._first_inlet[tile]), int(self._first_inlet[tile + 1]))

    def _lists(self, node: int, port: int | None) -> NDArray[np.uint32]:
        if not 0 <= node < len(self._ids):
            raise ValueError(f"there is no node {node}: the network has {len(self._ids)}, from 0")
        place = int(self._places[node])
        lists = self._outlet_list[self._first_outlet[place]:self._first_outlet[place + 1]]
        if port is None or self._system not in OUTLETS:
            return lists
        key = (node < self._variable_count, port)
        if key not in self._outlets_of_ports:
            self._outlets_of_ports[key] = int(OUTLETS[self._system](np.array(key[0]), np.array(port)))
        outlet = self._outlets_of_ports[key]
        if port < 1 or outlet >= len(lists):
            raise ValueError(f"node {node} has no output port {port}")
        return lists[outlet:outlet + 1]

    def _rows_on(self, lists: NDArray[np.uint32], column: NDArray[np.uint32]) -> NDArray[np.int64]:
        chosen = np.zeros(self._list_count, np.bool_)
        chosen[lists] = True
        return np.flatnonzero(chosen[column])

    def _members(self, lists: NDArray[np.uint32]) -> NDArray[np.int64]:
        return np.array(np.unique(self._inlet_node[self._rows_on(lists, self._inlet_list)]), np.int64)

    def _feeding(self, node: int, first_place: int, end_place: int) -> NDArray[np.int64]:
        inlets = self._inlets_of(int(self._tiles[node]))
        lists = self._inlet_list[inlets][self._inlet_node[inlets] == node]
        first, end = self._first_outlet[[first_place, end_place]]
        outlets = first + self._rows_on(lists, self._outlet_list[first:end])
        return np.array(np.unique(self._ids[self._first_outlet.searchsorted(outlets, "right") - 1]), np.int64)


_CACHE: "WeakKeyDictionary[Trace, Wiring]" = WeakKeyDictionary()


def wiring_of(trace: Trace) -> Wiring:
    """The network's connections, with those of all additions. They are read once."""
    if trace not in _CACHE:
        _CACHE[trace] = Wiring(trace)
    return _CACHE[trace]
