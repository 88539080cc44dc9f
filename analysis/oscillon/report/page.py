"""The page: the outcome in words and figures, then the panels."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import NotRecordedError, Trace, Tsp
from .._comparison import flattened
from .activity import raster_panel, tiles_panel, traffic_panel
from .cost import cost_panel
from .diagnosis import Diagnosis
from .drawing import Panel, counted, decimal, report_style
from .excerpt import Excerpt
from .fabric import latency_panel, level_table, links_panel
from .markup import card_html, list_html, page_html, panel_html, sentences_html, table_html
from .oscillators import coherence_panel, frequency_panel
from .solution import lanes_panel, solution_panel
from .tour import lengths_panel, tour_panel

_MOST_LETTERS = 400


def outcome(trace: Trace) -> tuple[str, str]:
    """The status, which picks the page's accent, and the headline."""
    cycles = counted(trace.end_cycle, "cycle")
    if trace.result is None:
        return "incomplete", f"Incomplete: recorded up to cycle {trace.end_cycle:,}"
    status = trace.result["status"]
    if "tours" in trace.result:
        best = trace.result["cost"]
        return status, f"No valid tour in {cycles}" if best is None else f"Best tour: length {best:,}"
    if status == "solved" and not trace.options["keep_going"]:
        return status, f"Solved at cycle {decimal(trace.result['cycles'])}"
    headlines = {"solved": f"Solved at the end of {cycles}", "unsatisfiable": "Unsatisfiable",
                 "finished": f"Ran for {cycles}"}
    return status, headlines.get(status, f"Not solved in {cycles}")


def figures(trace: Trace) -> Iterator[tuple[str, str]]:
    yield "Nodes", f"{trace.node_count:,}"
    yield "Tiles", f"{trace.tile_count:,}"
    if result := trace.result:
        if tours := result.get("tours"):
            yield "Valid tours (spoilt)", f"{tours['valid']:,} ({tours['spoilt']:,})"
        elif trace.names is None:
            yield "Cost (least seen)", f"{result['cost']:,} ({result['best_cost']:,})"
        yield "Value changes", f"{result['flips']:,}"
        yield "Events emitted", f"{result['events']['emitted']:,}"
        yield "Model time", f"{decimal(round(result['cycles'] * trace.cycle_ps / 1e6, 1))} µs"
        yield "Run time", f"{decimal(result['seconds']['run'])} s"


def notes(excerpt: Excerpt) -> Iterator[str]:
    trace, cycles = excerpt.trace, excerpt.trace.recorded_cycles
    if not trace.complete:
        yield "The run was killed or is still going on. This page shows it up to its last checkpoint."
    if not cycles:
        yield "The trace holds no cycles, so nothing can be drawn over time."
    elif len(cycles) < trace.end_cycle:
        yield f"Only cycles {cycles.start:,} to {cycles.stop:,} of {trace.end_cycle:,} were recorded."
    if cycles and not excerpt.chosen_ps:
        yield "--from and --to leave no time to draw."
    if ahead := [cycle for cycle in trace.additions if cycle >= trace.end_cycle]:
        yield f"The run has not begun cycle {ahead[0]:,}, so what is added from then on does not count yet."
    if excerpt.is_filtered:
        yield f"Only {len(trace.recorded_nodes):,} of {trace.node_count:,} nodes were recorded."
    if not trace.node_count:
        yield "The network has no nodes."


def course_panel(excerpt: Excerpt) -> Panel:
    """How the run went: its cost, its tours' lengths or its nodes' values."""
    if excerpt.has_constraints:
        return cost_panel(excerpt)
    return lengths_panel(excerpt) if excerpt.trace.names is None else lanes_panel(excerpt)


def diagnosis_cards(excerpt: Excerpt, prefix: str = "") -> Iterator[str]:
    title = f"{prefix}Why the cost is not 0"
    try:
        diagnosis = Diagnosis.of(excerpt)
    except NotRecordedError as error:
        yield panel_html(Panel(title, f"This takes the changes of all variables, but {error.cause}."))
        return
    if diagnosis:
        yield card_html(title, sentences_html(diagnosis.findings()), wide=True)
        yield card_html(f"{prefix}The worst constraints", table_html(*diagnosis.worst_constraints()), False)
        if diagnosis.rates.any():
            busiest = table_html(*diagnosis.busiest_variables())
            yield card_html(f"{prefix}The busiest variables", busiest, False)
            for panel in (diagnosis.spells_panel(), diagnosis.concentration_panel()):
                yield panel_html(replace(panel, title=prefix + panel.title))


def _panels(excerpt: Excerpt) -> Iterator[Panel]:
    trace = excerpt.trace
    if not trace.node_count:
        return
    tsp = trace.problem if trace.options["system"] == "tsp" else None
    if excerpt.chosen_ps:
        yield raster_panel(excerpt)
        yield tiles_panel(excerpt)
    yield traffic_panel(excerpt)
    yield frequency_panel(trace)
    if excerpt.chosen_ps:
        yield coherence_panel(excerpt)
    if isinstance(tsp, Tsp):
        yield tour_panel(trace, tsp)
    elif trace.names is None:
        yield solution_panel(trace)


def _facts(members: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in flattened(members):
        if {"solution", "emitted_by_port"} & set(key.split(".")) or value in ("", []):
            continue
        text = value.strip() if isinstance(value, str) else json.dumps(value)
        yield key, text if len(text) <= _MOST_LETTERS else text[:_MOST_LETTERS] + "…"


def _fabric_cards(trace: Trace) -> Iterator[str]:
    if trace.has_links and len(trace.links):
        yield panel_html(links_panel(trace))
        yield card_html("Fabric by level", table_html(*level_table(trace)), wide=True)
        yield panel_html(latency_panel(trace))


def render_page(trace: Trace, from_cycle: float | None, to_cycle: float | None,
                nodes: NDArray[np.int64] | None = None) -> str:
    excerpt = Excerpt.read(trace, from_cycle, to_cycle, nodes)
    with report_style():
        cards = [panel_html(course_panel(excerpt))] if excerpt.chosen_ps and trace.node_count else []
        cards += diagnosis_cards(excerpt)
        cards += map(panel_html, _panels(excerpt))
        cards += _fabric_cards(trace)
    for title, members in (("Options", trace.options), ("Result", trace.result)):
        if members:
            cards.append(card_html(title, list_html("facts", _facts(members)), wide=False))
    status, headline = outcome(trace)
    name = trace.folder.resolve().name
    subtitle = f"{name} · system {trace.options['system']} · seed {trace.options['seed']} · {trace.level}"
    return page_html(name, f"{subtitle} recorded", status, headline, figures(trace), notes(excerpt), cards)
