"""Mostafa, Müller and Indiveri, Nature Communications 6:8941 (2015).

Its SAT figures are in journal_sat, and Figure 8 is in journal_coherence.
"""

import statistics
import tempfile
from pathlib import Path

from common import figure, median_and_range
from graphs import mycielski_graph, queen_graph
from oscillon import Trace
from oscillon.report.drawing import BLUE, GREY, ORANGE
from solve_statistics import COLORING_LIMIT, GRAPH_COLORS

from . import journal_coherence, journal_sat
from .lab import EXAMPLE_NETWORK, THRESHOLD_RATIO, Lab
from .page import Page, draw_histograms
from .runs import costs, mean_cell, quantile, shown

# The iterations of gravitational swarm intelligence, and the network's mean cycles. For queen5_5 that is
# the mean of the three runs that ended.
TABLE_1 = {
    "myciel7": (302, 145), "myciel6": (92, 31), "myciel5": (97, 19), "myciel4": (25, 3), "myciel3": (21, 2),
    "david": (208, 95), "anna": (300, 8), "huck": (84, 8), "jean": (165, 16), "queen5_5": (302, 530),
    "1-FullIns_3": (37, 11), "1-FullIns_4": (76, 366), "1-FullIns_5": (222, 1593), "2-FullIns_3": (67, 47),
    "2-FullIns_4": (176, 120), "miles250": (317, 2021),
}
CHIP_LIMIT = 200_000


def example_node(lab: Lab, page: Page) -> None:
    page.text("### Figure 1d: the example node")
    cycles = 20
    with tempfile.TemporaryDirectory(dir=lab.bench.work) as folder:
        lab.bench.oscillon("run", EXAMPLE_NETWORK, "--cycles", cycles, "--trace", folder,
                           "--record", "events")
        trace = Trace(folder)
        fast, slow, latch = (trace.events(nodes=name) for name in ("fast", "slow", "latch"))
    trains = {"out.2": (latch.time_ps[latch.port == 2], ORANGE),
              "out.1": (latch.time_ps[latch.port == 1], BLUE), "in.0 (tick)": (latch.time_ps, GREY),
              "in.2": (slow.time_ps, ORANGE), "in.1": (fast.time_ps, BLUE)}
    with page.plot("journal-1d", "The example node's input and output events", height=2.0) as axes:
        for row, (times_ps, shade) in enumerate(trains.values()):
            axes.vlines(times_ps / trace.cycle_ps, row - 0.35, row + 0.35, color=shade)
        axes.set_yticks(range(len(trains)), list(trains))
        axes.set(xlabel="Cycles", xlim=(0, cycles), xticks=range(0, cycles + 1, 5))

    ports = {"a": 1, "b": 1, "c": 1, "d": 2}
    network = lab.network("majority", '[nodes]\nlatch = { type = "latch" }\n'
                          + "".join(f'{name} = {{ type = "source" }}\n' for name in ports) + "[connections]\n"
                          + "".join(f'"{name}.1" = "latch.{port}"\n' for name, port in ports.items()))
    emitted = [lab.bench.oscillon("run", network, "--cycles", 10_000, "--seed", seed)["emitted_by_port"]
               for seed in range(1, lab.sizes.coloring_runs + 1)]
    shares = median_and_range((100 * each["latch"][0] / sum(each["latch"]) for each in emitted), "%")
    page.text(f"Three like sources against one win {shares} of the ticks, over {len(emitted)} seeds. "
              "The paper's formula gives 75%.")


def table_graphs(lab: Lab) -> dict[str, Path]:
    if lab.data:
        return {name: lab.data / "coloring" / f"{name}.col" for name in TABLE_1}
    made = [*(mycielski_graph(lab.bench, order) for order in (6, 5, 4, 3)), queen_graph(lab.bench, 5)]
    return {path.stem: path for path in made}


def coloring(lab: Lab, page: Page) -> None:
    page.text("### Table 1: colouring")
    rows = []
    for name, path in table_graphs(lab).items():
        (swarm, paper), colors = TABLE_1[name], GRAPH_COLORS[name]
        runs = lab.solve_all([path] * lab.sizes.coloring_runs, COLORING_LIMIT, "", colors)
        rows.append([name, colors, swarm, figure(paper), mean_cell(runs),
                     f"{statistics.mean(run.cycles for run in runs) / paper:.2g}"])
    page.table(["Graph", "Colours", "GSI's iterations", "The paper's mean cycles, 4 runs",
                f"Ours, {len(runs)} runs", "Ours / the paper's"], rows)


def chip(lab: Lab, page: Page) -> None:
    page.text("### Figure 7: the chip")
    trials = lab.sizes.chip_trials
    formula, graph = lab.formulas(3, 50, THRESHOLD_RATIO, 1), table_graphs(lab)["queen5_5"]
    cycles = {
        "3-SAT, 50 variables": costs(lab.solve_all(formula * trials, CHIP_LIMIT, "--system sat-chip"),
                                     "cycles"),
        "queen5_5, 5 colours": costs(lab.solve_all([graph] * trials, CHIP_LIMIT, "--system coloring-chip", 5),
                                     "cycles"),
    }
    with page.plot("journal-7", "Histograms of the chip's cycles to solution", 2, height=2.6) as panels:
        for axes, (title, each) in zip(panels, cycles.items()):
            draw_histograms(axes, {"": each}, "Cycles to solution")
            axes.set_title(title)
    page.table([f"Cycles, {trials} trials of 1,000", "Least", "First quartile", "Third quartile", "Most"],
               [[title, *(shown(quantile(each, share)) for share in (0, 0.25, 0.75, 1))]
                for title, each in cycles.items()])


def reproduce(lab: Lab, page: Page) -> None:
    page.text("## The journal paper")
    for part in (example_node, journal_sat.scaling, journal_sat.rates, journal_sat.complete, coloring, chip,
                 journal_coherence.coherence):
        part(lab, page)
