"""Problems as arrays: as traces give them, and as `solve` and `Simulation` take them."""

import itertools
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import (Labels, as_array, distinct_labels, frame_labels, ids_by_label, integers, matrix_entries,
                      narrowed, reals, square, whole)
from ._edge_lists import number_ends, pairs_and_weights
from ._errors import UserError


@dataclass(frozen=True, eq=False)
class Cnf:
    """A formula as written. Literal `v` or `-v` belongs to node `v - 1`."""

    variables: int
    #: Clause i is `literals[clause_starts[i]:clause_starts[i + 1]]`.
    clause_starts: NDArray[np.int64]
    literals: NDArray[np.int32]

    @classmethod
    def from_clauses(cls, clauses: Iterable[Iterable[int]], variables: int | None = None) -> "Cnf":
        """From lists of literals as in DIMACS, with no closing 0, or from an array with a row for each.

        `variables` is by default the highest that a clause names.
        """
        listed: Any
        if getattr(clauses, "ndim", None) == 2:
            table = as_array(clauses, "the clauses")
            lengths, listed = np.full(len(table), table.shape[1]), table.ravel()
        else:
            rows = [_literals_of(clause) for clause in (clauses if np.iterable(clauses) else [None])]
            lengths, listed = np.array([len(row) for row in rows], int), list(itertools.chain(*rows))
        literals = signed_literals(listed, "the literals")
        count = int(np.abs(literals).max(initial=0)) if variables is None else whole(variables, "variables")
        starts = np.append(0, np.cumsum(lengths, dtype=np.int64))
        return cls(count, starts, narrowed(literals, np.int32, "the literals"))


def _literals_of(clause: Any) -> list[Any]:
    if isinstance(clause, (Mapping, bytes)) or not np.iterable(clause):
        raise UserError("each clause must be a list of literals, as in [[1, -2], [2, 3]]")
    return list(clause)


def signed_literals(values: Any, what: str) -> NDArray[np.int64]:
    if (array := as_array(values, what)).dtype.kind == "b":
        raise UserError(f"{what} must be signed numbers, as in [1, -2], and not True or False")
    return integers(array, what)


def _unsigned(values: Any, what: str, columns: int | None = None) -> NDArray[np.uint32]:
    return narrowed(integers(values, what, columns), np.uint32, what)


@dataclass(frozen=True, eq=False)
class Graph:
    """A graph to colour, to cut or to find an independent set in. Vertices are node ids."""

    vertices: int
    #: A row of two vertices for each edge. In a trace's, the lower one is first.
    edges: NDArray[np.uint32]
    #: By edge. With them it poses Max-Cut, unless the options say otherwise.
    weights: NDArray[np.float64] | None = None
    #: By vertex: what its source calls it.
    labels: Labels | None = None
    #: What its file calls vertex 0, as a file for `fixed` must too.
    first_number: int = 0

    @classmethod
    def from_edges(cls, edges: Iterable[Sequence[Any]], vertices: int | None = None,
                   weights: ArrayLike | None = None, *, relabel: bool = False) -> "Graph":
        """From pairs of vertices, triples whose third is a weight, or a dictionary from pairs to weights.

        Whole numbers from 0 are vertex ids, and `vertices` may add isolated ones after the highest. Anything
        else is a label, as all are with `relabel`. Labels are numbered as they first appear.
        """
        pairs, by_edge = pairs_and_weights(edges, weights)
        ends, labels = number_ends(pairs, relabel)
        count = int(ends.max(initial=-1)) + 1 if vertices is None else whole(vertices, "vertices")
        if labels is not None and count != len(labels):
            raise UserError(f"the edges name {len(labels)} labels, so there cannot be {count} vertices")
        return cls(count, ends.astype(np.uint32), by_edge, labels)

    @classmethod
    def from_networkx(cls, graph: Any, weight: str | None = "weight") -> "Graph":
        """From a NetworkX graph, whose nodes become the labels, in their order.

        It has weights if any edge has that attribute, or if it is a multigraph. Edges without one weigh 1.
        """
        if not hasattr(graph, "is_multigraph"):
            raise UserError(f"a {type(graph).__name__} is no NetworkX graph")
        labels, edges = tuple(graph.nodes), list(graph.edges(data=True))
        ends = ids_by_label(labels, (end for edge in edges for end in edge[:2]), "the edges")
        has_weights = any(weight in data for _, _, data in edges)
        if edges and not has_weights and weight not in ("weight", None):
            raise UserError(f"no edge has the attribute {weight!r}")
        weights = reals([data.get(weight, 1) for _, _, data in edges], "the weights")
        pairs = np.array(ends, np.uint32).reshape(-1, 2)
        return cls(len(labels), pairs, weights if has_weights or graph.is_multigraph() else None, labels)

    @classmethod
    def from_matrix(cls, matrix: Any, labels: Iterable[Hashable] | None = None) -> "Graph":
        """From a symmetric or triangular adjacency matrix, dense or SciPy's, of 1s or of weights."""
        size, places, values, kept = matrix_entries(matrix, labels)
        is_below, is_above = places[:, 0] > places[:, 1], places[:, 0] < places[:, 1]
        if is_below.any() and is_above.any():
            turned = np.column_stack([places[is_below, ::-1], values[is_below]])
            upper = np.column_stack([places[is_above], values[is_above]])
            if not np.array_equal(np.unique(turned, axis=0), np.unique(upper, axis=0)):
                raise UserError("the matrix is neither symmetric nor triangular; add its transpose, "
                                "and halve that if they differ only by rounding")
            places, values = places[~is_below], values[~is_below]
        return cls(size, places.astype(np.uint32), values if (values != 1).any() else None, kept)


