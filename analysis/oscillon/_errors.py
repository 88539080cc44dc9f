"""The package's exceptions."""

from pathlib import Path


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
