"""The problem that a run worked on, as its compiled network stores it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import TraceError
from ._problem import OBJECTIVE_NAMES, Cnf, Graph, Problem, Quadratic, Qubo, TableNetwork, Tsp
from ._store import File


def _stacked(file: File, table: str, *columns: str) -> NDArray[np.uint32]:
    rows = file.rows(f"{table}/{columns[0]}")
    return np.column_stack([file.read(f"{table}/{column}", rows) for column in columns])


def _read_labels(file: File) -> tuple[str, ...] | None:
    return file.names("labels") if file.has_attribute("labelled_variables") else None


def _read_naming(file: File) -> dict[str, Any]:
    first = file.integer("first_number") if file.has_attribute("first_number") else 1
    return {"labels": _read_labels(file), "first_number": first}


def _read_table_network(file: File) -> TableNetwork:
    names = file.names("table_nodes")
    types, states, frequencies, phases = (file.read(f"table_nodes/{column}", len(names))
                                          for column in ("type", "state", "frequency", "phase"))
    connections = _stacked(file, "table_connections", "source", "output", "target", "input")
    type_names = file.names("table_types")
    widths, entries = (file.read(f"table_types/{column}", len(type_names))
                       for column in ("states", "entries"))
    file.require(widths.all() and not (entries % widths).any(), "a type's table is ragged")
    ends = np.cumsum(entries, dtype=np.int64)
    columns = {key: np.split(file.read(f"table_types/{key}", int(entries.sum())), ends)
               for key in ("next", "emit")}
    tables = tuple({key: parts[index].reshape(-1, width) for key, parts in columns.items()}
                   for index, width in enumerate(widths))
    return TableNetwork(names, type_names, types, connections, tables, states, frequencies, phases)


def _read_tsp(file: File) -> Tsp:
    cities = file.integer("tsp_cities")
    below = file.read("tsp_pairs/distance", cities * (cities - 1) // 2)
    lower = np.zeros((cities, cities), np.uint32)
    lower[np.tri(cities, k=-1, dtype=np.bool_)] = below
    places = None
    if file.rows("tsp_places/x"):
        places = np.column_stack([file.read(f"tsp_places/{axis}", cities) for axis in "xy"])
    return Tsp(cities, lower + lower.T, places, _read_labels(file))


def _read_constraints(file: File, group: str) -> Cnf | Graph:
    if file.string("problem") == "graph":
        return Graph(file.integer("graph_vertices"), _stacked(file, group, "low", "high"),
                     **_read_naming(file))
    starts = np.append(0, np.cumsum(file.read(f"{group}/clause_length"), dtype=np.int64))
    return Cnf(file.integer("cnf_variables"), starts, file.read(f"{group}/literals", int(starts[-1])))


def read_additions(file: File) -> dict[int, Cnf | Graph]:
    cycles = file.read("added/cycle", file.integer("additions")).tolist()
    return {cycle: _read_constraints(file, f"addition_{index}") for index, cycle in enumerate(cycles)}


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
        return _read_constraints(file, kind)
    if kind in OBJECTIVE_NAMES:
        pairs = _stacked(file, kind, "low", "high")
        return (Qubo if kind == "qubo" else Quadratic)(
            kind, file.integer("variables"), pairs, file.read(f"{kind}/weight", len(pairs)),
            bool(file.integer("maximized")), **_read_naming(file))
    if kind == "tsp":
        return _read_tsp(file)
    if kind == "table":
        return _read_table_network(file)
    raise TraceError(file.path, f"this package does not know problems of the kind {kind!r}")
