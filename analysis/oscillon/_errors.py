"""The package's exceptions."""

from pathlib import Path
from typing import Any


class TraceError(Exception):
    """A trace cannot be read. `path` is the file or folder at fault."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


class NotRecordedError(TraceError):
    """The trace is sound, but does not hold the nodes, cycles or events that the answer needs."""


class UserError(ValueError):
    """A problem, an option or a call cannot be taken. Its text is the command line's message."""

    #: That of a run which had its answer before it failed, as when its trace could not be finished.
    result: dict[str, Any] | None = None
