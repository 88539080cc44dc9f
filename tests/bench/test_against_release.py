"""The benchmark against the release, with this build on both sides. No test here looks at a time."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

BENCH = Path(__file__).resolve().parents[2] / "bench"
BUILD = Path(os.environ.get("OSCILLON_BUILD", BENCH.parent / "build")).resolve()


def benchmark(build, *words):
    return subprocess.run([sys.executable, "-B", BENCH / "against_release.py", "--quick", "--build", build,
                           "--release", BUILD, *words], capture_output=True, text=True)


def test_quick_mode_gives_every_row():
    done = benchmark(BUILD)
    assert done.returncode == 0, done.stderr
    speed, limit, memory = ([line.strip("| ").split(" | ") for line in table.splitlines()]
                            for table in done.stdout.strip().split("\n\n")[-3:])
    assert speed[0][1:] == ["This build", "The release", "Ratio", "Cycles run"]
    assert [row[3][-1] for row in speed[2:]] == ["x"] * 10
    assert [[cell[-1] for cell in row[1::2]] for row in limit[2:]] == [["s", "%"]] * 2
    assert memory[0] == ["Peak memory for each node", "This build", "The release"]
    assert [cell[-2:] for cell in memory[2][1:]] == [" B"] * 2


def test_another_result_fails(tmp_path):
    program = tmp_path / "oscillon"
    program.write_text('#!/bin/sh\n[ "$1" = solve ] && set -- "$@" --spread 0.2\n'
                       f'exec {shlex.quote(str(BUILD / "oscillon"))} "$@"\n')
    program.chmod(0o755)
    done = benchmark(tmp_path, "--rows", "tree")
    assert done.returncode == 1 and "differs from the release: result." in done.stderr
