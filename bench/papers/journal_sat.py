"""The journal paper's Figures 3 and 4, and the rates at which its network would match a CPU."""

import math
from pathlib import Path

from common import figure

from .lab import THRESHOLD_RATIO, Lab
from .page import Page, draw_histograms, draw_quartiles
from .runs import Measure, Run, costs, median, median_cell, quantile, wins_cell

NON_IDEAL = "--delay 0.1 --loss 0.1"
NETWORKS = {"Ideal": "", "Non-ideal": NON_IDEAL, "Ideal, Poisson": "--ticks poisson",
            "Non-ideal, Poisson": f"{NON_IDEAL} --ticks poisson"}
PROBSAT_LIMIT = 10_000_000
# Clause lengths and ratios. The text gives only 9.4, for Figure 4a; the others were in a picture.
COMPLETE_FAMILY, HARDEST_FAMILY = (4, 9.4), (4, 9.7)
FAMILIES = ((3, THRESHOLD_RATIO), COMPLETE_FAMILY, HARDEST_FAMILY, (5, 19.5), (5, 20.5))
TIMED_RATIO = 11


def probsat_options(k: int) -> str:
    """Exponential weights: the preprint's for three literals, and for more our defaults."""
    return "--system probsat" + " --param base=2.06" * (k == 3)


def runs_on(lab: Lab, files: list[Path], k: int, networks: dict[str, str]) -> dict[str, list[Run]]:
    return {"probSAT": lab.solve_all(files, PROBSAT_LIMIT, probsat_options(k)),
            **{name: lab.solve_all(files, lab.sizes.sat_limit, options)
               for name, options in networks.items()}}


def runs_by_solver(lab: Lab, k: int, variables: int, ratio: float) -> dict[str, list[Run]]:
    return runs_on(lab, lab.formulas(k, variables, ratio, lab.sizes.formulas_at(k, variables)), k, NETWORKS)


def flips_per_cycle(runs: list[Run]) -> float:
    return quantile((run.flips / max(run.cycles, 1) for run in runs), 0.5)


def scaling(lab: Lab, page: Page) -> None:
    page.text("### Figure 3: flips and events to solution")
    sizes, solvers = lab.sizes.variables, ["probSAT", *NETWORKS]
    points = {(k, ratio): [runs_by_solver(lab, k, variables, ratio) for variables in sizes[k]]
              for k, ratio in FAMILIES}
    measures: tuple[Measure, ...] = ("flips", "events")
    with page.plot("journal-3", "Median flips and events by the number of variables", len(FAMILIES), 2,
                   height=6.0, sharey="row") as grid:
        for panels, measure in zip(grid, measures):
            panels[0].set_ylabel(f"{measure.capitalize()} to solution")
            for axes, ((k, ratio), family) in zip(panels, points.items()):
                draw_quartiles(axes, sizes[k], {
                    name: [costs(point[name], measure) for point in family
                           if measure == "flips" or name in NETWORKS] for name in solvers})
                axes.set(**{"title": f"{k}-SAT, ratio {ratio}"} if measure == "flips"
                         else {"xlabel": "Variables"})
    page.table([f"Median flips (unsolved in {lab.sizes.sat_limit:,} cycles)", "Formulas of 100", *solvers],
               [[f"{k}-SAT, ratio {ratio}, {variables} variables", len(point["probSAT"]),
                 *(median_cell(point[name], "flips") for name in solvers)]
                for (k, ratio), family in points.items()
                for variables, point in list(zip(sizes[k], family))[-2:]])
    pooled = {name: [run for family in points.values() for point in family for run in point[name]]
              for name in solvers}
    page.table([f"Of all {len(pooled['Ideal'])} formulas", "Won on flips"],
               [[f"{one} against {other}", wins_cell(pooled[one], pooled[other], "flips")]
                for one, other in (("Ideal", "probSAT"), ("Non-ideal", "Ideal"), ("Ideal, Poisson", "Ideal"),
                                   ("Non-ideal, Poisson", "Non-ideal"))])
    paces = [flips_per_cycle(point["Ideal"]) for family in points.values() for point in family]
    page.text(f"The ideal network's median flips a cycle run from {figure(min(paces))} to "
              f"{figure(max(paces))}, by size and family.")


def rates(lab: Lab, page: Page) -> None:
    page.text("### The rates that match a CPU")
    k, ratio = HARDEST_FAMILY
    variables = lab.sizes.variables[k][-1]
    runs = runs_by_solver(lab, k, variables, ratio)
    per_flip = lab.seconds_per_flip(k, variables, TIMED_RATIO, probsat_options(k))
    seconds = median(runs["probSAT"], "flips") * per_flip
    flips_a_cycle = flips_per_cycle(runs["Ideal"])

    def rate(measure: Measure, unit: float) -> str:
        cost = median(runs["Ideal"], measure)
        if math.isfinite(cost):
            return figure(cost / seconds / unit)
        bound = quantile((getattr(run, measure) for run in runs["Ideal"]), 0.5)
        return f"over {figure(bound / seconds / unit)}"

    page.table([f"{k}-SAT, ratio {ratio}, {variables} variables; the ideal network", "Ours", "The paper's"], [
        ["probSAT's flips a second, millions", figure(1e-6 / per_flip), "1 to 10"],
        ["probSAT's median time, ms", figure(1000 * seconds), 10],
        ["The network's flips a cycle", figure(flips_a_cycle), "about 5"],
        ["Frequency for as many flips a second, MHz", figure(1e-6 / per_flip / flips_a_cycle), "about 2"],
        ["Frequency for the same median time, MHz", rate("cycles", 1e6), ""],
        ["Events a second for the same median time, billions", rate("events", 1e9), "about 100"]])


def complete(lab: Lab, page: Page) -> None:
    page.text("### Figure 4: the complete network")
    (k, ratio), sizes = COMPLETE_FAMILY, lab.sizes
    formulas = [lab.formulas(k, variables, ratio, sizes.formulas_at(k, variables))
                for variables in sizes.variables[k]]
    runs = {system: [lab.solve_all(files, sizes.sat_limit, options) for files in formulas]
            for system, options in (("sat", ""), ("sat-complete", "--system sat-complete"))}
    proofs = lab.solve_all(lab.formulas(3, sizes.unsatisfiable_variables, THRESHOLD_RATIO,
                                        sizes.unsatisfiable_formulas, satisfiable=False),
                           10_000_000, "--system sat-complete")
    with page.plot("journal-4", "The complete network's cycles", 2, height=3.2) as (left, right):
        draw_quartiles(left, sizes.variables[k], {system: [costs(point, "cycles") for point in points]
                                                  for system, points in runs.items()})
        left.set(title=f"{k}-SAT, ratio {ratio}", xlabel="Variables", ylabel="Cycles to solution")
        draw_histograms(right, {"": costs(proofs, "cycles")}, "Cycles to the proof", bins=10)
        right.set_title(f"Unsatisfiable 3-SAT, {sizes.unsatisfiable_variables} variables")
    page.table([f"Median cycles (unsolved in {sizes.sat_limit:,})",
                *(f"{variables} variables" for variables in sizes.variables[k])],
               [[f"`{system}`", *(median_cell(point, "cycles") for point in points)]
                for system, points in runs.items()])
    page.text(f"It proves {sum(run.solved for run in proofs)} of {len(proofs)} formulas unsatisfiable, and "
              "CaDiCaL agrees. The paper ran 1,000.")
