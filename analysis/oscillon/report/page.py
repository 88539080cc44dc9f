"""The page: the outcome in words and figures, then the panels."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import NotRecordedError, Trace, Tsp
from .._outcome import caveats, objective_text, outcome
from .._text import decimal, flattened, plain
from .activity import raster_panel, tiles_panel, traffic_panel
from .coherence import coherence_panel
from .cost import cost_panel, objective_panel
from .diagnosis import Diagnosis
from .drawing import Panel, report_style
from .excerpt import Excerpt
from .fabric import latency_panel, links_panel, pressure_panels
from .fabric_tables import energy_table, level_table, limit_findings, tables_table
from .markup import card_html, list_html, page_html, panel_html, sentences_html, table_html
from .oscillators import frequency_panel, locking_panel
from .solution import lanes_panel, solution_panel
from .tour import lengths_panel, tour_panel

_MOST_LETTERS = 400
#: Too long for a list of facts. Other cards show the solution, its labels, the levels and the intervals.
_UNLISTED = ("solution", "labels", "emitted_by_port", "fabric.levels", "fabric.interval_loads")


def figures(trace: Trace) -> Iterator[tuple[str, str]]:
    yield "Nodes", f"{trace.node_count:,}"
    yield "Tiles", f"{trace.tile_count:,}"
    if result := trace.result:
        if tours := result.get("tours"):
            yield "Valid tours (spoilt)", f"{tours['valid']:,} ({tours['spoilt']:,})"
        elif trace._has_objective:
            yield "Best objective", objective_text(result["objective"])
            yield "First reached at cycle", decimal(result["best_cycles"])
        elif trace.names is None:
            yield "Cost (least seen)", f"{result['cost']:,} ({result['best_cost']:,})"
        yield "Value changes", f"{result['flips']:,}"
        yield "Events emitted", f"{result['events']['emitted']:,}"
        yield "Model time", f"{decimal(round(result['cycles'] * trace.cycle_ps / 1e6, 1))} µs"
        yield "Run time", f"{decimal(result['seconds']['run'])} s"


def notes(excerpt: Excerpt) -> Iterator[str]:
    yield from caveats(excerpt.trace)
    if excerpt.trace.recorded_cycles and not excerpt.chosen_ps:
        yield "--from and --to leave no time to draw."


def course_panel(excerpt: Excerpt) -> Panel:
    """How the run went: its cost, its objective, its tours' lengths or its nodes' values."""
    if excerpt.trace._has_objective:
        return objective_panel([excerpt])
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
    yield frequency_panel(excerpt)
    if excerpt.chosen_ps:
        yield coherence_panel(excerpt)
        if trace.options.get("coupling"):
            yield locking_panel(excerpt)
    if isinstance(tsp, Tsp):
        yield tour_panel(trace, tsp)
    elif trace.names is None:
        yield solution_panel(trace)


def _facts(members: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in flattened(members):
        if any(f".{name}." in f".{key}." for name in _UNLISTED) or value in ("", []):
            continue
        text = plain(value[:_MOST_LETTERS] if isinstance(value, list) else value).strip()
        yield key, text if len(text) <= _MOST_LETTERS else text[:_MOST_LETTERS] + "…"


def _fabric_cards(trace: Trace) -> Iterator[str]:
    if not trace.has_links:
        return
    if len(trace.links):
        if findings := list(limit_findings(trace)):
            yield card_html("What limits the fabric", sentences_html(findings), wide=True)
        yield from map(panel_html, (links_panel(trace), *pressure_panels(trace)))
        yield card_html("Fabric by level", table_html(*level_table(trace)), wide=True)
        yield panel_html(latency_panel(trace))
    tables = [(title, table) for title, table in (("Routing tables", tables_table(trace)),
                                                  ("Energy", energy_table(trace))) if table]
    yield from (card_html(title, table_html(*table), wide=len(tables) == 1) for title, table in tables)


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
