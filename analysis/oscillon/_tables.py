"""Reads the timed tables of a trace's parts in chunks, and merges the ranks' rows into one order."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import groupby
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ._manifest import Part
from ._store import File
from ._table import Table

INDEX_STRIDE = 16384
#: How many strides are read at once, over all the parts that are being merged.
STRIDES_PER_CHUNK = 16
#: With more parts side by side than this, each is closed after every read, as open files are limited.
MOST_OPEN_PARTS = 16

#: Columns of one length, with the times first.
Columns = list[NDArray[Any]]
Mask = NDArray[np.bool_]

_OWN_TICK, _TICK = 0, 3
_COLUMNS = {
    "events": ("node", "port"),
    "values": ("node", "value"),
    "cost": ("cost",),
    # In the order by which they are sorted.
    "packets": ("node", "emission", "age_ps", "port", "lead_ps", "link", "fate"),
}
PACKET_TYPES = (np.uint32, np.uint32, np.int64, np.uint32, np.int64, np.uint32, np.uint8)


@dataclass(frozen=True, eq=False)
class _Rows(Table):
    time_ps: NDArray[np.int64]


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
    """A step function: the cost is `cost[i]` from `time_ps[i]` on.

    It counts the violated clauses or edges. Where there is an objective, that is `cost * trace.cost_unit`.
    """

    cost: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Packets(_Rows):
    """Each packet on each `link`, which it took at `start_ps`. Its `fate` was settled at `time_ps`.

    Its event left `node` by `port` at `emitted_ps`, after `emission` others of that node.
    """

    CARRIED: ClassVar[int] = 0
    LOST: ClassVar[int] = 1
    DROPPED: ClassVar[int] = 2

    link: NDArray[np.uint32]
    start_ps: NDArray[np.int64]
    fate: NDArray[np.uint8]
    emitted_ps: NDArray[np.int64]
    node: NDArray[np.uint32]
    port: NDArray[np.uint32]
    emission: NDArray[np.uint32]

    def rows_in(self, events: Events) -> NDArray[np.int64]:
        """For each packet, the row of its event among these, or -1 if it is not there.

        Events that agree in time, node and port are matched with these packets' rising emission numbers.
        """
        # Sorted, each group of equal events stands right before its packets, which have the higher last key.
        count = len(events)
        of_events: Columns = [np.full(count, -1), events.port, events.node, events.time_ps]
        of_packets: Columns = [self.emission, self.port, self.node, self.emitted_ps]
        keys: Columns = [np.concatenate(pair) for pair in zip(of_events, of_packets)]
        order = np.lexsort(keys)
        changes = np.ones((len(keys), len(order)), np.bool_)
        for change, key in zip(changes, keys):
            change[1:] = np.diff(key[order]) != 0
        opens_group, is_packet = changes[1:].any(axis=0), order >= count
        firsts, group = np.flatnonzero(opens_group), np.cumsum(opens_group) - 1
        opens_emission = is_packet & changes.any(axis=0)
        emissions_before = np.cumsum(opens_emission) - opens_emission
        rank = (emissions_before + opens_emission - 1 - emissions_before[firsts][group])[is_packet]
        group_of_packet = group[is_packet]
        found = rank < np.bincount(group[~is_packet], minlength=len(firsts))[group_of_packet]
        rows = np.full(len(self), -1, np.int64)
        rows[order[is_packet][found] - count] = order[(firsts[group_of_packet] + rank)[found]]
        return rows


def packets_of(columns: Columns) -> Packets:
    time_ps, node, emission, age_ps, port, lead_ps, link, fate = columns
    start_ps, emitted_ps = np.add(time_ps, lead_ps), np.subtract(time_ps, age_ps)
    return Packets(time_ps, link, start_ps, fate, emitted_ps, node, port, emission)


def joined(chunks: Iterable[Columns], *types: type) -> Columns:
    empty: Columns = [np.empty(0, dtype) for dtype in (np.int64, *types)]
    return [np.concatenate(pieces) for pieces in zip(empty, *chunks)]


def apply_changes(values: NDArray[np.uint32], node: NDArray[Any], value: NDArray[Any]) -> None:
    # NumPy does not promise that the last of several assignments to one element wins.
    changed, last = np.unique(node[::-1], return_index=True)
    values[changed] = value[::-1][last]


def _taken(columns: Columns, rows: Any) -> Columns:
    return [column[rows] for column in columns]


def _read_index(file: File, table: str) -> NDArray[np.int64]:
    rows = file.rows(f"{table}/time_ps")
    for name in _COLUMNS[table]:
        file.require_rows(f"{table}/{name}", rows)
    return file.read(f"{table}/index_ps", -(-rows // INDEX_STRIDE))


def _order_keys(file: File, table: str, first: int, node: NDArray[np.uint32]) -> Columns:
    """(kind, source) and (emission, tile) of the rows from `first`, each packed into 64 bits."""
    step = file.read_range(f"{table}/step", first, first + len(node))
    caused = step != _OWN_TICK
    stride = first // INDEX_STRIDE
    first_step = int(file.read_range(f"{table}/index_step_row", stride, stride + 1)[0])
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
    """The wanted rows of one part. Several ranks' events or values also give their order keys."""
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
            if ranks > 1 and table in ("events", "values"):
                columns += _order_keys(file, table, first, columns[1])
            if ranks > MOST_OPEN_PARTS:
                stack.close()
            columns = _taken(columns, slice(*np.searchsorted(columns[0], (span_ps.start, span_ps.stop))))
            if wanted is not None:
                columns = _taken(columns, wanted[columns[1]])
            if len(columns[0]):
                yield columns


