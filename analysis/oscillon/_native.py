"""Loads the compiled engine when it is first needed, since reading traces needs neither it nor MPI."""

import contextlib
import functools
import importlib
import signal
from typing import TYPE_CHECKING, Any

from ._version import VERSION


@functools.cache
def _load() -> Any:
    hangup = signal.getsignal(signal.SIGHUP)
    try:
        module = importlib.import_module("_oscillon.engine")
    except ImportError as error:
        raise ImportError(
            f"this needs oscillon's engine, which this Python cannot load ({error}). Install the whole "
            "package: with `pip install` of a checkout's root, with scripts/install, or as the Debian "
            "package. In a built checkout, put build/python on PYTHONPATH") from None
    if module.VERSION != VERSION:
        raise ImportError(f"the package is oscillon {VERSION}, but {module.__file__} is of {module.VERSION}")
    # The UCX library, which many an MPI loads, takes that signal. Only the main thread can take it back.
    with contextlib.suppress(TypeError, ValueError):
        signal.signal(signal.SIGHUP, hangup)
    return module


class _LazyEngine:
    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(_load(), name)


def engine_file() -> str:
    return str(_load().__file__)


if TYPE_CHECKING:
    from _oscillon import engine
else:
    engine = _LazyEngine()

__all__ = ["engine", "engine_file"]
