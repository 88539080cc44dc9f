"""Hands a problem's arrays to the engine."""

import dataclasses
import hashlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._arrays import integers, reals, whole
from ._errors import UserError
from ._native import engine
from ._problem import Cnf, Graph, Problem, Quadratic, TableNetwork, Tsp
from ._toml import toml_text


def label_texts(labels: Sequence[Any] | None) -> list[str] | None:
    """As a result shows them."""
    return None if labels is None else [str(label).encode(errors="replace").decode() for label in labels]


def digest(problem: Problem) -> str:
    """Tells one problem from another."""
    hashed = hashlib.sha256()
    for field in dataclasses.fields(problem):
        value = getattr(problem, field.name)
        if field.name == "tables":
            value = toml_text(dict(enumerate(value)))
        elif field.name == "labels":
            # Others may show an address.
            value = [label for label in value or () if isinstance(label, (str, int, tuple))]
        hashed.update(value.tobytes() if isinstance(value, np.ndarray) else ascii(value).encode())
    return hashed.hexdigest()


def implied_options(problem: object) -> dict[str, Any]:
    """Those that the command line would need for the problem's file."""
    if not isinstance(problem, Quadratic):
        return {}
    return {"maximize": bool(problem.is_maximized)} if problem.kind == "qubo" else {"problem": problem.kind}


def hold(order: "engine.Order", name: str, problem: Problem) -> None:
    first = 1 if isinstance(problem, (Cnf, Tsp)) else getattr(problem, "first_number", 0)
    if first not in (0, 1):
        raise UserError(f"first_number must be 0 or 1, not {first!r}")
    naming = engine.Naming(name, first, label_texts(getattr(problem, "labels", None)))
    if isinstance(problem, Cnf):
        order.hold_formula(naming, whole(problem.variables, "variables"),
                           integers(problem.clause_starts, "the clauses' starts"),
                           integers(problem.literals, "the literals"))
    elif isinstance(problem, Graph):
        order.hold_graph(naming, whole(problem.vertices, "vertices"), integers(problem.edges, "the edges", 2),
                         None if problem.weights is None else reals(problem.weights, "the weights"))
    elif isinstance(problem, Quadratic):
        count, pairs = whole(problem.variables, "variables"), integers(problem.pairs, "the pairs", 2)
        weights = reals(problem.weights, "the weights")
        if problem.kind == "qubo":
            order.hold_qubo(naming, count, pairs, weights)
        else:
            order.hold_graph(naming, count, pairs, weights if problem.kind == "maxcut" else None)
    elif isinstance(problem, Tsp):
        cities = whole(problem.cities, "cities")
        order.hold_cities(naming, cities, integers(problem.distances, "the distances", cities),
                          reals(() if problem.places is None else problem.places, "the places", 2))
    else:
        _hold_table_network(order, naming, problem)


def _hold_table_network(order: "engine.Order", naming: "engine.Naming", network: TableNetwork) -> None:
    def or_usual(values: Any, usual: float) -> Any:
        return np.full(len(network.types), usual) if values is None else values

    order.hold_table_network(
        naming, toml_text(dict(zip(network.type_names, network.tables))), network.type_names, network.names,
        integers(network.types, "the nodes' types"), integers(or_usual(network.states, 1), "the states"),
        reals(or_usual(network.frequencies, np.nan), "the frequencies"),
        reals(or_usual(network.phases, np.nan), "the phases"),
        integers(network.connections, "the connections", 4))
