"""The problem that a run worked on, as its compiled network stores it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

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


@dataclass(frozen=True, eq=False)
class Quadratic:
    """A Max-Cut problem, a QUBO or an independent-set problem. Variables are node ids."""

    #: "maxcut", "qubo" or "mis".
    kind: str
    variables: int
    #: A row of two variables for each weight, the lower one first. Those of a QUBO may be the same.
    pairs: NDArray[np.uint32]
    #: For an independent set, -1 on each edge.
    weights: NDArray[np.float64]
    is_maximized: bool

    def objective(self, values: ArrayLike) -> float:
        """Of a 0 or 1 for each variable. For a set, it is the vertices in it less the edges between them."""
        is_set = np.asarray(values) != 0
        if is_set.shape != (self.variables,):
            raise ValueError(f"the problem has {self.variables} variables, and each needs one value")
        low, high = is_set[self.pairs.T]
        earned = self.weights[low != high if self.kind == "maxcut" else low & high]
        return math.fsum(earned) + (int(is_set.sum()) if self.kind == "mis" else 0)


Problem = Cnf | Graph | Quadratic | TableNetwork | Tsp

#: By kind of a Quadratic.
OBJECTIVE_NAMES = {"maxcut": "Weight cut", "qubo": "Value", "mis": "Size of the set"}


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
        return Quadratic(kind, file.integer("variables"), pairs, file.read(f"{kind}/weight", len(pairs)),
                         bool(file.integer("maximized")))
    if kind == "tsp":
        return _read_tsp(file)
    if kind == "table":
        names = file.names("table_nodes")
        types = file.read("table_nodes/type", len(names))
        connections = _stacked(file, "table_connections", "source", "output", "target", "input")
        return TableNetwork(names, file.names("table_types"), types, connections)
    raise TraceError(file.path, f"this package does not know problems of the kind {kind!r}")
