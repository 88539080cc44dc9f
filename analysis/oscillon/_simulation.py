"""A run that is stepped, inspected and poked from Python."""

import os
import weakref
from collections.abc import Hashable, Iterable
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from . import _caller
from ._arrays import LabelIndex, whole
from ._caller import Caller, Progress, result_or_raise
from ._errors import UserError
from ._native import engine
from ._order import AnyPath, Order, file_name
from ._problem import Problem


def _anchored(value: Any) -> Any:
    """So that a later change of the working folder does not move it."""
    is_path = isinstance(value, (str, os.PathLike)) and os.fspath(value) not in ("", "-")
    return os.path.join(os.getcwd(), value) if is_path else value


class Simulation:
    """A problem's network, placed and ready at cycle 0. It takes what `solve` does, on an exact engine.

    However it is stepped, it gives the result of one unbroken run. Under mpirun, all ranks call each method
    together; the properties need no other rank. Its trace and its `checkpoint` folder are brought up to date
    by `result()`, and when it is closed, dropped, or left by a `with` block.
    """

    def __init__(self, problem: Problem | AnyPath, /, *, progress: Progress = False, quiet: bool = False,
                 no_mpi: bool = False, **options: Any) -> None:
        self._open(problem, False, options, Caller(progress, quiet, no_mpi))

    def _open(self, source: Problem | AnyPath, resumes: bool, options: dict[str, Any],
              caller: Caller) -> None:
        folders = {keyword: _anchored(options.get(keyword)) for keyword in ("trace", "checkpoint")}
        order = Order(_anchored(source), {**options, **folders})
        with caller.showing():
            words = b"" if caller.is_alone else order.words("resume" if resumes else "start")
            self._session = engine.Session(caller.native, words, order.native, resumes)
        self._line = caller.line
        self._labels: LabelIndex | None = None
        self._ids: dict[str, int] | None = None
        _caller.keep_open(self._session)
        weakref.finalize(self, _caller.close_dropped, self._session, caller.is_alone,
                         os.getpid()).atexit = False

    def run(self, cycles: int | None = None) -> "Simulation":
        """Runs so many more cycles, or without a number up to the option `cycles`, and returns itself.

        It stops sooner once it is settled, or when this call has used up `time_limit`. Ctrl-C stops it at the
        end of a cycle, from which it can go on.
        """
        if cycles is not None and (cycles := whole(cycles, "cycles")) < 0:
            raise UserError(f"a run cannot go back by {-cycles} cycles")
        try:
            self._session.advance(cycles)
        finally:
            self._line.clear()
        return self

    @property
    def cycle(self) -> int:
        """How many cycles have run, counted from 0 also after a resume."""
        return self._session.cycle()

    @property
    def is_settled(self) -> bool:
        """Whether it has its answer, and so runs no further."""
        return self._session.is_settled()

    @property
    def cost(self) -> int | None:
        """That of `values`, in a result's units. For a tour, the best length; for tables, None."""
        return self._session.cost()

    @property
    def values(self) -> NDArray[np.uint32]:
        """A copy of the variables' values now, or when it was settled.

        They are as traces store them: 0 or 1, a colour from 0, or the port last emitted on.
        """
        return self._session.values()

    def inject(self, nodes: Iterable[Hashable] | Hashable, port: int) -> None:
        """Gives each of these nodes one event on that input, at the start of the next cycle.

        They go by their names or labels, or by their ids unless the labels are whole numbers.
        """
        if self._labels is None:
            self._labels = LabelIndex(self._session.names(True))
        ids = {self._id_of(node) for node in self._labels.node_ids(nodes)}
        self._session.inject(sorted(ids), whole(port, "port"))

    def _id_of(self, node: Any) -> int:
        if not isinstance(node, str):
            return whole(node, "a node")
        if self._ids is None:
            self._ids = {name: index for index, name in enumerate(self._session.names(False))}
        if node not in self._ids:
            raise UserError(f"no node has the name or label {node!r}")
        return self._ids[node]

    def checkpoint(self, folder: AnyPath) -> None:
        """Saves it for `oscillon.resume` and `oscillon resume`.

        The folder must be new or empty, or hold the checkpoint that it last wrote there, or came from.
        """
        try:
            self._session.checkpoint(file_name(folder))
        finally:
            self._line.clear()

    def result(self) -> dict[str, Any]:
        """The result so far, as `solve` gives it. The simulation can go on afterwards."""
        return result_or_raise(*self._session.result())

    def close(self) -> None:
        """Finishes its files, and frees its folders and its memory."""
        _caller.close(self._session)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Simulation cannot be copied or pickled; use checkpoint() and oscillon.resume()")

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        try:
            return f"<Simulation at cycle {self.cycle}, cost {self.cost}{', settled' * self.is_settled}>"
        except UserError as error:
            return f"<Simulation: {error}>"


def resume(folder: AnyPath, /, *, progress: Progress = False, quiet: bool = False, no_mpi: bool = False,
           **options: Any) -> Simulation:
    """The Simulation that a checkpoint holds, on any layout, with the options of `oscillon resume`.

    Its trace goes on, if that has gone no further. The folder stays as it is, unless `checkpoint` names it.
    """
    file_name(folder)
    simulation = Simulation.__new__(Simulation)
    simulation._open(folder, True, options, Caller(progress, quiet, no_mpi))
    return simulation
