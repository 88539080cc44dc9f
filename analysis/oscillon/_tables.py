"""Reads the timed tables of a trace's parts in chunks, and merges the ranks' events into model order."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._manifest import Part
from ._store import File

INDEX_STRIDE = 16384
#: How many strides are read at once, over all the parts that are being merged.
STRIDES_PER_CHUNK = 16
#: With more parts side by side than this, each is closed after every read, as open files are limited.
MOST_OPEN_PARTS = 16

#: Columns of one length, with the times first.
Columns = list[NDArray[Any]]
Mask = NDArray[np.bool_]

_OWN_TICK, _TICK = 0, 3
_COLUMNS = {"events": ("node", "port"), "values": ("node", "value"), "cost": ("cost",)}


@dataclass(frozen=True, eq=False)
class _Rows:
    time_ps: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.time_ps)


@dataclass(frozen=True, eq=False)
class Events(_Rows):
    """Emissions in model order: `time_ps`, `node` and output `port`, from 1."""

    node: NDArray[np.uint32]
    port: NDArray[np.uint32]


@dataclass(frozen=True, eq=False)
class ValueChanges(_Rows):
    """Changes of variables in model order: `time_ps`, `node` and new `value`."""

    node: NDArray[np.uint32]
    value: NDArray[np.uint32]


@dataclass(frozen=True, eq=False)
class CostCurve(_Rows):
    """A step function: the number of violated clauses or edges is `cost[i]` from `time_ps[i]` on."""

    cost: NDArray[np.int64]


def joined(chunks: Iterable[Columns], *types: type) -> Columns:
    empty: Columns = [np.empty(0, dtype) for dtype in (np.int64, *types)]
    return [np.concatenate(pieces) for pieces in zip(empty, *chunks)]


def _taken(columns: Columns, rows: Any) -> Columns:
    return [column[rows] for column in columns]


def _read_index(file: File, table: str) -> NDArray[np.int64]:
    rows = file.rows(f"{table}/time_ps")
    for name in _COLUMNS[table]:
        file.require_rows(f"{table}/{name}", rows)
    return file.read(f"{table}/index_ps", -(-rows // INDEX_STRIDE))


def _order_keys(file: File, first: int, node: NDArray[np.uint32]) -> Columns:
    """(kind, source) and (emission, tile) of the events from row `first`, each packed into 64 bits."""
    step = file.read_range("events/step", first, first + len(node))
    caused = step != _OWN_TICK
    stride = first // INDEX_STRIDE
    first_step = int(file.read_range("events/index_step_row", stride, stride + 1)[0])
    source, emission, tile = (
        file.read_range(f"steps/{name}", first_step, first_step + np.count_nonzero(caused)).astype(np.uint64)
        for name in ("source", "emission", "tile")
    )
    major, minor = node.astype(np.uint64), np.zeros(len(node), np.uint64)
    major[caused] = source
    major |= np.where(caused, step, _TICK).astype(np.uint64) << np.uint64(32)
    minor[caused] = emission << np.uint64(32) | tile
    return [major, minor]


def _chunks(part: Part, table: str, span_ps: range, wanted: Mask | None, ranks: int) -> Iterator[Columns]:
    """The wanted rows of one part. One of several ranks also gives its order keys."""
    names = [f"{table}/{name}" for name in ("time_ps", *_COLUMNS[table])]
    with ExitStack() as stack:
        file = stack.enter_context(part.open())
        index = _read_index(file, table)
        begin_row = INDEX_STRIDE * max(int(np.searchsorted(index, span_ps.start)) - 1, 0)
        end_row = min(INDEX_STRIDE * int(np.searchsorted(index, span_ps.stop)), file.rows(names[0]))
        chunk_rows = INDEX_STRIDE * max(STRIDES_PER_CHUNK // ranks, 1)
        for first in range(begin_row, end_row, chunk_rows):
            if ranks > MOST_OPEN_PARTS and first > begin_row:
                file = stack.enter_context(part.open())
            columns = [file.read_range(name, first, min(first + chunk_rows, end_row)) for name in names]
            if ranks > 1:
                columns += _order_keys(file, first, columns[1])
            if ranks > MOST_OPEN_PARTS:
                stack.close()
            columns = _taken(columns, slice(*np.searchsorted(columns[0], (span_ps.start, span_ps.stop))))
            if wanted is not None:
                columns = _taken(columns, wanted[columns[1]])
            if len(columns[0]):
                yield columns


def _merged(streams: Sequence[Iterator[Columns]]) -> Iterator[Columns]:
    """Sorts up to the earliest time at which some stream may still have unread rows, then reads on."""
    held = {rank: chunk for rank, stream in enumerate(streams) if (chunk := next(stream, None))}
    unfinished = set(held)
    while unfinished:
        slowest = min(unfinished, key=lambda rank: int(held[rank][0][-1]))
        if chunk := next(streams[slowest], None):
            held[slowest] = [np.concatenate(pair) for pair in zip(held[slowest], chunk)]
        else:
            unfinished.remove(slowest)
        horizon_ps = min((held[rank][0][-1] for rank in unfinished), default=np.iinfo(np.int64).max)
        ready = []
        for rank, columns in held.items():
            count = int(np.searchsorted(columns[0], horizon_ps))
            ready.append(_taken(columns, slice(count)))
            held[rank] = _taken(columns, slice(count, None))
        time_ps, node, port, major, minor = map(np.concatenate, zip(*ready))
        if len(time_ps):
            yield _taken([time_ps, node, port], np.lexsort((minor, major, time_ps)))


def read_table(parts: Iterable[Part], table: str, span_ps: range, wanted: Mask | None) -> Iterator[Columns]:
    """The rows of the wanted nodes in model order, in chunks that are never empty."""
    for _, group in groupby(parts, lambda part: part.begin_cycle):
        beside = list(group)
        streams = [_chunks(part, table, span_ps, wanted, len(beside)) for part in beside]
        yield from streams[0] if len(streams) == 1 else _merged(streams)


def last_cost_before(parts: Sequence[Part], time_ps: int) -> int | None:
    for part in reversed(parts):
        with part.open() as file:
            index = _read_index(file, "cost")
        if strides := int(np.searchsorted(index, time_ps)):
            *_, (_, costs) = _chunks(part, "cost", range(index[strides - 1], time_ps), None, 1)
            return int(costs[-1])
    return None
