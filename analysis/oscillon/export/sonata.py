"""A SONATA spike file, for libsonata, BMTK and the tools built on them. Each event is a spike."""

import io
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py  # type: ignore[import]
import numpy as np

from .._new_file import on_stop_signals
from .._tables import INDEX_STRIDE
from .selection import Selection

POPULATION = "oscillon"
_SORTINGS = {"none": 0, "by_id": 1, "by_time": 2}
_PS_PER_MS = 1e9


class _Patient(io.FileIO):
    """Keeps a failure from HDF5, which could then not close the file, and would crash as Python exits."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        rest = memoryview(data)
        with self._noting():
            while rest:
                rest = rest[super().write(rest):]
        return len(data)

    def truncate(self, size: int | None = None) -> int:
        with self._noting():
            super().truncate(size)
        return size or 0

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = self.failure or error


def write(selection: Selection, path: Path) -> None:
    chunks = selection.rows("events")
    # HDF5 calls back into Python, where a signal's exception would be a failure too. So signals wait.
    held: list[int] = []
    with (on_stop_signals(lambda number, _: held.append(number)),
          _Patient(path, "r+") as raw, h5py.File(raw, "w") as file):
        file.attrs["magic"] = np.uint32(0x0A7A)
        file.attrs["version"] = np.array([0, 1], np.uint32)
        population = file.create_group(f"spikes/{POPULATION}")
        population.attrs.create("sorting", _SORTINGS["by_time"], dtype=h5py.enum_dtype(_SORTINGS, np.uint8))
        timestamps, node_ids = (
            population.create_dataset(name, (0,), dtype, maxshape=(None,), chunks=(INDEX_STRIDE,))
            for name, dtype in (("timestamps", np.float64), ("node_ids", np.uint64)))
        timestamps.attrs["units"] = "ms"
        for time_ps, node, _ in chunks:
            for dataset, column in ((timestamps, time_ps / _PS_PER_MS), (node_ids, node)):
                dataset.resize((len(dataset) + len(column),))
                dataset[-len(column):] = column
            if raw.failure or held:
                break
    if held:
        signal.raise_signal(held[0])
    if raw.failure:
        raise raw.failure
