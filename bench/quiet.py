#!/usr/bin/python3
"""The quiet SAT network beside its targets, against probSAT and the paper's rule.

The sections `speed`, `competition` and `large` are timed, and need an idle machine. The others give the same
output on every machine. Every answer is checked here, and every run has a limit.
The data folder holds satlib/ and competition/.
"""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

from common import (TARGET_HEADER, Bench, Failure, Result, add_data_option, argument_parser, figure,
                    interleave, median_and_range, print_table, run_script, target_row)
from quiet_runs import QUIET, hard_formula, is_solved, median_flips, public_formulas, solve, solved_of, trials
from quiet_studies import against_the_paper, phases

# Options, and the floor as a multiple of probSAT's rate.
FABRICS: dict[str, tuple[list[str], float]] = {
    "`--fabric ideal`": (["--fabric", "ideal"], 0.33),
    "The default tree": ([], 0.2),
}
MISSED = "**missed**"


def solved_row(name: str, results: Sequence[Result], floor: int) -> list[str]:
    verdict = "floor met" if sum(map(is_solved, results)) >= floor else MISSED
    return [name, solved_of(results), str(floor), "", verdict]


def seconds_of(results: Sequence[Result]) -> str:
    seconds = median_and_range((result["wall"] for result in results), " s")
    return seconds if all(map(is_solved, results)) else f"{seconds}, {solved_of(results)} solved"


def flips_to_solution(bench: Bench, data: Path | None) -> None:
    rows = []
    for family, count in (("uf200-860", 300), ("uf250-1065", 200)):
        if not (runs := trials(bench, public_formulas(data, f"satlib/{family}"), count)):
            continue
        # Both limits lie far above the medians.
        ours, theirs = ([solve(bench, file, system, "--seed", seed, "--cycles", limit) for file, seed in runs]
                        for system, limit in ((QUIET, 50_000), ("probsat", 300_000)))
        ratio = median(result["flips"] for result in ours) / median(result["flips"] for result in theirs)
        name = f"{family.partition('-')[0]}, {len(runs)} runs on {len({file for file, _ in runs})} files"
        rows.append([*target_row(name, [ratio], "x", 1.5, 1, under=True), median_flips(ours),
                     median_flips(theirs)])
    if rows:
        print("Median flips to a solution, against `probsat`.\n")
        print_table([*TARGET_HEADER, f"`{QUIET}`", "`probsat`"], rows)


def under_noise(bench: Bench, data: Path | None) -> None:
    results = [solve(bench, file, QUIET, "--seed", seed, "--delay", 0.1, "--loss", 0.1, "--cycles", 100_000)
               for file, seed in trials(bench, public_formulas(data, "satlib/uf100-430"), 100)]
    if results:
        print("With `--delay 0.1 --loss 0.1`, at most 100,000 cycles.\n")
        row = solved_row("uf100, solved", results, round(0.95 * len(results)))
        print_table([*TARGET_HEADER, "Median flips", "Median cycles"],
                    [[*row, median_flips(results), figure(median(result["cycles"] for result in results))]])


def flips_a_second(bench: Bench, data: Path | None, seconds: float) -> None:
    formula, description = hard_formula(bench, data)
    cycles, count = (200, 1) if bench.quick else (10_000, 5)

    def run(system: str, limit: int, *options: str) -> Result:
        return solve(bench, formula, system, "--cycles", limit, "--time-limit", seconds, "--threads", 1,
                     *options, pin=True)

    # Early flips cost more than late ones, so both cover the same stretch of the search.
    flips = run(QUIET, cycles, "--fabric", "ideal")["flips"]
    runs = {name: partial(run, QUIET, cycles, *options) for name, (options, _) in FABRICS.items()}
    rounds = [{name: result["flips"] / result["seconds"]["run"] / 1e6 for name, result in results.items()}
              for results in interleave(count, runs | {"probsat": partial(run, "probsat", flips)})]
    rows = [["`probsat`", "1x", "", "", "", median_and_range(rates["probsat"] for rates in rounds)]]
    for name, (_, floor) in FABRICS.items():
        ratios = (rates[name] / rates["probsat"] for rates in rounds)
        rows.append([*target_row(name, ratios, "x", floor, 1),
                     median_and_range(rates[name] for rates in rounds)])
    print(f"Flips a second on one core against `probsat`: {description}, {cycles:,} cycles or "
          f"{flips:,} flips, {count} rounds.\n")
    print_table([*TARGET_HEADER, "Millions a second"], rows)


