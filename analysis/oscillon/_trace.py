"""The questions that a trace answers by itself."""

import operator
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _fabric
from ._errors import NotRecordedError
from ._fabric import Bottleneck, DropSite, IntervalLoads, Latencies, Links, Stations, Tiers
from ._layout import layout_of
from ._manifest import LEVELS
from ._naming import Naming
from ._problem import Cnf, Graph, Problem
from ._recording import Recording
from ._stored_problem import has_labels, read_additions, read_fixed, read_item_count, read_problem
from ._tables import (PACKET_TYPES, Columns, CostCurve, Events, Packets, ValueChanges, apply_changes, joined,
                      packets_of, read_table)

#: Node ids from 0, labels, or the names of user-defined nodes; or just one of them.
Nodes = Iterable[int | str] | NDArray[np.integer[Any]] | int | str


class Trace(Recording):
    """What a run recorded, up to its last commit. Rows are read on demand, and no file is kept open.

    Queries cover `[from_cycle, to_cycle)`, by default all recorded cycles; fractions are rounded to a
    picosecond. Asking for cycles or nodes that were not recorded raises NotRecordedError.
    """

    def __repr__(self) -> str:
        return f"Trace({str(self.folder)!r})"

    @cached_property
    def problem(self) -> Problem:
        with self._open_network() as network:
            return read_problem(network)

    @cached_property
    def additions(self) -> dict[int, Cnf | Graph]:
        """By cycle, in rising order: what `--add` joins to `problem`, whether or not the run got there."""
        if not self.options.get("add"):
            return {}
        with self._open_network() as network:
            return read_additions(network, getattr(self.problem, "labels", None))

    @cached_property
    def fixed(self) -> dict[int, int]:
        """By variable or vertex of `problem`: the value that `--fixed` gives it. Both count from 0."""
        if not self.options.get("fixed"):
            return {}
        with self._open_network() as network:
            return read_fixed(network)

    @cached_property
    def names(self) -> tuple[str, ...] | None:
        """By node id. Only user-defined nodes have these; `node_names` also knows labels."""
        if self._problem_kind != "table":
            return None
        with self._open_network() as network:
            return network.names("table_nodes")

    @cached_property
    def tiles(self) -> NDArray[np.uint32]:
        """By node id: its tile."""
        return self._read_start("nodes/tile", self.node_count)

    @cached_property
    def periods_ps(self) -> NDArray[np.float64]:
        """By node id: its oscillator's own period, or the mean gap between Poisson ticks.

        Jitter, drift and coupling make it run at others: `oscillator_phases` has what it really did.
        """
        return self._read_start("nodes/period_ps", self.node_count)

    @cached_property
    def phases_ps(self) -> NDArray[np.float64]:
        """By node id: the time of its first periodic tick, unless coupling moved that."""
        return self._read_start("nodes/phase_ps", self.node_count)

    @cached_property
    def recorded_nodes(self) -> NDArray[np.int64]:
        """The ids that `--record-nodes` chose, or all, in rising order."""
        ids = np.flatnonzero(self._is_recorded)
        ids.flags.writeable = False
        return ids

    @cached_property
    def links(self) -> Links:
        """The fabric's links, and what each carried over the whole run, recorded or not."""
        with self._open_fabric() as fabric:
            return _fabric.read_links(fabric)

    @cached_property
    def latencies(self) -> Latencies:
        """The histogram of the fabric's latencies over the whole run."""
        with self._open_fabric() as fabric:
            return _fabric.read_latencies(fabric)

    @cached_property
    def stations(self) -> Stations:
        """The fabric's tiles and routers, with their places and the sizes of their tables."""
        with self._open_fabric() as fabric:
            return _fabric.read_stations(fabric)

    @cached_property
    def tiers(self) -> Tiers:
        with self._open_fabric() as fabric:
            return _fabric.read_tiers(fabric, self.tile_count)

    @cached_property
    def interval_loads(self) -> IntervalLoads:
        with self._open_fabric() as fabric:
            if (loads := _fabric.read_interval_loads(fabric, self.end_cycle)) is None:
                raise NotRecordedError(self.folder, "it holds no loads by interval; run with --link-interval")
            return loads

    @cached_property
    def bottleneck(self) -> Bottleneck | None:
        """None if no link with a rate was used."""
        with self._open_newer_fabric("bottleneck") as fabric:
            return _fabric.read_bottleneck(fabric)

    @cached_property
    def drop_site(self) -> DropSite | None:
        """None if no queue turned a packet away."""
        with self._open_newer_fabric("drops by queue") as fabric:
            return _fabric.read_drop_site(fabric)

    @cached_property
    def energy(self) -> dict[str, float]:
        """Joules: "links", "lookups", "nodes", "static" and "total"."""
        with self._open_newer_fabric("parts of the energy") as fabric:
            return _fabric.read_energy(fabric)

    def packets(
        self, from_cycle: float | None = None, to_cycle: float | None = None, nodes: Nodes | None = None
    ) -> Packets:
        """The packets that were settled in these cycles, of the events of these nodes."""
        return packets_of(joined(self._read("packets", from_cycle, to_cycle, nodes), *PACKET_TYPES))

    def iter_packets(
        self, from_cycle: float | None = None, to_cycle: float | None = None, nodes: Nodes | None = None
    ) -> Iterator[Packets]:
        """As `packets`, in chunks of bounded size."""
        return map(packets_of, self._read("packets", from_cycle, to_cycle, nodes))

    def events(
        self, from_cycle: float | None = None, to_cycle: float | None = None, nodes: Nodes | None = None
    ) -> Events:
        """The emissions of these nodes, by default the recorded ones."""
        return Events(*joined(self._read("events", from_cycle, to_cycle, nodes), np.uint32, np.uint32))

    def iter_events(
        self, from_cycle: float | None = None, to_cycle: float | None = None, nodes: Nodes | None = None
    ) -> Iterator[Events]:
        """As `events`, in chunks of bounded size."""
        return (Events(*chunk) for chunk in self._read("events", from_cycle, to_cycle, nodes))

    def value_changes(
        self, from_cycle: float | None = None, to_cycle: float | None = None, nodes: Nodes | None = None
    ) -> ValueChanges:
        """The changes of these nodes, by default the recorded ones. Colours count from 0."""
        return ValueChanges(*joined(self._read("values", from_cycle, to_cycle, nodes), np.uint32, np.uint32))

    def iter_value_changes(
        self, from_cycle: float | None = None, to_cycle: float | None = None, nodes: Nodes | None = None
    ) -> Iterator[ValueChanges]:
        """As `value_changes`, in chunks of bounded size."""
        return (ValueChanges(*chunk) for chunk in self._read("values", from_cycle, to_cycle, nodes))

    def cost_curve(self, from_cycle: float | None = None, to_cycle: float | None = None) -> CostCurve:
        """The cost as the range begins, then each change. It counts all nodes, recorded or not."""
        return CostCurve(*joined(self._read_cost(from_cycle, to_cycle), np.int64))

    def iter_cost_curve(
        self, from_cycle: float | None = None, to_cycle: float | None = None
    ) -> Iterator[CostCurve]:
        """As `cost_curve`, in chunks of bounded size."""
        return (CostCurve(*chunk) for chunk in self._read_cost(from_cycle, to_cycle))

    def values_at(
        self, cycle: float | None = None, *, time_ps: int | None = None, nodes: Nodes | None = None
    ) -> NDArray[np.uint32]:
        """The values of these variables, by default all, after every change before that time.

        Without a time, those at the end of the recording. This replays the changes from its start.
        """
        if cycle is not None and time_ps is not None:
            raise ValueError("give the time as cycle or as time_ps, not as both")
        span_ps = self._span_ps(None, cycle) if time_ps is None else self._recorded_span_ps(None, time_ps)
        ids = self._recorded_variables(nodes)
        values = self._first_values()
        for _, node, value in read_table(self._parts("values", span_ps), "values", span_ps, None):
            apply_changes(values, node, value)
        return values[ids]

    def node_ids(self, nodes: Nodes) -> NDArray[np.int64]:
        """The ids of nodes given by id, name or label, in the order given.

        A label gives all its variables: one for each colour under a SAT system, and a city's steps.
        """
        if isinstance(nodes, np.ndarray) and nodes.dtype.kind in "iu":
            ids = nodes.astype(np.int64).ravel()
        else:
            listed = [nodes] if isinstance(nodes, (str, int, np.integer)) else nodes
            ids = np.fromiter(chain.from_iterable(map(self._ids_of, listed)), np.int64)
        if len(unknown := ids[(ids < 0) | (ids >= self.node_count)]):
            raise ValueError(f"there is no node {unknown[0]}: the network has {self.node_count}, from 0")
        return ids

    def node_names(self, nodes: Nodes) -> list[str]:
        """Each node's name or label, as in "ash" or "ash, colour 2", or else its id as text.

        For a column of a DataFrame: `frame.assign(name=trace.node_names(frame.node))`.
        """
        ids, rows = np.unique(self.node_ids(nodes), return_inverse=True)
        names = [self._naming.name(node, most=None) for node in ids.tolist()]
        texts = [str(node) if name is None else name for node, name in zip(ids, names)]
        return [texts[row] for row in rows.tolist()]

    def _ids_of(self, node: int | str) -> list[int]:
        if isinstance(node, (bool, np.bool_)):
            raise TypeError("nodes are ids or names; turn a mask into ids with numpy.flatnonzero")
        if not isinstance(node, str):
            return [operator.index(node)]
        if (item := self._naming.items_by_label.get(node)) is None:
            raise ValueError(f"there is no node named {node!r}")
        return self._naming.layout.variables(item)

    @cached_property
    def _naming(self) -> Naming:
        with self._open_network() as network:
            count, is_labelled = read_item_count(network), has_labels(network)
        # Only labels are worth reading a large problem for.
        labels = getattr(self.problem, "labels", ()) if is_labelled else self.names or ()
        colours = self.options["colors"] if self._problem_kind == "graph" else 0
        return Naming(self._problem_kind, layout_of(self._system, count, colours), self._first_number, labels)

    @cached_property
    def _is_recorded(self) -> NDArray[np.bool_]:
        mask = np.full(self.node_count, not self._manifest.node_filter)
        for ids in self._manifest.node_filter:
            mask[ids.start:ids.stop] = True
        return mask

    def _recorded_ids(self, nodes: Nodes | None) -> NDArray[np.int64]:
        ids = np.arange(self.node_count) if nodes is None else self.node_ids(nodes)
        if len(missing := ids[~self._is_recorded[ids]]):
            node = self._naming.mention(int(missing[0]))
            raise NotRecordedError(self.folder, f"{node} was left out by --record-nodes")
        return ids

    def _recorded_variables(self, nodes: Nodes | None) -> NDArray[np.int64]:
        ids = self._recorded_ids(np.arange(self.variable_count) if nodes is None else nodes)
        if len(others := ids[ids >= self.variable_count]):
            raise ValueError(f"{self._naming.mention(int(others[0]))} is not a variable, so it has no value")
        return ids

    def _read(
        self, table: str, from_cycle: float | None, to_cycle: float | None, nodes: Nodes | None
    ) -> Iterator[Columns]:
        if LEVELS.index(table) > LEVELS.index(self.level):
            raise NotRecordedError(self.folder, f"it holds only {self.level}; run with --record {table}")
        return self._read_span(table, self._span_ps(from_cycle, to_cycle), nodes)

    def _read_span(self, table: str, span_ps: range, nodes: Nodes | None) -> Iterator[Columns]:
        wanted = None
        if nodes is not None:
            wanted = np.zeros(self.node_count, np.bool_)
            wanted[self._recorded_ids(nodes)] = True
        return read_table(self._parts(table, span_ps), table, span_ps, wanted)