def rows_within(file: File, table: str, span_ps: range) -> range:
    """Which of a part's rows lie in the span. It unpacks the times of only two strides."""
    index, name = _read_index(file, table), f"{table}/time_ps"

    def first_from(time_ps: int) -> int:
        first = INDEX_STRIDE * max(int(np.searchsorted(index, time_ps)) - 1, 0)
        times_ps = file.read_range(name, first, min(first + INDEX_STRIDE, file.rows(name)))
        return first + int(np.searchsorted(times_ps, time_ps))

    return range(first_from(span_ps.start), first_from(span_ps.stop))


def _in_order(table: str, columns: Columns) -> Columns:
    if table == "packets":
        return _taken(columns, np.lexsort(columns[::-1]))
    if table == "cost":
        return _taken(columns, np.argsort(columns[0], kind="stable"))
    time_ps, node, what, major, minor = columns
    return _taken([time_ps, node, what], np.lexsort((minor, major, time_ps)))


def _merged(streams: Sequence[Iterator[Columns]], table: str) -> Iterator[Columns]:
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
        rows = list(map(np.concatenate, zip(*ready)))
        if len(rows[0]):
            yield _in_order(table, rows)


def read_table(parts: Iterable[Part], table: str, span_ps: range, wanted: Mask | None) -> Iterator[Columns]:
    """The rows of the wanted nodes in model order, in chunks that are never empty."""
    for _, group in groupby(parts, lambda part: part.begin_cycle):
        beside = list(group)
        streams = [_chunks(part, table, span_ps, wanted, len(beside)) for part in beside]
        yield from streams[0] if len(streams) == 1 else _merged(streams, table)


def _last_cost_row(part: Part, time_ps: int) -> tuple[int, int] | None:
    with part.open() as file:
        index = _read_index(file, "cost")
    if not (strides := int(np.searchsorted(index, time_ps))):
        return None
    *_, (times, costs) = _chunks(part, "cost", range(index[strides - 1], time_ps), None, 1)
    return int(times[-1]), int(costs[-1])


def last_cost_before(parts: Sequence[Part], time_ps: int) -> int | None:
    for _, beside in groupby(reversed(parts), lambda part: part.begin_cycle):
        if rows := [row for part in beside if (row := _last_cost_row(part, time_ps))]:
            return max(rows)[1]
    return None


def first_values(parts: Iterable[Part], variables: int) -> NDArray[np.uint32] | None:
    """From the parts that cover the start of a recording. None unless they hold each variable once."""
    values, times_given = np.zeros(variables, np.uint32), np.zeros(variables, np.int64)
    for part in parts:
        with part.open() as file:
            if not file.has("state"):
                continue
            nodes = file.read("state/node") if file.has("steps") else np.arange(variables)
            file.require((nodes < variables).all(), "a variable is out of range")
            values[nodes] = file.read("state/value", len(nodes))
            times_given[nodes] += 1
    return values if (times_given == 1).all() else None
