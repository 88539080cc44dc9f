"""Cockshott, Koltes, O'Donnell, Prosser and Vanderbauwhede: the distribution behind their Table 1."""

import math
import statistics
from pathlib import Path

import numpy as np

from common import figure
from oscillon.report.drawing import BLUE, GREY, RED

from .lab import Lab
from .page import Page
from .runs import Run, costs, mean_cell, median, median_cell, shown

# The paper's formulas have ratios from 3.7 to 4.3, and it does not say which are in the table.
VARIABLES, RATIO, TIMED_RATIO = 100, 3.7, 5
SYSTEM = "--system sat-relaxation"
# The circuit's least, most and mean cycles, and their deviation.
EASY, HARD = (27, 3452, 795, 665), (1542, 5_553_701, 1_567_975, 1_596_822)
MEAN_OF_50 = (3979, 963_500, 277_825)
WALKSAT_MEAN_CLOCKS = 891_809
VARIANTS = ("mode=synchronous", "restart=1000", "probability=0.3", "mode=asynchronous")


def summary(formulas: list[list[Run]]) -> list[str]:
    """The mean over these formulas of their least, most and mean cycles. Unsolved runs leave bounds."""
    ranked = [sorted(runs, key=lambda run: run.cycles) for runs in formulas]
    return [mean_cell([runs[0] for runs in ranked]), mean_cell([runs[-1] for runs in ranked]),
            mean_cell([run for runs in ranked for run in runs])]


def deviation(runs: list[Run]) -> str:
    cycles = costs(runs, "cycles")
    return shown(statistics.stdev(cycles) if math.isfinite(max(cycles)) else math.inf)


def draw(page: Page, ranked: list[list[Run]], limit: int) -> None:
    with page.plot("relaxation", "The circuit's cycles to solution, formula by formula", height=3.2) as axes:
        for place, runs in enumerate(ranked, 1):
            places = place + np.linspace(-0.3, 0.3, len(runs))
            for solved, mark, shade, label in ((True, "o", BLUE, "Solved"), (False, "^", GREY, "Unsolved")):
                axes.plot(places, [max(1, run.cycles) if run.solved == solved else math.nan for run in runs],
                          mark, color=shade, markersize=3, label=label if place == 1 else "")
        for place, (least, most, mean, _) in enumerate((EASY, HARD), len(ranked) + 1):
            axes.errorbar(place, mean, [[mean - least], [most - mean]], fmt="s", color=RED, capsize=3,
                          label="The paper's least, mean and most" if mean == EASY[2] else "")
        axes.axhline(limit, color=GREY, linewidth=0.6)
        axes.set_xticks(range(1, len(ranked) + 3), [*map(str, range(1, len(ranked) + 1)), "019", "007"])
        axes.set(xlabel="Formulas, by their median", ylabel="Cycles to solution", yscale="log")


def walksat(lab: Lab, page: Page, files: list[Path]) -> None:
    runs = lab.solve_all(files * (lab.sizes.relaxation_runs // 2), 10_000_000, "--system walksat")
    flips = statistics.mean(run.flips for run in runs)
    seconds = flips * lab.seconds_per_flip(3, VARIABLES, TIMED_RATIO, "--system walksat")
    page.text(f"On the same formulas `walksat` takes a mean of {figure(flips)} flips, or "
              f"{figure(1e9 * seconds)} ns of processor time. "
              f"The paper's took {WALKSAT_MEAN_CLOCKS:,} clocks.")


def reproduce(lab: Lab, page: Page) -> None:
    page.text("## The relaxation paper")
    count, limit = lab.sizes.relaxation_runs, lab.sizes.relaxation_limit
    files = lab.formulas(3, VARIABLES, RATIO, lab.sizes.relaxation_formulas)
    runs = {file: lab.solve_all([file] * count, limit, SYSTEM) for file in files}
    order = sorted(files, key=lambda file: (median(runs[file], "cycles"),
                                            sum(run.cycles for run in runs[file])))
    ranked = [runs[file] for file in order]
    draw(page, ranked, limit)
    page.table([f"Cycles; {count} runs of 256, at most {limit:,} each",
                "Least", "Most", "Mean", "Deviation"], [
        ["Our easiest formula", *summary(ranked[:1]), deviation(ranked[0])],
        ["The paper's easy one, 019", *map(figure, EASY)],
        ["Our hardest", *summary(ranked[-1:]), deviation(ranked[-1])],
        ["The paper's hard one, 007", *map(figure, HARD)],
        [f"Mean over our {len(files)}", *summary(ranked), ""],
        ["Mean over the paper's 50", *map(figure, MEAN_OF_50), ""]])
    walksat(lab, page, files)

    # New seeds, since the runs that ranked these formulas as easy were the luckier ones.
    easier = order[:len(order) // 2] * (count // 2)
    variants = {variant: lab.solve_all(easier, limit // 5, f"{SYSTEM} --param {variant}",
                                       first_seed=count + 1)
                for variant in VARIANTS}
    page.table([f"The easier half, {len(easier)} runs",
                f"Median cycles (unsolved in {limit // 5:,})", "Mean"],
               [[f"`{variant}`", median_cell(each, "cycles"), mean_cell(each)]
                for variant, each in variants.items()])
