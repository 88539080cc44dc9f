"""A trace folder, opened for reading."""

import math
import operator
import os
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _fabric
from ._errors import NotRecordedError, TraceError
from ._fabric import Bottleneck, DropSite, IntervalLoads, Latencies, Links, Stations, Tiers
from ._manifest import LEVELS, Part, read_manifest
from ._problem import OBJECTIVE_NAMES, Cnf, Graph, Problem
from ._store import File, damaged
from ._stored_problem import read_additions, read_cost_unit, read_fixed, read_problem
from ._tables import Columns, CostCurve, Events, ValueChanges, joined, last_cost_before, read_table
from ._tables import PACKET_TYPES, Packets, apply_changes, first_values, packets_of

#: Node ids from 0, or the names of user-defined nodes; or just one of them.
Nodes = Iterable[int | str] | NDArray[np.integer[Any]] | int | str
#: A trace does not store which of the two made it begin late.
LATE_HINT = "see --record-from, unless the trace began at a resume"


class Trace:
    """What a run recorded, up to its last commit. Rows are read on demand, and no file is kept open.

    Queries cover `[from_cycle, to_cycle)`, by default all recorded cycles; fractions are rounded to a
    picosecond. Asking for cycles or nodes that were not recorded raises NotRecordedError.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)
        try:
            self._manifest = manifest = read_manifest(self.folder)
        except OSError as error:
            raise TraceError(self.folder, error.strerror) from error
        #: False if the run was killed or is still going on.
        self.complete = manifest.complete
        #: "values", "events" or "packets". Each holds the one before.
        self.level = manifest.level
        #: Whether it has `links` and all else of the fabric: once it is complete, unless in real time.
        self.has_links = manifest.fabric_bytes > 0
        self.options = manifest.options
        #: As `--json` prints it; None until the run is complete.
        self.result = manifest.result
        self.cycle_ps = manifest.cycle_ps
        #: The run had covered the cycles before this one.
        self.end_cycle = manifest.end_cycle
        self.recorded_cycles = manifest.recorded_cycles
        with self._open_start() as start:
            self._network_fingerprint = start.integer("network_fingerprint")
        with self._open_network() as network:
            self.node_count = network.integer("nodes")
            #: The variables are the first nodes.
            self.variable_count = network.integer("variables")
            self.tile_count = network.rows("tiles/nodes")
            self._problem_kind = network.string("problem")
            is_numbered = network.has_attribute("first_number")
            self._first_number = network.integer("first_number") if is_numbered else 1
            #: What a cost of 1 adds to the objective, for problems that have one. Otherwise 1.
            self.cost_unit = read_cost_unit(network)
        self._has_objective = self._problem_kind in OBJECTIVE_NAMES

    @property
    def _system(self) -> str:
        """Empty if a user's system has taken the name of ours."""
        name = str(self.options["system"])
        return "" if name == "ising" and not self._has_objective else name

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
            return read_additions(network)

    @cached_property
    def fixed(self) -> dict[int, int]:
        """By variable or vertex of `problem`: the value that `--fixed` gives it. Both count from 0."""
        if not self.options.get("fixed"):
            return {}
        with self._open_network() as network:
            return read_fixed(network)

    @cached_property
    def names(self) -> tuple[str, ...] | None:
        """By node id. Only user-defined nodes have names."""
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
    def start_values(self) -> NDArray[np.uint32]:
        """By variable: its value as the run, or the resumed run that began this trace, started."""
        return self._read_start("state/value", self.variable_count)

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
        """The ids of nodes given by id or name, in the order given."""
        if isinstance(nodes, np.ndarray) and nodes.dtype.kind in "iu":
            ids = nodes.astype(np.int64).ravel()
        else:
            listed = [nodes] if isinstance(nodes, (str, int, np.integer)) else nodes
            ids = np.fromiter(map(self._node_id, listed), np.int64)
        if len(unknown := ids[(ids < 0) | (ids >= self.node_count)]):
            raise ValueError(f"there is no node {unknown[0]}: the network has {self.node_count}, from 0")
        return ids

    def _node_id(self, node: int | str) -> int:
        if isinstance(node, (bool, np.bool_)):
            raise TypeError("nodes are ids or names; turn a mask into ids with numpy.flatnonzero")
        if not isinstance(node, str):
            return operator.index(node)
        if node not in self._ids_by_name:
            raise ValueError(f"there is no node named {node!r}")
        return self._ids_by_name[node]

    @cached_property
    def _ids_by_name(self) -> dict[str, int]:
        names = self.names or getattr(self.problem, "labels", None) or ()
        return {name: node for node, name in enumerate(names)}

    @cached_property
    def _is_recorded(self) -> NDArray[np.bool_]:
        mask = np.full(self.node_count, not self._manifest.node_filter)
        for ids in self._manifest.node_filter:
            mask[ids.start:ids.stop] = True
        return mask

    def _recorded_ids(self, nodes: Nodes | None) -> NDArray[np.int64]:
        ids = np.arange(self.node_count) if nodes is None else self.node_ids(nodes)
        if len(missing := ids[~self._is_recorded[ids]]):
            raise NotRecordedError(self.folder, f"node {missing[0]} was left out by --record-nodes")
        return ids

    def _recorded_variables(self, nodes: Nodes | None) -> NDArray[np.int64]:
        ids = self._recorded_ids(np.arange(self.variable_count) if nodes is None else nodes)
        if len(others := ids[ids >= self.variable_count]):
            raise ValueError(f"node {others[0]} is not a variable, so it has no value")
        return ids

    def _time_ps(self, cycle: float) -> int:
        if not math.isfinite(cycle):
            raise ValueError(f"a cycle must be a finite number, not {cycle}")
        return int(cycle) * self.cycle_ps + round(float(cycle - int(cycle)) * self.cycle_ps)

    def _span_ps(self, from_cycle: float | None, to_cycle: float | None) -> range:
        return self._recorded_span_ps(*(c if c is None else self._time_ps(c) for c in (from_cycle, to_cycle)))

    def _recorded_span_ps(self, from_ps: int | None, to_ps: int | None) -> range:
        cycles = self.recorded_cycles
        begin_ps, end_ps = cycles.start * self.cycle_ps, cycles.stop * self.cycle_ps
        span_ps = range(begin_ps if from_ps is None else from_ps, end_ps if to_ps is None else to_ps)
        for time_ps in (span_ps.start, span_ps.stop):
            if not begin_ps <= time_ps <= end_ps:
                cycle = time_ps / self.cycle_ps
                cause = f"cycle {cycle:.15g} was not recorded: {self._held(cycle)}"
                raise NotRecordedError(self.folder, cause)
        if span_ps.stop < span_ps.start:
            raise ValueError("the range of cycles ends before it begins")
        return span_ps

    def _held(self, lacking: float) -> str:
        """The recorded cycles, and the option that left out this one, if any did."""
        cycles = self.recorded_cycles
        held = "the trace holds " + (f"cycles {cycles.start} to {cycles.stop}" if cycles else "no cycles")
        if 0 <= lacking < cycles.start and lacking <= self.end_cycle:
            return f"{held}; {LATE_HINT}"
        is_cut = cycles.stop <= lacking <= self.end_cycle and cycles.stop < self.end_cycle
        return f"{held}; see --record-to" if is_cut else held

    def _parts(self, holds: str, span_ps: range) -> list[Part]:
        return [
            part
            for part in self._manifest.parts
            if part.holds == holds
            and part.begin_cycle * self.cycle_ps < span_ps.stop
            and part.end_cycle * self.cycle_ps > span_ps.start
        ]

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

    def _read_cost(self, from_cycle: float | None, to_cycle: float | None) -> Iterator[Columns]:
        if self._problem_kind == "table":
            raise NotRecordedError(self.folder, "a network of user-defined nodes has no cost")
        span_ps = self._span_ps(from_cycle, to_cycle)
        cost = last_cost_before(self._parts("values", range(span_ps.start)), span_ps.start)
        is_tsp = self._problem_kind == "tsp"
        if cost is None and not (is_tsp and self.recorded_cycles.start == 0):
            cost = self._first_cost()
        if is_tsp and not cost:
            # There is no length before the first tour.
            return read_table(self._parts("values", span_ps), "cost", span_ps, None)
        first: Columns = [np.array([number], np.int64) for number in (span_ps.start, cost)]
        return chain([first], read_table(self._parts("values", span_ps), "cost", span_ps, None))

    def _first_parts(self) -> list[Part]:
        """Those that hold the state as a later recording begins. Rank 0's, with the cost, comes first."""
        first = self.recorded_cycles.start
        if not self.recorded_cycles:
            raise NotRecordedError(self.folder, f"it ends before cycle {first}, where recording would begin")
        if parts := self._parts("values", range(first * self.cycle_ps, (first + 1) * self.cycle_ps)):
            return parts
        raise damaged(self.folder / "manifest.h5", f"it lists no values for cycle {first}")

    def _first_values(self) -> NDArray[np.uint32]:
        if self.recorded_cycles.start == 0:
            return self.start_values.copy()
        if (values := first_values(self._first_parts(), self.variable_count)) is None:
            raise damaged(self.folder / "manifest.h5", "its parts lack one first value for each variable")
        return values

    def _first_cost(self) -> int:
        with self._first_parts()[0].open() if self.recorded_cycles.start else self._open_start() as file:
            return int(file.read("state/cost", 1)[0])

    def _read_start(self, name: str, rows: int) -> NDArray[Any]:
        with self._open_start() as start:
            return start.read(name, rows)

    def _open_start(self) -> File:
        return File(self.folder / "start.h5", "oscillon trace start", self._manifest.start_fingerprint)

    def _open_fabric(self) -> File:
        if not self.has_links:
            why = "the realtime engine does not count packets" if self.complete else "its run has not ended"
            raise NotRecordedError(self.folder, f"it holds no links, since {why}")
        return self._manifest.open_fabric()

    def _open_newer_fabric(self, wanted: str) -> File:
        with self._open_fabric() as fabric:
            if _fabric.is_of_format_1(fabric):
                raise NotRecordedError(self.folder, f"it holds no {wanted}, since it has format 1")
        return self._open_fabric()

    def _open_network(self) -> File:
        return File(self.folder / "network.h5", "oscillon network", self._network_fingerprint)
