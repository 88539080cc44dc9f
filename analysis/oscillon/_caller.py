"""What every call of the engine shares: its ranks, its warnings and progress, and the interpreter's end."""

import atexit
import contextlib
import inspect
import json
import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from ._errors import UserError
from ._native import engine
from ._order import flag

#: True for a line on standard error, or a function of the cycle (None while loading) and a few words.
Progress = bool | Callable[[int | None, str], object]

_SECONDS_TO_END_AFTER_A_FAILURE = 30
_own_process = os.getpid()
#: In the order in which they were made, which is the same on every rank.
_open_sessions: list["engine.Session"] = []
_has_joined_ranks = False


def _warn(text: str) -> None:
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)


class _ProgressLine:
    def __init__(self) -> None:
        self._width = 0

    def __call__(self, cycle: int | None, words: str) -> None:
        text = words if cycle is None else f"cycle {cycle}, {words}".removesuffix(", ")
        print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
        self._width = len(text)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)
        self._width = 0


class Caller:
    def __init__(self, progress: Progress, quiet: bool, no_mpi: bool) -> None:
        global _has_joined_ranks
        self.line = _ProgressLine()
        show = progress if callable(progress) else self.line if flag(progress, "progress") else None
        # A rank's children see its launcher too, but cannot join.
        is_child = os.getpid() != _own_process or multiprocessing.parent_process() is not None
        self.native = engine.Caller(flag(no_mpi, "no_mpi") or is_child, None if flag(quiet, "quiet")
                                    else _warn, show)
        self.is_alone = self.native.ranks == 1
        _has_joined_ranks |= not self.is_alone

    @contextlib.contextmanager
    def showing(self) -> Iterator[None]:
        try:
            yield
        finally:
            self.line.clear()


def result_or_raise(text: bytes, exception: BaseException | None) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(text or b"null")
    if exception is not None:
        setattr(exception, "result", result)
        raise exception
    return result


def keep_open(session: "engine.Session") -> None:
    _open_sessions.append(session)


def close(session: "engine.Session") -> None:
    try:
        if session.must_finish():
            session.finish()
    finally:
        session.close()
        if session in _open_sessions:
            _open_sessions.remove(session)


def close_dropped(session: "engine.Session", is_alone: bool, process: int) -> None:
    """Ranks need not collect their garbage together, so what needs them all waits for the end."""
    if os.getpid() == process and (is_alone or not session.must_finish()):
        close(session)


@atexit.register
def _end() -> None:
    if os.getpid() != _own_process or "_oscillon.engine" not in sys.modules:
        return
    if _has_joined_ranks and hasattr(sys, "last_value"):
        # The others may wait for this one somewhere else. Its death makes the launcher end them.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(_SECONDS_TO_END_AFTER_A_FAILURE)
    engine.end_other_threads()
    for session in list(_open_sessions):
        try:
            close(session)
        except UserError as error:
            print(f"oscillon: error: a simulation could not be closed in order: {error}", file=sys.stderr)
    if _has_joined_ranks:
        engine.leave_ranks()
