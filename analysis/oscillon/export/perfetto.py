"""The JSON Trace Event Format, for Perfetto: tiles as processes, nodes as threads, causes as flows.

The format lets records come in any order, so each kind is written in a pass of its own.
"""

import json
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from .._causes import causes_of
from .._tables import Columns
from .selection import Selection

_PS_PER_NS = 1000
#: Perfetto keeps pid and tid 0 for an idle thread, and takes a thread with its process's id for the main one.
_RUN_PID, _FIRST_TILE_PID = 1, 2


def _microseconds(time_ps: int) -> str:
    """Cut to a nanosecond, which is as fine as Perfetto's times go."""
    return "{}.{:03}".format(*divmod(time_ps // _PS_PER_NS, 1000))


def _whole_nanoseconds(chunks: Iterable[Columns]) -> Iterator[Columns]:
    """The same rows, in chunks that split no nanosecond."""
    held: Columns = []
    for columns in chunks:
        columns = list(map(np.concatenate, zip(held, columns))) if held else columns
        ready = int(np.searchsorted(columns[0], columns[0][-1] // _PS_PER_NS * _PS_PER_NS))
        held = [column[ready:] for column in columns]
        yield [column[:ready] for column in columns]
    if held:
        yield held


class _Records:
    def __init__(self, selection: Selection) -> None:
        self._selection, self._trace = selection, selection.trace
        self._first_tid = _FIRST_TILE_PID + self._trace.tile_count

    def names(self) -> Iterator[str]:
        def record(kind: str, place: str, name: str) -> str:
            return f'{{"ph":"M","name":"{kind}_name",{place},"args":{{"name":{json.dumps(name)}}}}}'

        yield record("process", f'"pid":{_RUN_PID}', "run")
        for tile in np.unique(self._trace.tiles[self._selection.nodes]).tolist():
            yield record("process", f'"pid":{_FIRST_TILE_PID + tile}', f"tile {tile}")
        for node in map(int, self._selection.nodes) if self._selection.has_events else ():
            yield record("thread", self._place(node), self._name(node))

    def counters(self) -> Iterator[str]:
        def record(time_ps: int, pid: int, name: str, number: int) -> str:
            return (f'{{"ph":"C","name":{json.dumps(name)},"ts":{_microseconds(time_ps)},"pid":{pid},'
                    f'"args":{{"value":{number}}}}}')

        selection = self._selection
        for times, costs in selection.costs() or ():
            for time_ps, cost in zip(times.tolist(), costs.tolist()):
                yield record(time_ps, _RUN_PID, "cost", cost)
        variables = selection.variables
        first: Columns = [np.full(len(variables), selection.span_ps.start), variables,
                          selection.first_values()]
        for columns in chain([first], selection.rows("values")):
            for time_ps, node, value in zip(*(column.tolist() for column in columns)):
                yield record(time_ps, self._pid(node), self._name(node), value)

    def slices(self) -> Iterator[str]:
        """A flow finds its slice by thread and time, so a node's events of one nanosecond must share one."""
        for columns in _whole_nanoseconds(self._selection.rows("events")):
            slices: dict[tuple[int, int], tuple[list[int], list[int]]] = {}
            for time_ps, node, port in zip(*(column.tolist() for column in columns)):
                times, ports = slices.setdefault((time_ps // _PS_PER_NS, node), ([], []))
                times.append(time_ps)
                ports.append(port)
            for (_, node), (times, ports) in slices.items():
                name = "port " + ", ".join(map(str, dict.fromkeys(ports)))
                yield (f'{{"ph":"X","cat":"event","name":"{name}","ts":{_microseconds(times[0])},"dur":0.001,'
                       f'{self._place(node)},"args":{{"time_ps":{times},"port":{ports}}}}}')

    def flows(self) -> Iterator[str]:
        wanted = np.zeros(self._trace.node_count, np.bool_)
        wanted[self._selection.nodes] = True
        arrows = causes_of(self._trace).arrows(self._selection.span_ps, wanted)
        for number, (cause, effect) in enumerate(arrows, 1):
            for phase, event in (('"s"', cause), ('"f","bp":"e"', effect)):
                yield (f'{{"ph":{phase},"cat":"cause","name":"port {cause.port} causes port {effect.port}",'
                       f'"id":{number},"ts":{_microseconds(event.time_ps)},{self._place(event.node)}}}')

    def _pid(self, node: int) -> int:
        return _FIRST_TILE_PID + int(self._trace.tiles[node])

    def _place(self, node: int) -> str:
        return f'"pid":{self._pid(node)},"tid":{self._first_tid + node}'

    def _name(self, node: int) -> str:
        name = self._trace._naming.name(node, most=None)
        return f"node {node}" if name is None else name


def write(selection: Selection, path: Path) -> None:
    records = _Records(selection)
    lines = chain(records.names(), records.counters(),
                  *((records.slices(), records.flows()) if selection.has_events else ()))
    with path.open("w", encoding="ascii") as file:
        file.write('{"displayTimeUnit":"ns","traceEvents":[\n' + next(lines))
        file.writelines(",\n" + line for line in lines)
        file.write("\n]}\n")