@dataclass(frozen=True, eq=False)
class TableNetwork:
    """A network of user-defined nodes."""

    names: tuple[str, ...]
    type_names: tuple[str, ...]
    #: By node: an index into `type_names`.
    types: NDArray[np.uint32]
    #: A row of source node, output port, target node and input port for each connection.
    connections: NDArray[np.uint32]
    #: By type, as in a network file: "next" and "emit", or "chip".
    tables: tuple[Mapping[str, Any], ...] = ()
    #: By node: its first state, from 1; its ticks a cycle; its first tick, in periods. NaN is drawn.
    states: NDArray[np.uint32] | None = None
    frequencies: NDArray[np.float64] | None = None
    phases: NDArray[np.float64] | None = None

    @classmethod
    def from_arrays(
        cls, tables: Mapping[str, Mapping[str, Any]], types: ArrayLike, connections: ArrayLike = (), *,
        states: ArrayLike = 1, frequencies: ArrayLike = math.nan, phases: ArrayLike = math.nan,
        names: Iterable[str] | None = None,
    ) -> "TableNetwork":
        """From the types' tables by name, each node's type, and the connections.

        A type is its name, or its place in `tables`. A connection is a row of source node, output port,
        target node and input port; nodes count from 0 and ports from 1. The other arrays are by node, and one
        number stands for all. Without `names`, a node's is its id.
        """
        if not isinstance(tables, Mapping):
            raise UserError('the tables must be a dictionary, as in {"NAME": {"next": ..., "emit": ...}}')
        if (listed := as_array(types, "the nodes' types")).dtype.kind in "UO" and listed.ndim == 1:
            listed = np.array(ids_by_label(tuple(tables), listed.tolist(), "the nodes' types"))
        type_ids = _unsigned(listed, "the nodes' types")

        def by_node(values: Any) -> Any:
            return np.full(len(type_ids), values) if np.isscalar(values) else values

        return cls(
            names=tuple(map(str, range(len(type_ids)) if names is None else names)),
            type_names=tuple(map(str, tables)),
            types=type_ids,
            connections=_unsigned(connections, "the connections", 4),
            tables=tuple(tables.values()),
            states=_unsigned(by_node(states), "the states"),
            frequencies=reals(by_node(frequencies), "the frequencies"),
            phases=reals(by_node(phases), "the phases"),
        )


@dataclass(frozen=True, eq=False)
class Tsp:
    """A symmetric travelling-salesman problem. Cities count from 0."""

    cities: int
    #: The whole matrix.
    distances: NDArray[np.uint32]
    #: A row of x and y for each city, to draw it at; None if the file gave none.
    places: NDArray[np.float64] | None
    labels: Labels | None = None

    @classmethod
    def from_matrix(cls, distances: Any, places: ArrayLike | None = None,
                    labels: Iterable[Hashable] | None = None) -> "Tsp":
        """From a symmetric matrix of whole distances. Its diagonal is not read."""
        labels = frame_labels(distances) if labels is None else labels
        matrix = square(distances, "the distances")
        np.fill_diagonal(matrix, 0)
        cities = len(matrix)
        return cls(cities, _unsigned(matrix, "the distances", cities),
                   None if places is None else reals(places, "the places", 2),
                   None if labels is None else distinct_labels(labels, cities))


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
    #: As for a Graph.
    labels: Labels | None = None
    first_number: int = 0

    def objective(self, values: ArrayLike) -> float:
        """Of a 0 or 1 for each variable. For a set, it is the vertices in it less the edges between them."""
        is_set = np.asarray(values) != 0
        if is_set.shape != (self.variables,):
            raise ValueError(f"the problem has {self.variables} variables, and each needs one value")
        low, high = is_set[self.pairs.T]
        earned = self.weights[low != high if self.kind == "maxcut" else low & high]
        return math.fsum(earned) + (int(is_set.sum()) if self.kind == "mis" else 0)


class Qubo(Quadratic):
    """A Quadratic of the kind "qubo"."""

    @classmethod
    def from_matrix(cls, matrix: Any, labels: Iterable[Hashable] | None = None, *,
                    maximize: bool = False) -> "Qubo":
        """For the value `x @ matrix @ x`, so both triangles count. The matrix may be dense or SciPy's.

        It may also be a dictionary from pairs of variables to weights, as `Graph.from_edges` takes pairs.
        """
        if isinstance(matrix, Mapping) and not hasattr(matrix, "tocoo"):
            given = None if labels is None else tuple(labels)
            pairs, weights = pairs_and_weights(matrix, None)
            places, kept = number_ends(pairs, given is not None, given and distinct_labels(given, len(given)))
            size = int(places.max(initial=-1)) + 1 if kept is None else len(kept)
            values = np.zeros(0) if weights is None else weights
        else:
            size, places, values, kept = matrix_entries(matrix, labels)
        lower_first = narrowed(np.sort(places, axis=1), np.uint32, "the matrix")
        return cls("qubo", size, lower_first, values, maximize, kept)


Problem = Cnf | Graph | Quadratic | TableNetwork | Tsp

#: By kind of a Quadratic.
OBJECTIVE_NAMES = {"maxcut": "Weight cut", "qubo": "Value", "mis": "Size of the set"}
