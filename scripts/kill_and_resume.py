#!/usr/bin/python3
"""Kills a run with SIGKILL at random moments after its first checkpoint, and resumes it each time.

After each kill the trace up to the last checkpoint must open as it is, with oscillon and with plain h5py, and
the resumed run must have the result and the trace of an unbroken one. Every third kill is of two ranks, and
the layout that resumes is drawn. The seed fixes the delays, but not where in the run they fall.
"""

import argparse
import contextlib
import json
import os
import random
import shutil
import signal
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import h5py  # type: ignore[import]
import numpy as np
from numpy.typing import NDArray

import local_mpirun

CYCLES = 100
MODEL = f"--cycles {CYCLES} --keep-going --delay 0.5 --loss 0.05 --record events --json".split()
# So often that most kills fall while files are being written.
CHECKPOINT_EVERY = 4
RESULT_KEYS = ("status", "solution", "cost", "best_cost", "cycles", "flips", "events", "digest")
COLUMNS = {"values": ("node", "value"), "cost": ("cost",), "events": ("node", "port")}

Tables = dict[str, NDArray[np.int64]]


class Failure(Exception):
    pass


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise Failure(complaint)


def checkpoint_cycle(folder: Path) -> int:
    """Reads the head of a checkpoint as docs/formats.md describes it."""
    head = (folder / "checkpoint").read_bytes()
    offset = 32
    # The options, then a fingerprint and an interval; and the three paths.
    for bytes_after in (16, 0, 0, 0):
        offset += 8 + struct.unpack_from("<Q", head, offset)[0] + bytes_after
    return int(struct.unpack_from("<q", head, offset)[0])


def rows_of(part: Any, table: str) -> NDArray[np.int64]:
    """A part's rows: the time and the table's columns, and then the rest of their order if it has that."""
    columns = [part[f"{table}/{name}"][:] for name in ("time_ps", *COLUMNS[table])]
    if f"{table}/step" in part:
        step, node = part[f"{table}/step"][:], columns[1]
        keys = {"source": node.copy(), "emission": np.zeros_like(node), "tile": np.zeros_like(node)}
        for name, key in keys.items():
            key[step != 0] = part[f"steps/{name}"][:]
        columns += [np.where(step == 0, 3, step), *keys.values()]
    return np.column_stack(columns).astype(np.int64)


def in_model_order(beside: list[NDArray[np.int64]], table: str) -> NDArray[np.int64]:
    """Joins the rows of parts that cover the same cycles, and drops their keys."""
    rows, width = np.concatenate(beside), 1 + len(COLUMNS[table])
    return rows[np.lexsort((*rows[:, width:].T[::-1], rows[:, 0])), :width]


def read_trace(folder: Path, end_cycle: int) -> Tables:
    """The rows before a cycle, in model order, read with h5py alone."""
    pieces: dict[str, dict[int, list[NDArray[np.int64]]]] = {table: {} for table in COLUMNS}
    with h5py.File(folder / "manifest.h5") as manifest:
        require(manifest.attrs["end_cycle"] >= end_cycle, f"the trace ends before cycle {end_cycle}")
        end_ps = end_cycle * manifest.attrs["cycle_ps"]
        parts = [manifest[f"parts/{name}"][:] for name in ("holds", "begin_cycle", "rank")]
    for holds, begin, rank in zip(*parts):
        tables = ("events",) if holds == 1 else ("values", "cost")
        with h5py.File(folder / f"{tables[0]}-{begin:012}-{rank:04}.h5") as part:
            for table in tables:
                pieces[table].setdefault(begin, []).append(rows_of(part, table))
    joined: Tables = {table: np.concatenate([in_model_order(beside, table) for beside in by_begin.values()])
                      for table, by_begin in pieces.items()}
    return {table: rows[rows[:, 0] < end_ps] for table, rows in joined.items()}


def kill_with_ranks(process: "subprocess.Popen[bytes]") -> None:
    # mpirun puts each rank in a process group of its own.
    tasks = Path(f"/proc/{process.pid}/task").glob("*/children")
    ranks: list[str] = []
    with contextlib.suppress(OSError):
        ranks += (child for children in tasks for child in children.read_text().split())
    for rank in ranks:
        with contextlib.suppress(ProcessLookupError):
            os.kill(int(rank), signal.SIGKILL)
    process.kill()
    process.wait()


