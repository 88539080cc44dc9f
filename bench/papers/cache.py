"""Finished results, one JSON line each, so that an interruption loses only the runs under way."""

import hashlib
import json
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any


def fingerprint(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


class Cache:
    """A result holds for one build of the program. A path in its key stands for the file's content."""

    def __init__(self, path: Path, program: Path) -> None:
        self.added = 0
        self._path, self._program, self._lock = path, fingerprint(program), threading.Lock()
        self._results: dict[str, Any] = {}
        for line in path.read_bytes().splitlines() if path.exists() else []:
            with suppress(ValueError):  # A kill can cut a line short.
                key, result = json.loads(line)
                self._results[key] = result

    def remember(self, words: Sequence[object], compute: Callable[[], Any]) -> Any:
        parts = [fingerprint(word) if isinstance(word, Path) else str(word) for word in words]
        key = hashlib.sha256(json.dumps([self._program, *parts]).encode()).hexdigest()[:32]
        if key not in self._results:
            result = compute()
            with self._lock, self._path.open("a") as file:
                # The line end comes first, to close a line that was cut short.
                file.write("\n" + json.dumps([key, result]))
                self._results[key] = result
                self.added += 1
        return self._results[key]
