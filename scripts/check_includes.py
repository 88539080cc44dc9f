#!/usr/bin/python3
"""Checks that C++ files include only the folders and libraries that their own folder may use.

Usage, from the root of the checkout: scripts/check_includes.py FILE...
"""

import posixpath
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LIBRARY = {"model", "problems", "router", "partition", "actors", "io", "api", "experiment"}

# Beside itself.
MAY_USE: dict[str, set[str]] = {
    "model": set(),
    "problems": {"model"},
    "router": {"model"},
    "partition": {"model", "router"},
    "actors": {"model", "router"},
    "io": {"model", "problems", "router"},
    "api": {"model", "actors"},
    "experiment": LIBRARY,
    "cli": LIBRARY,
    "python": LIBRARY,
    "examples": {"api"},
    "bench": LIBRARY | {"cli"},
    "tests": LIBRARY | {"cli", "bench"},
}

# A library's headers, and the one folder of the product that may include them.
CONFINED = {r"metis\.h": "partition", r"caf/.*|mpi\.h": "actors", r"hdf5.*\.h|H5.*\.h": "io",
            r"pybind11/.*": "python"}
OUTSIDE_THE_PRODUCT = {"bench", "tests"}

INCLUDE = re.compile(r'\s*#\s*include\s*([<"])([^>"]+)[>"]')


def fault_of(folder: str, header: str, is_quoted: bool) -> str | None:
    for pattern, home in CONFINED.items():
        if re.fullmatch(pattern, header):
            allowed = folder == home or folder in OUTSIDE_THE_PRODUCT
            return None if allowed else f"only {home}/ may include {header}"
    used = posixpath.normpath(header).split("/")[0]
    if used == "oscillon":  # The public headers go by their installed names.
        used = "api"
    if used not in MAY_USE:
        return f"name {header} by its path from the root" if is_quoted else None
    return None if used == folder or used in MAY_USE[folder] else f"{folder}/ may not use {used}/"


def faults_in(path: Path) -> Iterator[str]:
    folder = path.parts[0]
    if folder not in MAY_USE:
        yield f"{path}: its folder is not in the table of scripts/check_includes.py"
        return
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        include = INCLUDE.match(line)
        if include and (fault := fault_of(folder, include[2], include[1] == '"')):
            yield f"{path}:{number}: {fault}"


if __name__ == "__main__":
    sys.exit("\n".join(fault for name in sys.argv[1:] for fault in faults_in(Path(name))) or 0)
