"""An index of events or value changes, for questions about a few nodes or about counts, over any range.

A trace is ordered by time alone, so without one these take a scan. The rows are cut into slabs of time. Each
slab is kept sorted into buckets of nodes, with every node's count so far, in a temporary file.
"""

import threading
import weakref
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from tempfile import SpooledTemporaryFile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._tables import INDEX_STRIDE, Columns, _read_index, joined, read_table, rows_within
from ._trace import Trace

#: So many rows are read from the trace in under a tenth of a second.
SLAB_ROWS = 1 << 20
_BUCKET_BITS = 10
_BUCKETS = 1 << _BUCKET_BITS
_MOST_BYTES_IN_MEMORY = 16 << 20


def overlap(one: range, other: range) -> range:
    start = max(one.start, other.start)
    return range(start, max(start, min(one.stop, other.stop)))


class Timetable:
    """How a table's rows are spread over time, as far as the parts' own time indexes tell."""

    def __init__(self, trace: Trace, table: str) -> None:
        self.trace, self.table = trace, table
        self.span_ps = trace._span_ps(None, None)

    @cached_property
    def _strides(self) -> Columns:
        """The time of each stride's first row, rising, and the rows in the strides before each and in all."""
        strides = []
        for part in self.trace._parts(self.table, self.span_ps):
            with part.open() as file:
                times_ps = _read_index(file, self.table)
            rows = np.minimum(part.rows - INDEX_STRIDE * np.arange(len(times_ps)), INDEX_STRIDE)
            strides.append([times_ps, rows])
        times_ps, rows = joined(strides, np.int64)
        order = np.argsort(times_ps, kind="stable")
        return [times_ps[order], np.append(0, np.cumsum(rows[order]))]

    def rows_in(self, span_ps: range) -> int:
        """Right to within a stride for each rank."""
        times_ps, rows = self._strides
        first, end = np.searchsorted(times_ps, (span_ps.start, span_ps.stop))
        return int(rows[end] - rows[first])

    def opening(self, span_ps: range, rows: int) -> range:
        """The start of the span, with about so many rows. It is not empty unless the span is."""
        times_ps, before = self._strides
        end = int(np.searchsorted(before, before[np.searchsorted(times_ps, span_ps.start)] + rows))
        return span_ps[:max(times_ps[end] - span_ps.start, 1)] if end < len(times_ps) else span_ps

    def start_of_last(self, span_ps: range, rows: int) -> int:
        """From when on the span holds no more than about so many rows."""
        if self.rows_in(span_ps) <= rows:
            return span_ps.start
        times_ps, before = self._strides
        end = int(np.searchsorted(times_ps, span_ps.stop))
        return int(times_ps[min(int(np.searchsorted(before, before[end] - rows)), end - 1)])

    def cut(self, rows: int) -> list[int]:
        """Times that cut the recording into slabs of about so many rows, with both of its ends."""
        times_ps, before = self._strides
        opens_slab = np.diff(before[:-1] // rows, prepend=0) > 0
        return sorted({self.span_ps.start, *times_ps[opens_slab].tolist(), self.span_ps.stop})

    def read(self, span_ps: range, wanted: NDArray[np.bool_] | None = None) -> Iterator[Columns]:
        """Part by part, which spares the merge of the ranks. Each node's own rows are still in order."""
        for part in self.trace._parts(self.table, span_ps) if span_ps else ():
            yield from read_table([part], self.table, span_ps, wanted)


@dataclass(frozen=True)
class _Stored:
    """An array in the file."""

    offset: int
    dtype: np.dtype[Any]


@dataclass(frozen=True)
class _Slab:
    rows: _Stored
    bucket_starts: NDArray[np.int64]
    counts_so_far: _Stored


def _narrowest(column: NDArray[Any]) -> np.dtype[Any]:
    return np.min_scalar_type(int(column.max(initial=0)))


class NodeIndex:
    """One thread may build it while others ask. What it lacks so far is read from the trace."""

    def __init__(self, trace: Trace, table: str, slab_rows: int = SLAB_ROWS) -> None:
        self.timetable = Timetable(trace, table)
        self._nodes = trace.variable_count if table == "values" else trace.node_count
        # The counts must not outweigh the rows.
        self._slab_rows = max(slab_rows, self._nodes)
        self._slabs: list[_Slab] = []
        self._file = SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY, prefix="oscillon-index-")
        weakref.finalize(self, self._file.close)
        self._file_lock = threading.Lock()

    @cached_property
    def _edges_ps(self) -> list[int]:
        return self.timetable.cut(self._slab_rows)

    @property
    def progress(self) -> float:
        return len(self._slabs) / max(len(self._edges_ps) - 1, 1)

    def build(self) -> Iterator[Columns]:
        """Gives each chunk of rows before it counts as known, so that other summaries can share the scan."""
        counts = np.zeros(self._nodes, np.int64)
        for span_ps in map(range, self._edges_ps, self._edges_ps[1:]):
            chunks = list(self.timetable.read(span_ps))
            yield from chunks
            time_ps, node, what = joined(chunks, np.uint32, np.uint32)
            fields = {"after_ps": time_ps - span_ps.start, "high": node >> _BUCKET_BITS, "what": what}
            rows = np.empty(len(node), [(name, _narrowest(column)) for name, column in fields.items()])
            # NumPy sorts keys of 16 bits in linear time.
            bucket = node.astype(np.uint16) & (_BUCKETS - 1)
            order = np.argsort(bucket, kind="stable")
            for name, column in fields.items():
                rows[name] = column.astype(rows.dtype[name]).take(order)
            starts = np.searchsorted(bucket, np.arange(_BUCKETS + 1, dtype=np.uint16), sorter=order)
            counts += np.bincount(node, minlength=self._nodes)
            so_far = counts.astype(_narrowest(counts))
            self._slabs.append(_Slab(self._store(rows), starts, self._store(so_far)))

    def serves(self, span_ps: range) -> bool:
        """Whether it has reached the span's end, and the span has too many rows to simply read them."""
        is_built = span_ps.stop <= self._edges_ps[len(self._slabs)]
        return is_built and self.timetable.rows_in(span_ps) > self._slab_rows // 2

    def known(self, span_ps: range) -> range:
        """The start of the span that can be answered quickly by now: all of it, if it has few rows."""
        if self.timetable.rows_in(span_ps) <= 2 * self._slab_rows:
            return span_ps
        return overlap(span_ps, range(self._edges_ps[len(self._slabs)]))

    def counts(self, span_ps: range) -> NDArray[np.int64]:
        """By node: its rows."""
        if not self.serves(span_ps):
            return self._counts_read(span_ps)
        return self._counts_until(span_ps.stop) - self._counts_until(span_ps.start)

    def rows(self, span_ps: range, nodes: NDArray[np.int64]) -> Iterator[Columns]:
        """Chunks of time, node, and port or value. Each node's rows come in order."""
        if not len(nodes):
            return
        wanted = np.zeros(self._nodes, np.bool_)
        wanted[nodes] = True
        buckets, built = np.unique(nodes % _BUCKETS), len(self._slabs)
        first = max(bisect_right(self._edges_ps, span_ps.start) - 1, 0)
        for number in range(first, min(bisect_left(self._edges_ps, span_ps.stop), built)):
            slab = self._slabs[number]
            starts, ends = slab.bucket_starts[buckets], slab.bucket_starts[buckets + 1]
            rows = self._load(slab.rows, starts.tolist(), ends.tolist())
            node = rows["high"].astype(np.int64) << _BUCKET_BITS | np.repeat(buckets, ends - starts)
            time_ps = rows["after_ps"].astype(np.int64) + self._edges_ps[number]
            taken = wanted[node] & (time_ps >= span_ps.start) & (time_ps < span_ps.stop)
            yield [time_ps[taken], node[taken].astype(np.uint32), rows["what"][taken].astype(np.uint32)]
        yield from self.timetable.read(overlap(span_ps, range(self._edges_ps[built], span_ps.stop)), wanted)

    def _counts_read(self, span_ps: range) -> NDArray[np.int64]:
        """From the column of nodes alone, which is several times as fast as to unpack whole rows."""
        counts = np.zeros(self._nodes, np.int64)
        table = self.timetable.table
        for part in self.timetable.trace._parts(table, span_ps):
            with part.open() as file:
                rows = rows_within(file, table, span_ps)
                for first in rows[::SLAB_ROWS]:
                    node = file.read_range(f"{table}/node", first, min(first + SLAB_ROWS, rows.stop))
                    counts += np.bincount(node, minlength=self._nodes)
        return counts

    def _counts_until(self, time_ps: int) -> NDArray[np.int64]:
        """From the nearer end of the slab."""
        slab = bisect_right(self._edges_ps, time_ps) - 1
        before_ps = range(self._edges_ps[slab], time_ps)
        if not before_ps:
            return self._counts_before(slab)
        after_ps = range(time_ps, self._edges_ps[slab + 1])
        if self.timetable.rows_in(before_ps) <= self.timetable.rows_in(after_ps):
            return self._counts_before(slab) + self._counts_read(before_ps)
        return self._counts_before(slab + 1) - self._counts_read(after_ps)

    def _counts_before(self, slab: int) -> NDArray[np.int64]:
        if slab == 0:
            return np.zeros(self._nodes, np.int64)
        return self._load(self._slabs[slab - 1].counts_so_far, [0], [self._nodes]).astype(np.int64)

    def _store(self, array: NDArray[Any]) -> _Stored:
        with self._file_lock:
            stored = _Stored(self._file.seek(0, 2), array.dtype)
            self._file.write(array.tobytes())
        return stored

    def _load(self, stored: _Stored, firsts: list[int], ends: list[int]) -> NDArray[Any]:
        pieces = []
        with self._file_lock:
            for first, end in zip(firsts, ends):
                self._file.seek(stored.offset + first * stored.dtype.itemsize)
                pieces.append(self._file.read((end - first) * stored.dtype.itemsize))
        return np.frombuffer(b"".join(pieces), stored.dtype)
