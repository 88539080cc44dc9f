"""The problem that a run worked on, as its compiled network stores it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Labels
from ._errors import TraceError
from ._problem import OBJECTIVE_NAMES, Cnf, Graph, Problem, Quadratic, Qubo, TableNetwork, Tsp
from ._store import File


def _stacked(file: File, table: str, *columns: str) -> NDArray[np.uint32]:
    rows = file.rows(f"{table}/{columns[0]}")
    return np.column_stack([file.read(f"{table}/{column}", rows) for column in columns])


def read_first_number(file: File) -> int:
    return file.integer("first_number") if file.has_attribute("first_number") else 1


def read_item_count(file: File) -> int:
    """Of its vertices, cities or variables. A network may have more variables than that."""
    attributes = {"graph": "graph_vertices", "tsp": "tsp_cities"}
    return file.integer(attributes.get(file.string("problem"), "variables"))


def has_labels(file: File) -> bool:
    return file.has_attribute("labelled_variables")


def _read_labels(file: File) -> tuple[str, ...] | None:
    if not has_labels(file):
        return None
    file.require_rows("labels/name_length", read_item_count(file))
    return file.names("labels")


def read_type_tables(file: File) -> tuple[dict[str, NDArray[Any]], ...]:
    """By type of user-defined node: "next" and "emit", with a row by input port and a column by state."""
    widths = file.read("table_types/states")
    entries = file.read("table_types/entries", len(widths))
    file.require(widths.all() and not (entries % widths).any(), "a type's table is ragged")
    ends, total = np.cumsum(entries, dtype=np.int64), int(entries.sum())
    nexts, emits = (np.split(file.read(f"table_types/{key}", total), ends) for key in ("next", "emit"))
    return tuple({"next": after.reshape(-1, width), "emit": emit.reshape(-1, width)}
                 for after, emit, width in zip(nexts, emits, widths))


def _read_table_network(file: File) -> TableNetwork:
    names, type_names = file.names("table_nodes"), file.names("table_types")
    file.require_rows("table_types/states", len(type_names))
    columns = ("type", "state", "frequency", "phase")
    types, states, frequencies, phases = (file.read(f"table_nodes/{name}", len(names)) for name in columns)
    connections = _stacked(file, "table_connections", "source", "output", "target", "input")
    tables = read_type_tables(file)
    return TableNetwork(names, type_names, types, connections, tables, states, frequencies, phases)


def _read_quadratic(file: File, kind: str) -> Quadratic:
    pairs = _stacked(file, kind, "low", "high")
    weights, is_maximized = file.read(f"{kind}/weight", len(pairs)), bool(file.integer("maximized"))
    make = Qubo if kind == "qubo" else Quadratic
    return make(kind, file.integer("variables"), pairs, weights, is_maximized,
                _read_labels(file), read_first_number(file))


def _read_tsp(file: File) -> Tsp:
    cities = file.integer("tsp_cities")
    below = file.read("tsp_pairs/distance", cities * (cities - 1) // 2)
    lower = np.zeros((cities, cities), np.uint32)
    lower[np.tri(cities, k=-1, dtype=np.bool_)] = below
    places = None
    if file.rows("tsp_places/x"):
        places = np.column_stack([file.read(f"tsp_places/{axis}", cities) for axis in "xy"])
    return Tsp(cities, lower + lower.T, places, _read_labels(file))


def _read_constraints(file: File, group: str, labels: Labels | None) -> Cnf | Graph:
    if file.string("problem") == "graph":
        edges = _stacked(file, group, "low", "high")
        return Graph(file.integer("graph_vertices"), edges, None, labels, read_first_number(file))
    starts = np.append(0, np.cumsum(file.read(f"{group}/clause_length"), dtype=np.int64))
    return Cnf(file.integer("cnf_variables"), starts, file.read(f"{group}/literals", int(starts[-1])))


def read_additions(file: File, labels: Labels | None) -> dict[int, Cnf | Graph]:
    cycles = file.read("added/cycle", file.integer("additions")).tolist()
    return {cycle: _read_constraints(file, f"addition_{index}", labels) for index, cycle in enumerate(cycles)}


def read_fixed(file: File) -> dict[int, int]:
    if not (count := file.integer("fixed_variables")):
        return {}
    return dict(zip(file.read("fixed/variable", count).tolist(), file.read("fixed/value", count).tolist()))


def read_cost_unit(file: File) -> float:
    if file.string("problem") not in OBJECTIVE_NAMES:
        return 1
    return float(f"{-1 if file.integer('maximized') else 1}e{-file.integer('cost_decimals')}")


def read_problem(file: File) -> Problem:
    kind = file.string("problem")
    if kind in ("cnf", "graph"):
        return _read_constraints(file, kind, _read_labels(file))
    if kind in OBJECTIVE_NAMES:
        return _read_quadratic(file, kind)
    if kind == "tsp":
        return _read_tsp(file)
    if kind == "table":
        return _read_table_network(file)
    raise TraceError(file.path, f"this package does not know problems of the kind {kind!r}")
