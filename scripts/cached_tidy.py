#!/usr/bin/python3
"""Runs clang-tidy on C++ files, except those that passed before with the same content and settings.

Usage, from the root of a checkout after `cmake --preset lint`: scripts/cached_tidy.py FILE...

Passes are kept in $XDG_CACHE_HOME/oscillon/tidy, and hold for a checkout at any path. System headers are not
part of the key, so remove that folder after upgrading a library.

Most checks spend their time in the headers, so they get several files of a folder as one unit.
"""

import collections
import functools
import hashlib
import json
import math
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = ["clang-tidy-16", "-p", "build-lint", "--quiet"]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "oscillon" / "tidy"
# Each file gets these by itself: two look at the main file alone, and the last objects to joining.
SINGLE_CHECKS = ("clang-analyzer-", "misc-unused-using-decls", "bugprone-suspicious-include")
MOST_JOINED = 10
INCLUDE = re.compile(rb'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)


@functools.cache
def direct_headers(path: Path) -> list[Path]:
    names = [name.decode() for name in INCLUDE.findall(path.read_bytes())]
    folders = (path.parent, Path(), Path("api/include"))
    candidates = (Path(os.path.normpath(folder / name)) for name in names for folder in folders)
    return [header for header in candidates if header.is_file()]


def with_headers(path: Path) -> set[Path]:
    """The file, and every header of the project that it includes, however deeply."""
    found, waiting = {path}, [path]
    while waiting:
        new = set(direct_headers(waiting.pop())) - found
        found |= new
        waiting += new
    return found


def compile_flags() -> dict[Path, str]:
    """Each translation unit's command, with nothing in it that tells one checkout from another."""
    flags = {}
    for entry in json.loads(Path("build-lint/compile_commands.json").read_text(encoding="utf-8")):
        file = Path(entry["file"])
        unit = Path(os.path.relpath(file.resolve()))
        root = str(file.parents[len(unit.parts) - 1])
        # The configuration makes every finding an error with or without -Werror.
        flags[unit] = entry["command"].replace(root, "").replace(" -Werror ", " ")
    return flags


def units_for(files: list[Path], units: list[Path]) -> set[Path]:
    """A header is checked through its own source file, or else through another that includes it."""
    chosen = {file for file in files if file.suffix == ".cpp"}
    covered = {path for unit in chosen for path in with_headers(unit)}
    for header in set(files) - covered:
        users = [unit for unit in units if header in with_headers(unit)]
        chosen.add(min(users, key=lambda unit: unit != header.with_suffix(".cpp"), default=header))
    return chosen


def key_of(unit: Path, settings: str) -> str:
    configurations = {path for folder in unit.parents if (path := folder / ".clang-tidy").exists()}
    key = hashlib.sha256(settings.encode())
    for path in sorted(with_headers(unit) | configurations):
        key.update(bytes(path) + hashlib.sha256(path.read_bytes()).digest())
    return key.hexdigest()


def batches_of(units: list[Path], flags: dict[Path, str]) -> list[list[Path]]:
    """Of one folder and the same flags. The largest come first, so that the jobs end together."""
    alike = collections.defaultdict(list)
    for unit in units:
        alike[unit.parent, flags.get(unit, str(unit)).partition(" -o ")[0]].append(unit)
    batches = []
    for group in alike.values():
        count = math.ceil(len(group) / MOST_JOINED)
        batches += [group[first::count] for first in range(count)]
    return sorted(batches, key=len, reverse=True)


def tidy(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*TIDY, *arguments], capture_output=True, text=True, errors="replace")


def checks_left_after_joining(batch: list[Path]) -> list[str]:
    """As options. Files that fail together, if only by a clash of private names, get all checks singly."""
    if len(batch) == 1:
        return []
    joint = ",".join(f"-{check}*" for check in SINGLE_CHECKS)
    others = [f"--extra-arg=-include{unit.resolve()}" for unit in batch[1:]]
    if tidy(f"--checks={joint}", *others, batch[0]).returncode != 0:
        print(f"{batch[0].parent}: checking {len(batch)} files singly", flush=True)
        return []
    enabled = tidy("--list-checks", batch[0]).stdout.split()
    return ["--checks=-*," + ",".join(check for check in enabled if check.startswith(SINGLE_CHECKS))]


def passes(unit: Path, options: list[str], stamp: Path) -> bool:
    done = tidy(*options, unit)
    if done.returncode != 0:
        print(f"{unit}: failed\n{done.stdout}{done.stderr}", flush=True)
        return False
    print(f"{unit}: passed", flush=True)
    stamp.touch()
    return True


def main(files: list[Path]) -> int:
    flags = compile_flags()
    about = subprocess.run([TIDY[0], "--version"], capture_output=True, text=True, check=True).stdout
    # Other lines name the processor.
    version = [line for line in about.splitlines() if "version" in line]
    written = sorted(unit for unit in flags if unit.parts[0] != "build-lint")
    units = sorted(units_for(files, written))
    stamps = {unit: CACHE / key_of(unit, repr((TIDY, version, flags.get(unit)))) for unit in units}
    due = [unit for unit in units if not stamps[unit].exists()]
    print(f"{len(due)} to check, {len(units) - len(due)} unchanged", flush=True)
    CACHE.mkdir(parents=True, exist_ok=True)
    jobs = int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0)))
    with ThreadPoolExecutor(jobs) as pool:
        batches = batches_of(due, flags)
        left = pool.map(checks_left_after_joining, batches)
        options = {unit: checks for batch, checks in zip(batches, left) for unit in batch}
        outcomes = list(pool.map(lambda unit: passes(unit, options[unit], stamps[unit]), due))
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main([Path(name) for name in sys.argv[1:]]))
