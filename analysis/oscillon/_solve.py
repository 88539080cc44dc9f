"""A problem from its file to its result, each in one call."""

from pathlib import Path
from typing import Any

import h5py  # type: ignore[import]

from ._caller import Caller, Progress, result_or_raise
from ._errors import TraceError, UserError
from ._native import engine
from ._order import AnyPath, Order, file_name
from ._problem import Cnf, Graph, Problem, Quadratic, Qubo, TableNetwork, Tsp
from ._store import File
from ._stored_problem import read_problem

_READING_OPTIONS = {"format", "problem", "header", "relabel", "drop_self_loops", "maximize"}


def solve(problem: Problem | AnyPath, /, *, progress: Progress = False, quiet: bool = False,
          no_mpi: bool = False,
          output: AnyPath | None = None, **options: Any) -> dict[str, Any]:
    """Runs a problem to its end, and returns the result as `oscillon solve --json` prints it.

    The problem may also be the name of a file, compiled or not. The options are those of `oscillon solve
    --help`, with `_` for `-`, as in `solve(graph, colors=4, seed=7, tile_size=64)`. Those that name a file
    also take its content: `fabric` as a dictionary, `init`, `frequencies` and `placement` as sequences,
    `fixed` as literals or as `{vertex: value}`, and `add` as `{cycle: clauses or edges}`. `param` and
    `fabric_param` are dictionaries.

    A mistake raises UserError. Ctrl-C stops the run in order, and its KeyboardInterrupt has the `result`.
    Under mpirun, all ranks make the same call and get the same result.
    """
    order = Order(problem, options)
    caller = Caller(progress, quiet, no_mpi)
    name = b"" if output is None else file_name(output)
    with caller.showing():
        words = b"" if caller.is_alone else order.words("solve") + name
        return result_or_raise(*caller.native.solve(words, order.native, name))


def _read_compiled(path: Path, options: dict[str, Any]) -> Problem:
    if any(options.values()):
        raise UserError(f"{path}: this is compiled, so its problem is posed already; leave the options out")
    try:
        with File(path, "oscillon network") as file:
            return read_problem(file)
    except TraceError as error:
        raise UserError(str(error)) from None


def read(path: AnyPath, /, *, progress: Progress = False, quiet: bool = False, **options: Any) -> Problem:
    """Reads any file that `oscillon solve` or `oscillon run` takes, with the same checks.

    The options are those that say how to read it: `format`, `problem`, `header`, `relabel`,
    `drop_self_loops` and `maximize`. A graph stays a Graph unless `problem` is given, and one with weights
    then poses Max-Cut by default.
    """
    for keyword in options.keys() - _READING_OPTIONS:
        raise UserError(f"read takes only {', '.join(sorted(_READING_OPTIONS))}; give {keyword} to solve")
    file_name(path)
    if h5py.is_hdf5(path):
        return _read_compiled(Path(path), options)
    caller = Caller(progress, quiet, no_mpi=True)
    with caller.showing():
        members = caller.native.read(Order(path, options).native)
    kind, first = members.pop("kind"), members.pop("first_number")
    if kind == "maxcut" and options.get("problem") is None:
        return Graph(members["variables"], members["pairs"], members["weights"], members.get("labels"), first)
    if kind == "graph":
        return Graph(**members, first_number=first)
    if kind in ("maxcut", "mis", "qubo"):
        return (Qubo if kind == "qubo" else Quadratic)(kind, **members, first_number=first)
    problem: Problem = {"cnf": Cnf, "table": TableNetwork, "tsp": Tsp}[kind](**members)
    return problem


def systems() -> dict[str, dict[str, Any]]:
    """By name: what each system `takes`, its `summary`, and the defaults of its `param`."""
    return engine.systems()
