#!/usr/bin/python3
"""How the TSP network favours short tours, and what a delay does to it."""

import argparse
import itertools
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common import ROOT, Bench, Failure, Result, argument_parser, median_and_range, print_table, run_script

sys.path.insert(0, str(ROOT / "analysis"))
from oscillon import Trace, Tsp, tours  # noqa: E402

Matrix = NDArray[np.uint32]


def sample(bench: Bench, path: Path, count: int, *options: object) -> Result:
    return bench.oscillon("solve", path, "--param", f"tours={count}", *options)


def distances_in(bench: Bench, path: Path) -> Matrix:
    with tempfile.TemporaryDirectory(dir=bench.work) as folder:
        bench.oscillon("solve", path, "--cycles", 0, "--trace", folder)
        problem = Trace(folder).problem
    assert isinstance(problem, Tsp)
    return problem.distances


def random_map(cities: int, seed: int) -> Matrix:
    chance = random.Random(seed)
    places = np.array([complex(chance.random(), chance.random()) for _ in range(cities)])
    return np.array(np.rint(1000 * np.abs(np.subtract.outer(places, places))), np.uint32)


def written(bench: Bench, distances: Matrix) -> Path:
    path = bench.work / "matrix.tsp"
    path.write_text(f"TYPE : TSP\nDIMENSION : {len(distances)}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
                    "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
                    f"{' '.join(map(str, distances.ravel()))}\nEOF\n")
    return path


def ranks(numbers: NDArray[Any]) -> NDArray[np.int64]:
    """Twice the rank, with ties given their mean."""
    ordered = np.sort(numbers)
    return np.searchsorted(ordered, numbers, "left") + np.searchsorted(ordered, numbers, "right")


def tour_counts(bench: Bench, distances: Matrix, count: int, seed: int) -> tuple[list[int], list[int]]:
    """The length of each possible tour, and how often it turns up."""
    with tempfile.TemporaryDirectory(dir=bench.work) as folder:
        sample(bench, written(bench, distances), count, "--seed", seed, "--trace", folder)
        made = tours(Trace(folder))
    if len(made) != count:
        raise Failure(f"only {len(made)} of {count} tours were valid")
    cities = len(distances)
    possible = np.array([(0, *rest) for rest in itertools.permutations(range(1, cities))])
    digits = cities ** np.arange(cities)
    frequency = np.bincount(made.cities @ digits, minlength=cities**cities)[possible @ digits]
    length = distances[possible, np.roll(possible, -1, axis=1)].sum(axis=1)
    return length.tolist(), frequency.tolist()


def spearman(bench: Bench, distances: Matrix, count: int, seed: int) -> float:
    length, frequency = map(np.array, tour_counts(bench, distances, count, seed))
    return float(np.corrcoef(ranks(length), ranks(frequency))[0, 1])


def rows(bench: Bench, maps: dict[str, Matrix]) -> Iterator[tuple[str, str]]:
    count, seeds, sets = (1000, range(1, 3), 2) if bench.quick else (100_000, range(1, 11), 20)
    first, distances = next(iter(maps.items()))
    yield f"Spearman, first 6 cities of {first}", median_and_range(
        spearman(bench, distances[:6, :6], count, seed) for seed in seeds)
    yield f"Spearman, {sets} random sets of 6", median_and_range(
        spearman(bench, random_map(6, seed), count, 1) for seed in range(sets))
    for name, distances in maps.items():
        path = written(bench, distances)
        results = [sample(bench, path, count, "--seed", seed) for seed in seeds]
        if any(result["tours"]["spoilt"] for result in results):
            raise Failure(f"{name}: a tour was spoilt with no delay")
        yield f"Best, {name}", median_and_range(result["cost"] for result in results)
        delay = 0.01 * distances[distances > 0].min() / distances.max()
        late = [sample(bench, path, count // 50, "--seed", seed, "--delay", delay) for seed in seeds]
        yield f"Spoilt by delay, {name}", median_and_range(
            (100 * result["tours"]["spoilt"] / (count // 50) for result in late), "%")


def measure(bench: Bench, options: argparse.Namespace) -> None:
    if bench.quick:
        maps = {"8 random cities": random_map(8, 1)}
    elif options.data:
        maps = {name: distances_in(bench, options.data / f"tsplib/{name}.tsp")
                for name in ("burma14", "gr17")}
    else:
        raise Failure("give the folder of public instances with --data, or try --quick")
    print_table(("Figure", "Median (range)"), rows(bench, maps))


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("--data", type=Path, metavar="DIR", help="the folder of public instances")
    run_script(parser, measure)
