"""From a problem and keyword options to a request of the engine, through its own table of options."""

import difflib
import functools
import os
import zlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ._arrays import LabelIndex, ids_by_label, integers, reals, whole
from ._errors import UserError
from ._holding import digest, hold, implied_options, label_texts
from ._layout import layout_of
from ._native import engine
from ._problem import Cnf, Graph, Problem, Quadratic, TableNetwork, Tsp, signed_literals
from ._toml import toml_text, toml_value

AnyPath = str | os.PathLike[str]
_PATH = (str, os.PathLike)
#: More than any label has that is a number.
_ID_DIGITS = 40
_PROBLEM = (Cnf, Graph, Quadratic, TableNetwork, Tsp)


@functools.cache
def _table() -> dict[str, tuple[str, str, bool]]:
    """By keyword: the option's name, the form of its value, and whether it repeats."""
    return {name.replace("-", "_"): (name, form, repeats) for name, form, repeats in engine.options()}


def _word(value: Any, keyword: str) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, _PATH):
        return str(os.fspath(value))
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        raise UserError(f"{keyword} takes a number or text, not {value!r}")
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2e19
    return str(int(value) if is_whole else value)


def _settings(table: Mapping[Any, Any], keyword: str, prefix: str = "") -> Iterator[str]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _settings(value, keyword, f"{prefix}{key}.")
        elif value is not None:
            is_list = isinstance(value, (list, tuple, np.ndarray))
            yield f"{prefix}{key}={toml_value(value) if is_list else _word(value, keyword)}"


