"""What the sections of quiet.py share: the public formulas, and checked runs."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import median

from answers import check_answer
from common import Bench, Failure, Result, figure

QUIET = "sat-quiet"


def public_formulas(data: Path | None, folder: str) -> list[Path]:
    """Without a data folder there are none, which it says."""
    if data is None:
        print(f"{folder} is left out: give the public folder with --data or OSCILLON_DATA.\n")
        return []
    files = sorted((data / folder).glob("*.cnf*"))
    if not files:
        raise Failure(f"{data / folder} holds no formulas")
    return files


def hard_formula(bench: Bench, data: Path | None) -> tuple[Path, str]:
    """The large competition formula and its description, or else a generated one of its kind."""
    if data is None or bench.quick:
        variables = 1000 if bench.quick else 18_000
        return bench.formula(variables, 4.2), f"a generated formula of {variables:,} variables at ratio 4.2"
    for file in public_formulas(data, "competition"):
        if "-v18000-" in file.name:
            return file, "the competition formula of 18,000 variables"
    raise Failure(f"{data / 'competition'} lacks the formula of 18,000 variables")


def trials(bench: Bench, files: Sequence[Path], count: int) -> list[tuple[Path, int]]:
    """Takes the files in turn, each time with a new seed."""
    return [(files[run % len(files)], run + 1) for run in range(3 if bench.quick else count)] if files else []


def solve(bench: Bench, file: Path, system: str, *options: object, ranks: int = 1,
          pin: bool = False) -> Result:
    result = bench.oscillon("solve", file, "--system", system, *options, ranks=ranks, pin=pin)
    check_answer(file, result)
    return result


def is_solved(result: Result) -> bool:
    return bool(result["status"] == "solved")


def solved_of(results: Sequence[Result]) -> str:
    return f"{sum(map(is_solved, results))} of {len(results)}"


def median_to_solution(results: Iterable[Result], numbers: Iterable[float]) -> str:
    """An unsolved run counts at its limit. If that may have lowered the median, it is only a bound."""
    pairs = list(zip(map(is_solved, results), numbers, strict=True))
    at_limits = median(number for _, number in pairs)
    is_exact = at_limits == median(number if solved else float("inf") for solved, number in pairs)
    return "over " * (not is_exact) + figure(at_limits)


def median_flips(results: Sequence[Result]) -> str:
    return median_to_solution(results, (result["flips"] for result in results))
