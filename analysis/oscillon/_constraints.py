"""The clauses or edges whose violations a run's cost counts, and the nodes that stand for them."""

import operator
from collections.abc import Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ._layout import SAT_LAYERS
from ._problem import Cnf, Graph
from ._trace import Trace

_MOST_LITERALS_SHOWN = 12


def encoded_colours(trace: Trace) -> int:
    """How many variables stand for each vertex, if a SAT system runs on a graph. Otherwise 0."""
    is_encoded = trace._problem_kind == "graph" and trace.options["system"] in SAT_LAYERS
    return int(trace.options["colors"]) if is_encoded else 0


def has_colours(trace: Trace) -> bool:
    """Whether the values are colours."""
    return trace._problem_kind == "graph" and not encoded_colours(trace)


def value_name(trace: Trace, value: int) -> str:
    if has_colours(trace):
        return f"colour {value + 1}"
    return str(value != 0).lower() if trace._problem_kind in ("cnf", "graph") else str(value)


def _encoded(graph: Graph, colors: int) -> Cnf:
    """The formula that a SAT system runs on in place of a graph."""
    some_colour = np.arange(1, graph.vertices * colors + 1)
    not_both = -(graph.edges[:, np.newaxis].astype(np.int64) * colors + np.arange(1, colors + 1)[:, None])
    lengths = np.repeat([0, colors, 2], [1, graph.vertices, len(graph.edges) * colors])
    return Cnf(len(some_colour), np.cumsum(lengths), np.append(some_colour, not_both).astype(np.int32))


def _signed(piece: Cnf | Graph) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """The lengths and literals of clauses. An edge is written as its low end and its negated high end."""
    if isinstance(piece, Cnf):
        return np.diff(piece.clause_starts), piece.literals
    return np.full(len(piece.edges), 2), ((piece.edges + 1) * [1, -1]).astype(np.int32).ravel()


