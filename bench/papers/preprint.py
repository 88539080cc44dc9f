"""The 2015 preprint of Mostafa, Müller and Indiveri: Figures 3, 4 and 6d."""

import math
from itertools import combinations

from oscillon.report.drawing import BLUE, palette
from tsp import distances_in, random_map, tour_counts

from .journal_sat import NON_IDEAL, runs_on
from .lab import THRESHOLD_RATIO, Lab
from .page import Page, draw_histograms, mark_unsolved
from .runs import Measure, costs, median_cell, quantile, wins_cell

# The preprint's clauses skip no break event. The journal paper's rule stands beside them.
NETWORKS = {"Ideal": "--param skip=0", "Non-ideal": f"--param skip=0 {NON_IDEAL}", "Ideal, skip=3": ""}


def histograms(lab: Lab, page: Page) -> None:
    page.text("### Figure 3: flips and cycles at 50 variables")
    files = lab.formulas(3, 50, THRESHOLD_RATIO, lab.sizes.histogram_formulas)
    runs = runs_on(lab, files * lab.sizes.histogram_seeds, 3, NETWORKS)
    measures: tuple[Measure, ...] = ("flips", "cycles")
    with page.plot("preprint-3", "Histograms of flips and cycles to solution", 2) as panels:
        for axes, measure in zip(panels, measures):
            draw_histograms(axes, {name: costs(each, measure) for name, each in runs.items()},
                            f"{measure.capitalize()} to solution", bins=16)
    page.table([f"{len(runs['probSAT'])} runs on {len(files)} formulas of 1,000",
                f"Median flips (unsolved in {lab.sizes.sat_limit:,} cycles)", "Median cycles",
                "Won on flips against probSAT"],
               [[name, median_cell(each, "flips"), median_cell(each, "cycles"),
                 wins_cell(each, runs["probSAT"], "flips") if name in NETWORKS else ""]
                for name, each in runs.items()])


def boxes(lab: Lab, page: Page) -> None:
    page.text("### Figure 4: flips by size")
    points = {size: runs_on(lab, lab.formulas(3, size, THRESHOLD_RATIO, lab.sizes.formulas_at(3, size)), 3,
                            NETWORKS)
              for size in lab.sizes.variables[3]}
    solvers = ["probSAT", *NETWORKS]
    solved = [max(1, run.flips) for point in points.values() for runs in point.values() for run in runs
              if run.solved]
    top = 3 * max(solved, default=1)
    with page.plot("preprint-4", "Box plots of flips to solution", len(points), sharey=True,
                   squeeze=False) as (panels,):
        for axes, (size, point) in zip(panels, points.items()):
            for place, (runs, shade) in enumerate(zip(point.values(), palette(len(point)))):
                marks = {name: quantile(costs(runs, "flips"), share) for name, share in
                         (("whislo", 0), ("q1", 0.25), ("med", 0.5), ("q3", 0.75), ("whishi", 1))}
                # What is unsolved runs off the top.
                axes.bxp([{name: min(max(1, mark), 10 * top) for name, mark in marks.items()}], [place], 0.5,
                         showfliers=False, patch_artist=True, medianprops={"color": "red"},
                         boxprops={"facecolor": (*shade[:3], 0.4)})
                if math.isinf(marks["med"]):
                    mark_unsolved(axes, place, "red")
            axes.set(title=f"{size} variables", yscale="log", ylim=(min(solved, default=1) / 2, top))
            axes.set_xticks(range(len(solvers)), [name.replace(", ", ",\n") for name in solvers])
        panels[0].set_ylabel("Flips to solution")
    page.table([f"Median flips (unsolved in {lab.sizes.sat_limit:,} cycles)", "Formulas", *solvers],
               [[f"{size} variables", len(point["probSAT"]),
                 *(median_cell(runs, "flips") for runs in point.values())] for size, point in points.items()])


def tours(lab: Lab, page: Page) -> None:
    page.text("### Figure 6d: tours of six cities")
    count = lab.sizes.tours
    distances = (distances_in(lab.bench, lab.data / "tsplib/burma14.tsp")[:6, :6] if lab.data
                 else random_map(6, 1))
    lengths, counts = lab.cache.remember(["tours", distances.tolist(), count],
                                         lambda: tour_counts(lab.bench, distances, count, 1))
    with page.plot("preprint-6d", "How often each tour occurs, by its length", height=2.8) as axes:
        axes.scatter(lengths, [each / count for each in counts], 12, color=BLUE)
        axes.set(xlabel="Length of the tour", ylabel="Share of all tours", yscale="log")
    pairs = list(combinations(sorted(zip(lengths, counts)), 2))
    unequal = [short[1] > long[1] for short, long in pairs if short[0] < long[0]]
    factors = [more[1] / max(1, fewer[1]) for fewer, more in pairs if fewer[0] == more[0]]
    page.table([f"{count:,} tours of 15,000,000", ""], [
        ["Distinct tours seen", f"{sum(map(bool, counts))} of {len(counts)}"],
        ["Pairs of tours in which the shorter is more frequent", f"{sum(unequal) / len(unequal):.0%}"],
        ["Median factor between the counts of two equally long tours", f"{quantile(factors, 0.5):.1f}"]])


def reproduce(lab: Lab, page: Page) -> None:
    page.text("## The preprint")
    for part in (histograms, boxes, tours):
        part(lab, page)