class Trial:
    """One network and its unbroken run, in a scratch folder."""

    def __init__(self, program: Path, folder: Path, seed: int) -> None:
        self.program, self.folder, self.random = program, folder, random.Random(seed)
        self.trace, self.checkpoint = folder / "run/trace", folder / "run/checkpoint"
        formula, self.network, self.unbroken = (folder / name for name in ("f.cnf", "f.h5", "unbroken"))
        self.run("generate", "sat", "--variables", 400, "--ratio", 4.2, "-o", formula)
        self.run("compile", formula, "--tile-size", 256, "-o", self.network)
        self.result = json.loads(self.run("solve", self.network, *MODEL, "--trace", self.unbroken))
        # By ranks: the shortest time that a run has taken from its first checkpoint to its end.
        self.window: dict[int, float] = {}

    def command(self, arguments: tuple[object, ...], ranks: int) -> list[str]:
        launcher = [*local_mpirun.launcher(str(self.folder / "run")), "-n", str(ranks)]
        return (launcher if ranks > 1 else []) + [str(word) for word in (self.program, *arguments)]

    def run(self, *arguments: object, ranks: int = 1) -> str:
        done = subprocess.run(self.command(arguments, ranks), capture_output=True, text=True, timeout=600)
        require(done.returncode == 0, f"{arguments[0]} exited with {done.returncode}: {done.stderr}")
        return done.stdout

    def start_and_kill(self, ranks: int) -> bool:
        """Returns whether the kill came before the run's end. The first run on a layout only times it."""
        shutil.rmtree(self.folder / "run", ignore_errors=True)
        (self.folder / "run").mkdir()
        arguments = ("solve", self.network, *MODEL, "--trace", self.trace, "--checkpoint", self.checkpoint,
                     "--checkpoint-every", CHECKPOINT_EVERY)
        delay = self.random.uniform(0, self.window[ranks]) if ranks in self.window else 600
        log = self.folder / "run/errors"
        with log.open("wb") as errors:
            process = subprocess.Popen(self.command(arguments, ranks), stdout=subprocess.DEVNULL,
                                       stderr=errors)
        try:
            while process.poll() is None and not (self.checkpoint / "checkpoint").exists():
                time.sleep(0.001)
            began = time.monotonic()
            require(process.wait(delay) == 0, f"the run failed by itself: {log.read_text()}")
            self.window[ranks] = time.monotonic() - began
            return False
        except subprocess.TimeoutExpired:
            pass
        finally:
            if process.poll() is None:
                kill_with_ranks(process)
        return not json.loads(self.run("trace", "summary", self.trace, "--verify", "--json"))["complete"]

    def compare_traces(self, end_cycle: int) -> None:
        ours, unbroken = read_trace(self.trace, end_cycle), read_trace(self.unbroken, end_cycle)
        for table in COLUMNS:
            require(np.array_equal(ours[table], unbroken[table]), f"h5py finds other {table}")
        for table in ("values", "events"):
            texts = [self.run("trace", table, at, "--to", end_cycle) for at in (self.trace, self.unbroken)]
            require(texts[0] == texts[1], f"oscillon finds other {table} before cycle {end_cycle}")

    def kill_and_resume(self, ranks: int) -> str:
        while not self.start_and_kill(ranks):
            pass
        cycle = checkpoint_cycle(self.checkpoint)
        drafts = len(list(self.folder.glob("run/*/*.draft")))
        self.compare_traces(cycle)

        new_ranks, threads = self.random.choice([(1, 1), (1, 2), (2, 1)])
        result = json.loads(self.run("resume", self.checkpoint, "--threads", threads, "--json",
                                     "--checkpoint-every", CYCLES, ranks=new_ranks))
        for key in RESULT_KEYS:
            require(result[key] == self.result[key], f"the resumed run has another {key}")
        self.compare_traces(CYCLES)
        require(not list(self.trace.glob("*.draft")), "the resumed run left drafts in its trace")
        return f"{ranks} rank(s), {drafts} draft(s) left; resumed at cycle {cycle} on {new_ranks}x{threads}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100, help="[100]")
    parser.add_argument("--seed", type=int, default=1, help="[1]")
    parser.add_argument("--oscillon", type=Path, default=Path(__file__).parent.parent / "build/oscillon",
                        help="the program [build/oscillon]")
    options = parser.parse_args()
    if options.kills < 1:
        parser.error("--kills must be at least 1")
    folder = Path(tempfile.mkdtemp(prefix="oscillon-kills-"))
    try:
        trial = Trial(options.oscillon, folder, options.seed)
        for kill in range(1, options.kills + 1):
            print(f"kill {kill}: {trial.kill_and_resume(2 if kill % 3 == 0 else 1)}", flush=True)
    except (Failure, OSError, subprocess.TimeoutExpired) as failure:
        sys.exit(f"failed: {failure}\nThe files are kept in {folder}")
    shutil.rmtree(folder)
    print(f"{options.kills} kills: every trace opened, and every run resumed to the unbroken result")


if __name__ == "__main__":
    main()
