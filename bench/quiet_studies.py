"""The untimed studies of quiet.py: against the paper's rule, and phases in place of the scrambler."""

import sys
import tempfile
from pathlib import Path

from answers import check_answer
from common import ROOT, Bench, Failure, Result, figure, median_and_range, print_table
from quiet_runs import (QUIET, hard_formula, median_flips, median_to_solution, public_formulas, solve,
                        solved_of, trials)

sys.path.insert(0, str(ROOT / "analysis"))
from oscillon import Trace, tile_traffic  # noqa: E402

SYSTEMS = ("sat", QUIET)
VARIANTS = {
    "scrambled": "Scrambled count, as in `sat-quiet`",
    "stepping": "Stepping count",
    "phases": "Late answers, phases alone",
    "late": "Late answers, scrambled count",
}


def work_to_solution(bench: Bench) -> None:
    count, limit = (2, 200) if bench.quick else (5, 10_000)
    by_density = [(1000, ratio) for ratio in (3.0, 3.5, 3.8, 4.0, 4.2)]
    by_size = [(100, 3.5), (10_000, 3.5), (100, 4.0), (300, 4.0)]
    rows = []
    for variables, ratio in [(100, 3.0), (100, 4.0)] if bench.quick else sorted(by_density + by_size):
        files = [bench.formula(variables, ratio, seed=seed) for seed in range(1, count + 1)]
        for system in SYSTEMS:
            results = [solve(bench, file, system, "--cycles", limit) for file in files]
            rows.append([f"{variables:,}", ratio, f"`{system}`", solved_of(results), median_flips(results),
                         median_to_solution(results, (result["cycles"] for result in results)),
                         median_to_solution(results, (result["events"]["delivered"] for result in results))])
    print(f"Medians to a solution: {count} random 3-SAT formulas a row, the default tree, "
          f"at most {limit:,} cycles.\n")
    print_table(["Variables", "Ratio", "System", "Solved", "Flips", "Cycles", "Deliveries"], rows)


def fabric_needed(bench: Bench) -> None:
    variables, late = (1000, 20) if bench.quick else (10_000, 500)
    formula = bench.formula(variables, 4.2)
    rows = []
    for first, last in ((0, 1), (late, late + 20)):
        for system in SYSTEMS:
            with tempfile.TemporaryDirectory(dir=bench.work) as trace:
                result = solve(bench, formula, system, "--cycles", last, "--keep-going", "--trace", trace,
                               "--record", "events", "--record-from", first)
                summary = bench.oscillon("trace", "summary", trace)
                traffic = tile_traffic(Trace(trace), first, last)
            delivered, crossing = int(traffic.sum()), int(traffic.sum() - traffic.trace())
            if first == 0 and delivered != result["events"]["sent"]:
                raise Failure(f"{system} sent {result['events']['sent']} events, but {delivered} were traced")
            emitted, flips = summary["events"], summary["values"]
            rows.append([f"{first} to {last}", f"`{system}`",
                         *(figure(count / (last - first)) for count in (flips, emitted, delivered)),
                         *(figure(count / flips) if flips else "" for count in (emitted, delivered)),
                         f"{crossing / delivered:.0%}" if delivered else ""])
    print(f"The fabric's load: {variables:,} variables at ratio 4.2, on {result['tiles']} tiles.\n")
    print_table(["Cycles", "System", "Flips a cycle", "Emitted a cycle", "Delivered a cycle",
                 "Emitted a flip", "Delivered a flip", "Deliveries that cross tiles"], rows)


def against_the_paper(bench: Bench, _: Path | None) -> None:
    work_to_solution(bench)
    fabric_needed(bench)


def run_variant(bench: Bench, file: Path, variant: str, seed: int, flips: int) -> Result:
    result = bench.peer("phase_noise", file, variant, seed, flips)
    check_answer(file, result)
    return result


def phases(bench: Bench, data: Path | None) -> None:
    small_limit, large_limit, seeds = (10_000, 10_000, 1) if bench.quick else (200_000, 3_000_000, 3)
    small = trials(bench, public_formulas(data, "satlib/uf200-860"), 200)
    large, description = hard_formula(bench, data)
    probe = run_variant(bench, large, "scrambled", 1, 10_000)
    cycles_begun = int(probe["cycles"]) + (probe["status"] == "solved")
    product = solve(bench, large, QUIET, "--fabric", "ideal", "--cycles", cycles_begun)
    if probe["digest"] != product["digest"]:
        raise Failure(f"phase_noise's scrambled variant is no longer {QUIET}")

    rows = []
    for variant, name in VARIANTS.items():
        short = [run_variant(bench, file, variant, seed, small_limit) for file, seed in small]
        long = [run_variant(bench, large, variant, seed + 1, large_limit) for seed in range(seeds)]
        cycles = (result["cycles"] for result in short)
        on_small = [solved_of(short), median_flips(short), median_to_solution(short, cycles)] if short else []
        rows.append([name, *on_small, median_and_range(result["best_cost"] for result in long),
                     median_and_range(result["cycles"] for result in long)])
    print(f"Sources of noise, on `--fabric ideal`. uf200: at most {small_limit:,} flips. "
          f"Large: {description}, {seeds} seeds, stopped after {large_limit:,} flips.\n")
    header = ["uf200: solved", "Median flips", "Median cycles"] if small else []
    print_table(["Variant", *header, "Large: least cost", "Cycles taken"], rows)