class Constraints:
    """The problem's clauses or edges as written, then those of each addition, numbered from 0.

    For a graph that was encoded as a formula, they are that formula's clauses. Other problems than
    formulas and colourings have none.
    """

    def __init__(self, trace: Trace) -> None:
        problem, system = trace.problem, trace.options["system"]
        self._variable_count = trace.variable_count
        self._colors = encoded_colours(trace)
        if isinstance(problem, Graph) and self._colors:
            problem = _encoded(problem, self._colors)
        self._fixed = trace.fixed
        self._naming = trace._naming
        if self._colors:
            self._fixed = {vertex * self._colors + colour: int(colour == own)
                           for vertex, own in trace.fixed.items() for colour in range(self._colors)}
        #: "clause" or "edge".
        self.noun = "edge" if isinstance(problem, Graph) else "clause"
        pieces: Sequence[Cnf | Graph] = [Graph(0, np.empty((0, 2), np.uint32))]
        if isinstance(problem, (Cnf, Graph)):
            pieces = [problem, *trace.additions.values()]
        lengths, literals = zip(*map(_signed, pieces))
        self._starts: NDArray[np.int64] = np.cumsum(np.concatenate(([0], *lengths)))
        self._literals: NDArray[np.int32] = np.concatenate(literals)
        self._piece_ends = np.cumsum([len(each) for each in lengths])
        self._piece_cycles = np.array([0, *trace.additions], np.int64)
        # A user's system numbers its nodes as it likes.
        layers = SAT_LAYERS.get(system)
        self._first_node = None if layers is None else len(layers) * trace.variable_count

    def __len__(self) -> int:
        return len(self._starts) - 1

    def variables(self, constraint: int) -> NDArray[np.int64]:
        """The node ids of its variables, each once, in the order written."""
        nodes = np.abs(self._literals_of(constraint)) - 1
        return np.array(list(dict.fromkeys(nodes.tolist())), np.int64)

    def holding(self, variable: int) -> NDArray[np.int64]:
        """The constraints that hold this node, in rising order. Other nodes than variables have none."""
        if not 0 <= variable < self._variable_count:
            return np.empty(0, np.int64)
        starts, uses = self._uses
        return np.array(np.unique(uses[starts[variable]:starts[variable + 1]] >> 1))

    def of_node(self, node: int) -> int | None:
        """The constraint that a clause node stands for."""
        if self._first_node is None or not 0 <= node - self._first_node < len(self._with_nodes):
            return None
        return int(self._with_nodes[node - self._first_node])

    def node_of(self, constraint: int) -> int | None:
        """None for an edge, an empty clause, a tautology, a clause that fixed values settle, and any clause
        of a user's system."""
        self._require(constraint)
        if self._first_node is None:
            return None
        node = self._first_node + int(np.searchsorted(self._with_nodes, constraint))
        return node if self.of_node(node) == constraint else None

    def describe(self, constraint: int) -> str:
        """Its number, and its literals or vertices as the input calls them."""
        literals = self._literals_of(constraint).tolist()
        vertices = [self._naming.quoted((abs(each) - 1) // (self._colors or 1)) for each in literals[:2]]
        if self.noun == "edge":
            text = f"vertices {vertices[0]} and {vertices[1]}"
        elif self._colors:
            text = (f"vertex {vertices[0]} has a colour" if literals[0] > 0 else
                    f"vertices {vertices[0]} and {vertices[1]} do not both have colour "
                    f"{(-literals[0] - 1) % self._colors + 1}")
        else:
            text = " ".join(map(str, literals[:_MOST_LITERALS_SHOWN])) or "empty"
            if len(literals) > _MOST_LITERALS_SHOWN:
                text += f" and {len(literals) - _MOST_LITERALS_SHOWN:,} more"
        piece = self._pieces(constraint)
        added = f", added at cycle {self._piece_cycles[piece]}" if piece else ""
        return f"{self.noun} {constraint} ({text}{added})"

    def _require(self, constraint: int) -> None:
        if not 0 <= operator.index(constraint) < len(self):
            raise ValueError(f"there is no constraint {constraint}: the problem has {len(self)}, from 0")

    def _literals_of(self, constraint: int) -> NDArray[np.int32]:
        self._require(constraint)
        return self._literals[self._starts[constraint]:self._starts[constraint + 1]]

    def _pieces(self, constraints: int | NDArray[np.int64]) -> Any:
        return np.searchsorted(self._piece_ends, constraints, "right")

    def _first_cycles(self, constraints: NDArray[np.int64]) -> NDArray[np.int64]:
        """From when each is in force."""
        return np.asarray(self._piece_cycles[self._pieces(constraints)])

    def _owners(self) -> NDArray[np.int64]:
        """By literal: its constraint."""
        return np.repeat(np.arange(len(self)), np.diff(self._starts))

    def _terms(self, literals: NDArray[np.int32], values: NDArray[np.int64]) -> NDArray[np.int64]:
        """What each literal adds to its constraint's slack, given its variable's value.

        The slack is a clause's true literals, or the difference of an edge's colours. 0 is violated. Either
        is a signed sum of values, so a change of a variable moves it by a signed step.
        """
        terms = values * np.sign(literals)
        return np.asarray(terms + (literals < 0) if self.noun == "clause" else terms)

    def _slack(self, values: NDArray[np.int64]) -> NDArray[np.int64]:
        """By constraint."""
        terms = self._terms(self._literals, values[np.abs(self._literals) - 1])
        return np.diff(np.append(0, np.cumsum(terms))[self._starts])

    @cached_property
    def _uses(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Rows by variable, as starts and items. An item is twice a constraint, plus 1 if it is negated."""
        variables = np.abs(self._literals).astype(np.int64) - 1
        starts = np.append(0, np.cumsum(np.bincount(variables, minlength=self._variable_count)))
        # Sorting packed keys is several times as fast as sorting by index.
        bits = len(self).bit_length() + 1
        keys = variables << bits | self._owners() << 1 | (self._literals < 0)
        keys.sort()
        return starts, keys & (1 << bits) - 1

    @cached_property
    def _with_nodes(self) -> NDArray[np.int64]:
        """The clauses that are neither tautologies nor met by a fixed value, and have a free literal."""
        starts, uses = self._uses
        variables = np.repeat(np.arange(self._variable_count), np.diff(starts))
        opposed = ((uses[1:] ^ uses[:-1]) == 1) & (variables[1:] == variables[:-1])
        fixed = np.full(self._variable_count, -1, np.int8)
        fixed[list(self._fixed)] = list(self._fixed.values())
        has_node = np.zeros(len(self), np.bool_)
        has_node[uses[fixed[variables] < 0] >> 1] = True
        has_node[uses[fixed[variables] == 1 - (uses & 1)] >> 1] = False
        has_node[uses[1:][opposed] >> 1] = False
        return np.flatnonzero(has_node)


_CACHE: "WeakKeyDictionary[Trace, Constraints]" = WeakKeyDictionary()


def constraints_of(trace: Trace) -> Constraints:
    """The constraints by which `violations` and `explain` number their answers. They are read once."""
    if trace not in _CACHE:
        _CACHE[trace] = Constraints(trace)
    return _CACHE[trace]
