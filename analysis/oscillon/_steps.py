"""Events with the steps in which they happened, read in blocks of time around wherever they are needed."""

from bisect import bisect_right
from collections import OrderedDict
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import NotRecordedError
from ._store import File
from ._tables import _chunks, _read_index, joined, rows_within
from ._trace import Trace

STIMULUS, ARRIVAL, TICK = 1, 2, 3
STRIDES_PER_BLOCK = 4
#: About 80 MB.
_MOST_ROWS_KEPT = 1 << 21
#: What an empty block counts as.
_LEAST_ROWS = 1 << 10
_SCAN_ROWS = 1 << 21
_ROW_BITS = (1 << 32) - 1
_BLOCKS_SEARCHED = 8


class Event(NamedTuple):
    time_ps: int
    node: int
    port: int
    #: Its row in the block that holds its time.
    row: int


class Step(NamedTuple):
    time_ps: int
    kind: int
    source: int
    emission: int
    #: Where all of it happened.
    tile: int
    #: What its recorded nodes emitted, in order.
    events: list[Event]


class Block:
    """All ranks' events of a span of time, in model order."""

    def __init__(self, trace: Trace, span_ps: range) -> None:
        self.span_ps, self._tiles = span_ps, trace.tiles
        parts = trace._parts("events", span_ps)
        # With several ranks, the rows come with the keys that order them, which are their steps.
        chunks = (chunk for part in parts for chunk in _chunks(part, "events", span_ps, None, 2))
        columns = joined(chunks, np.uint32, np.uint32, np.uint64, np.uint64)
        if len(parts) > 1:
            order = np.lexsort((columns[4], columns[3], columns[0]))
            columns = [column[order] for column in columns]
        self.time_ps, self.node, self.port, major, minor = columns
        self.kind = (major >> np.uint64(32)).astype(np.uint8)
        self.source = major.astype(np.uint32)
        self._emission = (minor >> np.uint64(32)).astype(np.uint32)
        #: By row: whether it is the first of its step.
        self.opens = np.ones(len(self), np.bool_)
        self.opens[1:] = (np.diff(self.time_ps) != 0) | (np.diff(major) != 0) | (np.diff(minor) != 0)
        self._step_starts = np.append(np.flatnonzero(self.opens), len(self))

    def __len__(self) -> int:
        return len(self.time_ps)

    def event(self, row: int) -> Event:
        row &= _ROW_BITS
        return Event(self.time_ps.item(row), self.node.item(row), self.port.item(row), row)

    def step_of(self, row: int) -> Step:
        after = int(self._step_starts.searchsorted(row, "right"))
        events = list(map(self.event, range(self._step_starts[after - 1], self._step_starts[after])))
        return Step(events[0].time_ps, self.kind.item(row), self.source.item(row), self._emission.item(row),
                    self._tiles.item(events[0].node), events)

    def rows_of(self, node: int, span_ps: range) -> NDArray[np.int64]:
        """The node's rows in that span. The low half of each number is the row."""
        rows = self.time_ps.searchsorted((span_ps.start, span_ps.stop))
        first, end = self._by_node.searchsorted(rows + (node << 32)).tolist()
        return self._by_node[first:end]

    @cached_property
    def _by_node(self) -> NDArray[np.int64]:
        return np.sort(self.node.astype(np.int64) << 32 | np.arange(len(self)))


