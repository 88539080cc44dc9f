"""One HDF5 file of a trace. Whatever goes wrong in it becomes a TraceError that names it."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py  # type: ignore[import]
import numpy as np
from numpy.typing import NDArray

from ._errors import TraceError

FORMAT_VERSION = 2


def damaged(path: Path, cause: str) -> TraceError:
    return TraceError(path, f"the file is damaged: {cause}")


def _open(path: Path) -> Any:
    """Like the program, it reads a file that another process has locked."""
    try:
        return h5py.File(path, "r")
    except OSError:
        # Not at first, since HDF5 refuses that for a file which the user has open in the usual way.
        return h5py.File(path, "r", locking=False)


class File:
    """An open file of the given kind and, if one is given, fingerprint."""

    def __init__(self, path: Path, kind: str, fingerprint: int | None = None) -> None:
        self.path = path
        self._datasets: dict[str, Any] = {}
        with self._reading():
            if not path.is_file():
                raise TraceError(path, "this part of the trace is missing")
            self._file = _open(path)
        try:
            self._check(kind, fingerprint)
        except TraceError:
            self._file.close()
            raise

    def __enter__(self) -> "File":
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def _check(self, kind: str, fingerprint: int | None) -> None:
        version = self.integer("format_version")
        if version > FORMAT_VERSION:
            cause = f"it has format {version}, and this package reads up to {FORMAT_VERSION}; upgrade it"
            raise TraceError(self.path, cause)
        if self.string("kind") != kind:
            raise TraceError(self.path, f"its kind is {self.string('kind')!r}, not {kind!r}")
        if fingerprint is not None and self.integer("fingerprint") != fingerprint:
            raise TraceError(self.path, "it belongs to another run than the rest of the trace")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        # h5py maps the errors of HDF5 to all of these.
        except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
            if isinstance(error, OSError) and error.errno:
                raise TraceError(self.path, os.strerror(error.errno)) from error
            raise damaged(self.path, " ".join(str(error).strip('"').split())) from error

    def require(self, condition: object, cause: str) -> None:
        if not condition:
            raise damaged(self.path, cause)

    def has(self, name: str) -> bool:
        with self._reading():
            return name in self._file

    def has_attribute(self, name: str) -> bool:
        with self._reading():
            return name in self._file.attrs

    def integer(self, name: str) -> int:
        with self._reading():
            return int(self._file.attrs[name])

    def string(self, name: str) -> str:
        with self._reading():
            value = self._file.attrs[name]
            return value.decode() if isinstance(value, bytes) else str(value)

    def _dataset(self, name: str) -> Any:
        if name not in self._datasets:
            self._datasets[name] = self._file[name]
        return self._datasets[name]

    def rows(self, name: str) -> int:
        with self._reading():
            return len(self._dataset(name))

    def require_rows(self, name: str, rows: int) -> None:
        self.require(self.rows(name) == rows, f"{name} has {self.rows(name)} rows, and should have {rows}")

    def read(self, name: str, rows: int | None = None) -> NDArray[Any]:
        """A whole dataset, which must have that many rows. It is read-only, so that it can be cached."""
        if rows is not None:
            self.require_rows(name, rows)
        column = self.read_range(name, 0, self.rows(name))
        column.flags.writeable = False
        return column

    def read_range(self, name: str, first: int, end: int) -> NDArray[Any]:
        with self._reading():
            column = np.asarray(self._dataset(name)[first:end])
        self.require(len(column) == end - first, f"{name} has too few rows")
        return column

    def json_object(self, name: str) -> dict[str, Any]:
        """Empty text gives an empty object."""
        with self._reading():
            return dict(json.loads(self.read(name).tobytes() or b"{}"))

    def names(self, table: str) -> tuple[str, ...]:
        ends = np.cumsum(self.read(f"{table}/name_length"), dtype=np.int64).tolist()
        text = self.read(f"{table}/names", ends[-1] if ends else 0).tobytes()
        return tuple(text[first:end].decode(errors="replace") for first, end in zip([0] + ends, ends))
