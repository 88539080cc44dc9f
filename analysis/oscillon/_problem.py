"""The problem that a run worked on, as its compiled network stores it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._errors import TraceError
from ._store import File


@dataclass(frozen=True, eq=False)
class Cnf:
    """A formula as written. Literal `v` or `-v` belongs to node `v - 1`."""

    variables: int
    #: Clause i is `literals[clause_starts[i]:clause_starts[i + 1]]`.
    clause_starts: NDArray[np.int64]
    literals: NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Graph:
    """A graph to colour. Vertices are node ids."""

    vertices: int
    #: A row of two vertices for each edge, the lower one first.
    edges: NDArray[np.uint32]


@dataclass(frozen=True, eq=False)
class TableNetwork:
    """A network of user-defined nodes."""

    names: tuple[str, ...]
    type_names: tuple[str, ...]
    #: By node: an index into `type_names`.
    types: NDArray[np.uint32]
    #: A row of source node, output port, target node and input port for each connection.
    connections: NDArray[np.uint32]


@dataclass(frozen=True, eq=False)
class Tsp:
    """A symmetric travelling-salesman problem. Cities count from 0."""

    cities: int
    #: The whole matrix.
    distances: NDArray[np.uint32]
    #: A row of x and y for each city, to draw it at; None if the file gave none.
    places: NDArray[np.float64] | None


Problem = Cnf | Graph | TableNetwork | Tsp


def _stacked(file: File, table: str, *columns: str) -> NDArray[np.uint32]:
    rows = file.rows(f"{table}/{columns[0]}")
    return np.column_stack([file.read(f"{table}/{column}", rows) for column in columns])


def _read_tsp(file: File) -> Tsp:
    cities = file.integer("tsp_cities")
    below = file.read("tsp_pairs/distance", cities * (cities - 1) // 2)
    lower = np.zeros((cities, cities), np.uint32)
    lower[np.tri(cities, k=-1, dtype=np.bool_)] = below
    places = None
    if file.rows("tsp_places/x"):
        places = np.column_stack([file.read(f"tsp_places/{axis}", cities) for axis in "xy"])
    return Tsp(cities, lower + lower.T, places)


def _read_constraints(file: File, group: str) -> Cnf | Graph:
    if file.string("problem") == "graph":
        return Graph(file.integer("graph_vertices"), _stacked(file, group, "low", "high"))
    starts = np.append(0, np.cumsum(file.read(f"{group}/clause_length"), dtype=np.int64))
    return Cnf(file.integer("cnf_variables"), starts, file.read(f"{group}/literals", int(starts[-1])))


def read_additions(file: File) -> dict[int, Cnf | Graph]:
    cycles = file.read("added/cycle", file.integer("additions")).tolist()
    return {cycle: _read_constraints(file, f"addition_{index}") for index, cycle in enumerate(cycles)}


def read_fixed(file: File) -> dict[int, int]:
    if not (count := file.integer("fixed_variables")):
        return {}
    return dict(zip(file.read("fixed/variable", count).tolist(), file.read("fixed/value", count).tolist()))


def read_problem(file: File) -> Problem:
    kind = file.string("problem")
    if kind in ("cnf", "graph"):
        return _read_constraints(file, kind)
    if kind == "tsp":
        return _read_tsp(file)
    if kind == "table":
        names = file.names("table_nodes")
        types = file.read("table_nodes/type", len(names))
        connections = _stacked(file, "table_connections", "source", "output", "target", "input")
        return TableNetwork(names, file.names("table_types"), types, connections)
    raise TraceError(file.path, f"this package does not know problems of the kind {kind!r}")