def competition(bench: Bench, data: Path | None, seconds: float) -> None:
    seeds = 1 if bench.quick else 5
    rows = []
    for file in public_formulas(data, "competition"):
        pairs = [[solve(bench, file, system, "--seed", seed + 1, "--time-limit", seconds)
                  for system in (QUIET, "probsat")] for seed in range(seeds)]
        ours, theirs = ([pair[side] for pair in pairs] for side in (0, 1))
        name = file.name.partition("-c")[0]
        rows.append([*solved_row(f"{name}, solved", ours, seeds), seconds_of(ours), seconds_of(theirs)])
        if "-v18000-" in file.name:
            ratio = median(result["wall"] for result in ours) / median(result["wall"] for result in theirs)
            row = target_row(f"{name}, time", [ratio], "x", 10, 1, under=True)
            if 2 * sum(map(is_solved, ours)) <= seeds:
                row[1], row[-1] = "unsolved", MISSED
            rows.append([*row, median_flips(ours) + " flips", median_flips(theirs) + " flips"])
    if rows:
        print(f"The competition formulas: default options, {seeds} seeds, the whole process, "
              f"at most {seconds:g} s a run.\n")
        print_table([*TARGET_HEADER, f"`{QUIET}`", "`probsat`"], rows)


def large(bench: Bench, _: Path | None, seconds: float) -> None:
    variables = 1000 if bench.quick else 250_000
    run = partial(solve, bench, bench.formula(variables, 4.0))
    one, two = (run(QUIET, "--time-limit", seconds, "--threads", 1, ranks=ranks) for ranks in (1, 2))
    runs = {"One rank": one, "Two ranks": two, "`probsat`": run("probsat", "--time-limit", seconds)}
    both_solved = is_solved(one) and is_solved(two)
    if both_solved and one["digest"] != two["digest"]:
        raise Failure(f"one rank gave the digest {one['digest']}, and two gave {two['digest']}")
    print(f"{variables:,} variables at ratio 4.0, or {one['nodes']:,} nodes: one thread a rank, "
          f"at most {seconds:g} s a run.\n")
    print_table(["Run", "Outcome", "Flips", "Digest", "Search, s", "Whole process, s"],
                [[name, "solved" if is_solved(result) else f"unsolved, at cost {result['cost']:,}",
                  figure(result["flips"]), result["digest"], figure(result["seconds"]["run"]),
                  figure(result["wall"])] for name, result in runs.items()])
    ratio = two["seconds"]["run"] / runs["`probsat`"]["seconds"]["run"]
    pace = [f"{figure(ratio)}x", "", "under 1x", "aim met" if ratio < 1 else "aim not met"]
    print_table(TARGET_HEADER, [
        solved_row("Solved on one rank and on two, with one digest", [one, two], 2),
        ["Search time on two ranks, against `probsat`",
         *(pace if is_solved(two) else ["unsolved", "", "under 1x", "aim not met"])]])


def sections(seconds: float) -> dict[str, Callable[[Bench, Path | None], None]]:
    return {"flips": flips_to_solution, "speed": partial(flips_a_second, seconds=seconds),
            "competition": partial(competition, seconds=seconds), "large": partial(large, seconds=seconds),
            "noise": under_noise, "paper": against_the_paper, "phases": phases}


def measure(bench: Bench, options: argparse.Namespace) -> None:
    for name, section in sections(options.time_limit or (2 if bench.quick else 300)).items():
        if not options.only or name in options.only:
            section(bench, options.data)


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    add_data_option(parser)
    parser.add_argument("--only", nargs="+", choices=list(sections(0)), help="run just these sections")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS",
                        help="for each timed run, after which it counts as unsolved (default 300)")
    run_script(parser, measure)
