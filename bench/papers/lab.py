"""Finds the instances, and does checked runs on all cores, through the cache."""

import resource
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from answers import check_answer
from common import CORES, ROOT, Bench, Failure
from complete import status_by_cadical
from solve_statistics import satlib_files

from .cache import Cache
from .runs import Run
from .sizes import Sizes

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
EXAMPLE_NETWORK = ROOT / "examples/latch.toml"
THRESHOLD_RATIO = 4.3
_SATLIB_CLAUSES = {50: 218, 100: 430, 200: 860}


def in_parallel(function: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    with ThreadPoolExecutor(len(CORES)) as pool:
        return list(pool.map(function, items))


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Lab:
    """Without `data`, generated instances stand in for the public ones."""

    def __init__(self, bench: Bench, data: Path | None, sizes: Sizes) -> None:
        self.bench, self.data, self.sizes = bench, data, sizes
        self.cache = Cache(bench.work / "results.jsonl", bench.build / "oscillon")

    def solve(self, file: Path, seed: int, limit: int, options: str, colors: int | None = None) -> Run:
        words = ["solve", file, "--fabric", "ideal", "--seed", seed, "--cycles", limit, *options.split(),
                 *(["--colors", colors] if colors else [])]

        def checked() -> list[object]:
            result = self.bench.oscillon(*words)
            if result["status"] != "unsatisfiable":
                check_answer(file, result, colors)
            elif status_by_cadical(file) != "unsatisfiable":
                raise Failure(f"{file}: the network says unsatisfiable, and CaDiCaL does not")
            solved = result["status"] != "unknown"
            # A signal ends a run in order, with a result that must not be kept as an unsolved one.
            if not solved and result["cycles"] < limit:
                raise Failure(f"{file}: the run was stopped before its limit")
            return [solved, result["cycles"], result["flips"], result["events"]["sent"], result["nodes"]]

        return Run(*self.cache.remember(words, checked))

    def solve_all(self, files: Sequence[Path], limit: int, options: str, colors: int | None = None,
                  first_seed: int = 1) -> list[Run]:
        """Each run has its own seed."""
        return in_parallel(lambda job: self.solve(job[1], job[0], limit, options, colors),
                           enumerate(files, first_seed))

    def formulas(self, k: int, variables: int, ratio: float, count: int,
                 satisfiable: bool = True) -> list[Path]:
        """The first uniform random formulas that have a solution, or that have none."""
        if self.data and (k, ratio) == (3, THRESHOLD_RATIO):
            family = f"{'uf' if satisfiable else 'uuf'}{variables}-{_SATLIB_CLAUSES[variables]}"
            return satlib_files(self.bench, self.data, family, count)

        def candidate(seed: int) -> Path | None:
            path = self.bench.formula(variables, ratio, "--k", str(k), seed=seed)
            if not satisfiable:
                return path if status_by_cadical(path) == "unsatisfiable" else None
            # CaDiCaL takes minutes on the largest, so the few that probSAT misses are lost too.
            return path if self.solve(path, 0, 200 * variables**2, "--system probsat").solved else None

        found: list[Path] = []
        seeds = range(1, 1)
        while len(found) < count:
            seeds = range(seeds.stop, seeds.stop + count - len(found))
            found += filter(None, in_parallel(candidate, seeds))
        return found

    def seconds_per_flip(self, k: int, variables: int, ratio: float, options: str) -> float:
        """A baseline's processor time, less its start. The ratio must be too high for a solution."""
        def timed(path: Path, flips: int) -> float:
            before = children_seconds()
            result = self.bench.oscillon("solve", path, "--cycles", flips, *options.split())
            if result["flips"] < flips:
                raise Failure(f"{path}: the timed run ended after {result['flips']} of {flips} flips")
            return children_seconds() - before

        flips = self.sizes.timed_flips
        path = self.bench.formula(variables, ratio, "--k", str(k))
        return float(self.cache.remember(["seconds per flip", path, flips, options],
                                         lambda: abs(timed(path, flips) - timed(path, 0)) / flips))

    def network(self, name: str, body: str) -> Path:
        """A network file with the example's node types, `source` and `latch`."""
        path = self.bench.work / f"{name}.toml"
        path.write_text(EXAMPLE_NETWORK.read_text().partition("[nodes]")[0] + body)
        return path
