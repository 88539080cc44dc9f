"""A trace's files: which cycles they hold, in which parts, and the state as those begin."""

import math
import os
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import NotRecordedError, TraceError
from ._fabric import is_of_format_1
from ._manifest import Part, read_manifest
from ._problem import OBJECTIVE_NAMES
from ._store import File, damaged
from ._stored_problem import read_cost_unit, read_first_number
from ._tables import Columns, first_values, last_cost_before, read_table

#: A trace does not store which of the two made it begin late.
LATE_HINT = "see --record-from, unless the trace began at a resume"


class Recording:
    """The base of `Trace`. Its private members are for the whole package."""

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
            self._first_number = read_first_number(network)
            #: What a cost of 1 adds to the objective, for problems that have one. Otherwise 1.
            self.cost_unit = read_cost_unit(network)
        self._has_objective = self._problem_kind in OBJECTIVE_NAMES

    @property
    def _system(self) -> str:
        """Empty if a user's system has taken the name of ours."""
        name = str(self.options["system"])
        return "" if name == "ising" and not self._has_objective else name

    @cached_property
    def start_values(self) -> NDArray[np.uint32]:
        """By variable: its value as the run, or the resumed run that began this trace, started."""
        return self._read_start("state/value", self.variable_count)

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
            if is_of_format_1(fabric):
                raise NotRecordedError(self.folder, f"it holds no {wanted}, since it has format 1")
        return self._open_fabric()

    def _open_network(self) -> File:
        return File(self.folder / "network.h5", "oscillon network", self._network_fingerprint)