class Order:
    """`native` is for the engine. `words` are equal on ranks that ask for the same."""

    def __init__(self, source: Problem | AnyPath, options: Mapping[str, Any]) -> None:
        self.native = engine.Order()
        self._source, self._options = source, options
        self._taken: list[tuple[str, bytes]] = []
        if isinstance(source, _PATH):
            self.native.name_input(file_name(source))
        elif isinstance(source, _PROBLEM):
            self.native.name_input(b"the problem")
            hold(self.native, "the problem", source)
        else:
            raise UserError(f"a problem must be a file's name, or a Cnf, Graph, Qubo, Tsp or TableNetwork, "
                            f"not {type(source)}; make one with Cnf.from_clauses, "
                            "Graph.from_networkx or the like")
        given = {keyword: value for keyword, value in options.items()
                 if value is not None or keyword not in _table()}
        for keyword, value in sorted({**implied_options(source), **given}.items()):
            self._take(keyword, value)

    def words(self, call: str) -> bytes:
        source = self._source
        return ascii((call, file_name(source) if isinstance(source, _PATH) else digest(source),
                      self._taken)).encode()

    def _take(self, keyword: str, value: Any) -> None:
        if keyword not in _table():
            hint = "".join(f"; did you mean {near}?"
                           for near in difflib.get_close_matches(keyword, _table(), 1))
            raise UserError(f"there is no option {keyword} here{hint}")
        name, form, repeats = _table()[keyword]
        if not form:
            words = [""] if flag(value, keyword) else []
        elif form == "yes|no" and isinstance(value, (bool, np.bool_)):
            words = ["yes" if value else "no"]
        elif isinstance(value, _PATH) or not isinstance(value, Iterable):
            words = [_word(value, keyword)]
        elif form.endswith("=VALUE") and isinstance(value, Mapping):
            words = list(_settings(value, keyword))
        elif name == "add" and isinstance(value, Mapping):
            words = [f"{_word(cycle, keyword)}:{self._addition(added)}" for cycle, added in value.items()]
        elif repeats:
            words = [_word(each, keyword) for each in value]
        elif form == "LIST":
            words = [self._node_list(keyword, value)]
        else:
            words = [self._hold_text(keyword, self._file_text(keyword, value))]
        for word in map(os.fsencode, words):
            self.native.take(name, word)
            self._taken.append((name, word))

    def _node_list(self, keyword: str, nodes: Any) -> str:
        words = sorted(_word(each, keyword) for each in self._label_index().node_ids(nodes))
        # The engine would take a plain id for a label that is spelled the same.
        has_labels = getattr(self._source, "labels", None) is not None
        return ",".join(word.zfill(_ID_DIGITS) if has_labels else word for word in words)

    def _label_index(self) -> LabelIndex:
        labels = label_texts(getattr(self._source, "labels", None)) or []
        system = "tsp" if isinstance(self._source, Tsp) else str(self._options.get("system"))
        # The engine refuses a wrong number of colours in its own words.
        colours = str(self._options.get("colors")).removesuffix(".0")
        return LabelIndex(labels, layout_of(system, len(labels), int(colours) if colours.isdecimal() else 0))

    def _hold_text(self, keyword: str, text: str) -> str:
        # A checkpoint keeps the name, and so tells other values from these.
        name = f"<{keyword} {zlib.crc32(text.encode()):08x}>"
        self.native.hold_text(name, text)
        return name

    def _file_text(self, keyword: str, value: Any) -> str:
        if keyword == "fabric" and isinstance(value, Mapping):
            return toml_text(value)
        if keyword == "fixed":
            return self._fixed_text(value)
        if keyword == "init" and (isinstance(value, Mapping) or hasattr(value, "iloc")):
            value = self._in_order(dict(value))
        if keyword not in ("frequencies", "init", "placement"):
            raise UserError(f"{keyword} takes one number or text, not a {type(value).__name__}")
        numbers = reals(value, keyword) if keyword == "frequencies" else integers(value, keyword)
        return "\n".join(map(repr, numbers.tolist()))

    def _in_order(self, by_vertex: dict[Any, Any]) -> list[Any]:
        ids = self._vertex_ids(by_vertex, "init")
        if not isinstance(self._source, (Graph, Quadratic)) or sorted(ids) != list(range(len(ids))):
            raise UserError("init takes a sequence, or for a Graph or a Qubo a dictionary with every vertex")
        return [value for _, value in sorted(zip(ids, by_vertex.values()))]

    def _fixed_text(self, fixed: Any) -> str:
        problem = self._source
        if isinstance(problem, (Graph, Quadratic)) and isinstance(fixed, Mapping):
            ids = self._vertex_ids(fixed.keys(), "fixed")
            values = integers(list(fixed.values()), "the values of fixed").tolist()
            return "\n".join(f"{vertex + problem.first_number} {value}" for vertex, value in zip(ids, values))
        if isinstance(problem, Cnf) and not isinstance(fixed, Mapping):
            literals = signed_literals(sorted(fixed) if isinstance(fixed, set) else fixed, "fixed")
            if not literals.all():
                raise UserError("fixed: 0 is no literal; give signed literals, as in [1, -2]")
            return " ".join(map(str, literals.tolist()))
        raise UserError("fixed takes a file, or else a list of literals for a Cnf, and a dictionary from "
                        "vertices to values for a Graph or a Qubo")

    def _vertex_ids(self, vertices: Iterable[Any], what: str) -> list[int]:
        labels = getattr(self._source, "labels", None)
        if labels is None:
            return [whole(each, what) for each in vertices]
        return ids_by_label(labels, vertices, what)

    def _addition(self, added: Any) -> str:
        if isinstance(added, _PATH):
            return _word(added, "add")
        if not isinstance(added, _PROBLEM) and isinstance(self._source, (Cnf, Graph)):
            added = Cnf.from_clauses(added) if isinstance(self._source, Cnf) else Graph.from_edges(added)
        if not isinstance(added, _PROBLEM):
            raise UserError("add takes files or problems, and beside a Cnf or a Graph also lists")
        if isinstance(added, Graph) and isinstance(self._source, Graph):
            ends = integers(added.edges, "the edges", 2).ravel().tolist()
            ids = self._vertex_ids(ends if added.labels is None else [added.labels[end] for end in ends],
                                   "add")
            added = Graph(self._source.vertices, np.reshape(ids, (-1, 2)), added.weights)
        name = f"<add {digest(added)[:8]}>"
        hold(self.native, name, added)
        return name


def file_name(path: AnyPath) -> bytes:
    if not isinstance(path, _PATH) or not (name := os.fsencode(path)) or b"\0" in name:
        raise UserError(f"{path!r} is not the name of a file")
    return name


def flag(value: Any, keyword: str) -> bool:
    if value is not None and not isinstance(value, (bool, np.bool_)):
        raise UserError(f"{keyword} must be True or False, not {value!r}")
    return bool(value)