class Steps:
    """The blocks of a trace. Those used last are kept."""

    def __init__(self, trace: Trace) -> None:
        if trace.level == "values":
            raise NotRecordedError(trace.folder, "it holds only values; run with --record events")
        self._trace = trace
        self.span_ps = trace._span_ps(None, None)
        parts = trace._parts("events", self.span_ps)
        self._rows = sum(part.rows for part in parts)
        begins = {part.begin_cycle * trace.cycle_ps for part in parts}
        # A stretch has the parts that were written side by side, and any gap after them.
        self._stretches = sorted({self.span_ps.start, self.span_ps.stop, *filter(self.span_ps.count, begins)})
        self._edges: dict[int, list[int]] = {}
        self._kept: OrderedDict[int, Block] = OrderedDict()
        self._counted_ps = self.span_ps.start
        self._counts = np.zeros(trace.node_count, np.int64)

    def block_at(self, time_ps: int) -> Block:
        stretch = bisect_right(self._stretches, time_ps) - 1
        if stretch not in self._edges:
            self._edges[stretch] = self._cut(range(*self._stretches[stretch:stretch + 2]))
        edges = self._edges[stretch]
        after = bisect_right(edges, time_ps)
        begin_ps = edges[after - 1]
        if begin_ps not in self._kept:
            while sum(max(len(block), _LEAST_ROWS) for block in self._kept.values()) > _MOST_ROWS_KEPT:
                self._kept.popitem(last=False)
            self._kept[begin_ps] = Block(self._trace, range(begin_ps, edges[after]))
        self._kept.move_to_end(begin_ps)
        return self._kept[begin_ps]

    def blocks(self, span_ps: range, forward: bool = True) -> Iterator[Block]:
        """Those that meet the span, as far as it was recorded."""
        first_ps, end_ps = max(span_ps.start, self.span_ps.start), min(span_ps.stop, self.span_ps.stop)
        time_ps = first_ps if forward else end_ps - 1
        while first_ps <= time_ps < end_ps:
            block = self.block_at(time_ps)
            yield block
            time_ps = block.span_ps.stop if forward else block.span_ps.start - 1

    def events(self, node: int, span_ps: range) -> list[Event]:
        return [block.event(row) for block in self.blocks(span_ps)
                for row in block.rows_of(node, span_ps).tolist()]

    def place_of(self, event: Event, time_ps: int) -> int:
        """Among its node's events, of which the first at or after that time has place 0."""
        span_ps = range(*sorted((time_ps, event.time_ps)))
        between = sum(len(block.rows_of(event.node, span_ps)) for block in self.blocks(span_ps))
        simultaneous = self.events(event.node, range(event.time_ps, event.time_ps + 1))
        return (between if time_ps <= event.time_ps else -between) + simultaneous.index(event)

    def event_from(self, node: int, time_ps: int, place: int) -> Event | None:
        """The inverse of `place_of`."""
        span_ps = self._side(time_ps, place >= 0)
        for block in self.blocks(span_ps, place >= 0):
            rows = block.rows_of(node, span_ps)
            if -len(rows) <= place < len(rows):
                return block.event(rows.item(place))
            place += -len(rows) if place >= 0 else len(rows)
        return None

    def arrivals_from(self, node: int, time_ps: int, forward: bool) -> Iterator[Step]:
        """The steps that its events began, from that time on or before it, as far as a few blocks."""
        span_ps = self._side(time_ps, forward)
        for block in islice(self.blocks(span_ps, forward), _BLOCKS_SEARCHED):
            rows = np.flatnonzero(block.source == node)
            rows = rows[(block.kind[rows] == ARRIVAL) & block.opens[rows]]
            rows = rows[(block.time_ps[rows] >= time_ps) == forward]
            yield from map(block.step_of, map(int, rows if forward else rows[::-1]))

    def last_event(self, node: int, end_ps: int) -> Event | None:
        """The node's last before that time."""
        for file, first, nodes in self._nodes_backward(self._side(end_ps, False)):
            # A node is in one of the parts that lie side by side, so the first find is the latest.
            if len(rows := first + np.flatnonzero(nodes == node)):
                time_ps = file.read_range("events/time_ps", rows[-1], rows[-1] + 1).item()
                return self.event_from(node, time_ps + 1, -1)
        return None

    def count_before(self, node: int, time_ps: int) -> int:
        """The node's recorded events before that time. All nodes are counted, on from the last call."""
        block = self.block_at(time_ps)
        begin_ps = block.span_ps.start
        if begin_ps - self.span_ps.start < self._counted_ps - begin_ps:
            self._counted_ps, self._counts = self.span_ps.start, np.zeros_like(self._counts)
        if begin_ps != self._counted_ps:
            between = np.zeros_like(self._counts)
            for _, _, nodes in self._nodes_backward(range(*sorted((begin_ps, self._counted_ps)))):
                between += np.bincount(nodes, minlength=len(between))
            self._counts += between if begin_ps > self._counted_ps else -between
            self._counted_ps = begin_ps
        return int(self._counts[node]) + len(block.rows_of(node, range(begin_ps, time_ps)))

    def rows_to_count(self, time_ps: int) -> float:
        """About how many `count_before` would read."""
        distance_ps = min(abs(time_ps - self._counted_ps), time_ps - self.span_ps.start)
        return self._rows * distance_ps / len(self.span_ps)

    def _side(self, time_ps: int, forward: bool) -> range:
        return range(time_ps, self.span_ps.stop) if forward else range(self.span_ps.start, time_ps)

    def _cut(self, span_ps: range) -> list[int]:
        parts, times = self._trace._parts("events", span_ps), []
        for part in parts:
            with part.open() as file:
                times += _read_index(file, "events").tolist()
        cuts = sorted(times)[::STRIDES_PER_BLOCK * max(len(parts), 1)][1:]
        return sorted({span_ps.start, span_ps.stop, *cuts})

    def _nodes_backward(self, span_ps: range) -> Iterator[tuple[File, int, NDArray[np.uint32]]]:
        """Pieces of each part's column of nodes, with their first rows. The other columns stay unread."""
        for part in reversed(self._trace._parts("events", span_ps)):
            with part.open() as file:
                rows = rows_within(file, "events", span_ps)
                for stop in range(rows.stop, rows.start, -_SCAN_ROWS):
                    start = max(rows.start, stop - _SCAN_ROWS)
                    yield file, start, file.read_range("events/node", start, stop)
