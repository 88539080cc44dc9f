"""A value change dump, as IEEE 1364 defines it, for GTKWave and other waveform viewers."""

import heapq
import re
from collections.abc import Iterable, Iterator
from operator import itemgetter
from pathlib import Path

from .._constraints import has_colours
from .._tables import Columns
from .._version import VERSION
from .selection import Selection

#: A time, and a line of the dump.
Lines = Iterator[tuple[int, str]]
# Each signal's identifier code is one of these letters, and for a node its id in hexadecimal.
_COST, _VALUE, _EVENT, _PORT = "!", "v", "e", "p"


def _escaped(name: str) -> str:
    """Viewers give a meaning to dots, brackets and more, so all else is written as in a URL."""
    return re.sub(r"^[0-9]|[^A-Za-z0-9_]", lambda found: "%" + found[0].encode().hex("%").upper(), name)


def _rows(chunks: Iterable[Columns]) -> Iterator[tuple[int, ...]]:
    return (row for columns in chunks for row in zip(*(column.tolist() for column in columns)))


class _Dump:
    def __init__(self, selection: Selection) -> None:
        self._selection, self._trace = selection, selection.trace
        self._costs = selection.costs()
        self._is_binary = self._trace.names is None and not has_colours(self._trace)

    def declarations(self) -> Iterator[str]:
        selection = self._selection
        yield f"$version oscillon {VERSION} $end\n"
        yield f"$comment A cycle is {self._trace.cycle_ps} ps. $end\n$timescale 1 ps $end\n"
        yield "$scope module oscillon $end\n"
        if self._costs is not None:
            yield f"$var integer 64 {_COST} cost $end\n"
        scopes = [("values", _VALUE, "wire 1" if self._is_binary else "integer 32", selection.variables)]
        if selection.has_events:
            scopes += [("events", _EVENT, "event 1", selection.nodes),
                       ("ports", _PORT, "integer 32", selection.nodes)]
        for scope, letter, kind, nodes in scopes:
            yield f"$scope module {scope} $end\n"
            for node in map(int, nodes):
                yield f"$var {kind} {letter}{node:x} {self._name(node)} $end\n"
            yield "$upscope $end\n"
        yield "$upscope $end\n$enddefinitions $end\n"

    def first_values(self) -> Iterator[str]:
        selection = self._selection
        yield f"#{selection.span_ps.start}\n$dumpvars\n"
        if self._costs is not None:
            yield f"bx {_COST}\n"
        yield from map(self._value, selection.variables.tolist(), selection.first_values().tolist())
        if selection.has_events:
            yield from (f"bx {_PORT}{node:x}\n" for node in map(int, selection.nodes))
        yield "$end\n"

    def changes(self) -> Iterator[str]:
        selection = self._selection
        tables: list[Lines] = [
            ((time_ps, self._value(node, value)) for time_ps, node, value in _rows(selection.rows("values"))),
            ((time_ps, f"b{cost % 2**64:b} {_COST}\n") for time_ps, cost in _rows(self._costs or ()))]
        if selection.has_events:
            tables.append((time_ps, f"1{_EVENT}{node:x}\nb{port:b} {_PORT}{node:x}\n")
                          for time_ps, node, port in _rows(selection.rows("events")))
        now_ps = selection.span_ps.start
        for time_ps, line in heapq.merge(*tables, key=itemgetter(0)):
            yield line if time_ps == now_ps else f"#{time_ps}\n{line}"
            now_ps = time_ps
        if selection.span_ps:
            yield f"#{selection.span_ps.stop}\n"

    def _name(self, node: int) -> str:
        """A label's own hyphens are escaped, so these cannot make one node's name another's."""
        if not (words := self._trace._naming.words(node)):
            return f"n{node}"
        return "-".join(map(_escaped, words)) or "-"

    def _value(self, node: int, value: int) -> str:
        return f"{value}{_VALUE}{node:x}\n" if self._is_binary else f"b{value:b} {_VALUE}{node:x}\n"


def write(selection: Selection, path: Path) -> None:
    dump = _Dump(selection)
    with path.open("w", encoding="ascii") as file:
        for lines in (dump.declarations(), dump.first_values(), dump.changes()):
            file.writelines(lines)
