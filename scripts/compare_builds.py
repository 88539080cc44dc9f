#!/usr/bin/python3
"""Checks that builds from different compilers and libraries give equal results and take each other's files.

Each program runs on two ranks, under the mpirun beside it or else that on the PATH.
"""

import argparse
import itertools
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
HOST_KEYS = {"ranks", "threads", "seconds", "peak_memory_bytes", "cross_rank_events"}
GENERATED = {"large.cnf": "sat --variables 5000 --ratio 3.5", "cut.txt": "maxcut --vertices 400 --degree 6"}
RUNS = [
    "solve large.cnf --tile-size 256 --keep-going",
    "solve large.cnf --tile-size 256 --keep-going --system sat-quiet --fabric mesh --loss 0.05",
    "solve formula.cnf --tile-size 32 --keep-going --delay 1.5 --ticks poisson",
    "solve formula.cnf --tile-size 32 --keep-going --fabric-param link.rate_mhz=200",
    "solve formula.cnf --tiles 4 --keep-going --mismatch gaussian --jitter 0.1 --drift 0.01 --coupling 0.1",
    "solve formula.cnf --keep-going --fabric machine.toml",
    "solve formula.cnf --keep-going --system sat-spiking",
    "solve petersen.col --colors 2 --tile-size 4 --system coloring-quiet",
    "solve cut.txt --problem maxcut --tile-size 64",
    "solve cities.tsp",
    "run latch.toml",
]
# The annealing network cools by the limit on cycles, so a run is stopped early by time instead.
WHOLE, STOPPED = "--cycles 40", "--time-limit 0"


def result_of(program: Path, line: str) -> dict[str, Any]:
    launcher = [sys.executable, "-B", str(ROOT / "scripts/local_mpirun.py"), "-n", "2"]
    settings = {**os.environ, "PATH": f"{program.parent}:{os.environ['PATH']}"}
    done = subprocess.run([*launcher, str(program), *line.split(), "--json", "--quiet"], text=True, input="",
                          capture_output=True, env=settings)
    if done.returncode != 0:
        sys.exit(f"{program} {line}: status {done.returncode}\n{done.stderr}")
    return {key: value for key, value in json.loads(done.stdout).items() if key not in HOST_KEYS}


def compare(programs: list[Path], line: str) -> None:
    expected = result_of(programs[0], f"{line} {WHOLE}")

    def require_expected(result: dict[str, Any], who: str) -> None:
        if differing := [key for key in expected if result.get(key) != expected[key]]:
            sys.exit(f"{line}: {who} differs from {programs[0]} in {', '.join(differing)}")

    for program in programs[1:]:
        require_expected(result_of(program, f"{line} {WHOLE}"), str(program))
    for writer, reader in itertools.permutations(programs, 2):
        with tempfile.TemporaryDirectory(dir=".") as folder:
            files = f"--checkpoint {folder}/saved --trace {folder}/trace"
            if result_of(writer, f"{line} {WHOLE} {STOPPED} {files}")["cycles"] >= expected["cycles"]:
                sys.exit(f"{line}: {writer} left nothing to resume")
            require_expected(result_of(reader, f"resume {folder}/saved"), f"{reader}, after {writer},")
            subprocess.run([writer, "trace", "summary", f"{folder}/trace", "--verify"], check=True,
                           stdout=subprocess.DEVNULL)
    print(f"{expected['digest']}  {line}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="+", type=lambda name: Path(name).absolute(), metavar="OSCILLON")
    programs = parser.parse_args().programs
    if len(programs) < 2:
        parser.error("give at least two programs")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", folder, dirs_exist_ok=True)
        os.chdir(folder)
        for name, recipe in GENERATED.items():
            texts = {subprocess.check_output([program, "generate", *recipe.split(), "-o", "-"])
                     for program in programs}
            if len(texts) > 1:
                sys.exit(f"the programs generate different files for {recipe}")
            Path(name).write_bytes(texts.pop())
        for line in RUNS:
            compare(programs, line)
    print(f"{len(programs)} programs agree on {len(RUNS)} runs, and each resumes those of the others")


if __name__ == "__main__":
    main()
