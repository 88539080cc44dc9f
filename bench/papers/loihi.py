"""Yakopcic, Rahman, Atahary, Taha and Douglass, on solving constraint problems with Loihi: Table I."""

from itertools import islice

from graphs import colorable_graphs

from .lab import Lab
from .page import Page
from .runs import costs, quantile, shown

# By vertices and colours: clauses, neurons, and the iterations of a single run.
TABLE_I = {(5, 3): (29, 223, 10), (6, 3): (30, 260, 12), (10, 4): (78, 572, 135), (10, 5): (95, 709, 43),
           (15, 6): (213, 1307, 394), (15, 7): (225, 1499, 380)}
LIMIT = 20_000


def reproduce(lab: Lab, page: Page) -> None:
    page.text("## The Loihi paper")
    rows = []
    for (vertices, colors), (clauses, neurons, iterations) in TABLE_I.items():
        # A clause for each vertex, and one for each edge and colour.
        edges = (clauses - vertices) // colors
        files = list(islice(colorable_graphs(lab.bench, vertices, colors, edges), lab.sizes.loihi_graphs))
        runs = lab.solve_all(files, LIMIT, "--system sat-spiking", colors)
        # The guess changes an eighth of a cycle into an iteration.
        taken = [cycles - 0.125 for cycles in costs(runs, "cycles")]
        rows.append([f"{vertices}, {colors}, {edges}", clauses, f"{runs[0].nodes:,} ({neurons:,})",
                     f"{sum(run.solved for run in runs)} of {len(runs)}",
                     " to ".join(shown(round(quantile(taken, share), 0)) for share in (0.05, 0.95)),
                     iterations,
                     f"{sum(each < iterations for each in taken) / len(taken):.0%}"])
    page.table(["Vertices, colours, edges", "Clauses", "Neurons (the paper's)", "Graphs solved",
                "Iterations, 5% to 95%", "The paper's run", "Our runs that are shorter"], rows)
