"""The page: the outcome in words and figures, then the panels. All text is escaped here."""

import base64
import json
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from importlib import resources
from typing import Any

from .. import Trace, Tsp
from .activity import raster_panel, tiles_panel, traffic_panel
from .cost import cost_panel
from .drawing import Panel, counted, decimal, report_style
from .excerpt import Excerpt
from .fabric import latency_panel, level_table, links_panel
from .oscillators import coherence_panel, frequency_panel
from .solution import lanes_panel, solution_panel
from .tour import lengths_panel, tour_panel

_MOST_LETTERS = 400


def _outcome(trace: Trace) -> tuple[str, str]:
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


def _figures(trace: Trace) -> Iterator[tuple[str, str]]:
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


def _notes(excerpt: Excerpt) -> Iterator[str]:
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


def _panels(excerpt: Excerpt) -> Iterator[Panel]:
    trace = excerpt.trace
    if not trace.node_count:
        return
    tsp = trace.problem if trace.options["system"] == "tsp" else None
    if excerpt.chosen_ps:
        yield (lengths_panel if tsp else cost_panel if trace.names is None else lanes_panel)(excerpt)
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


def _flattened(members: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in members.items():
        if key in ("solution", "emitted_by_port") or value in ("", []):
            continue
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
            continue
        text = value.strip() if isinstance(value, str) else json.dumps(value)
        yield prefix + key, text if len(text) <= _MOST_LETTERS else text[:_MOST_LETTERS] + "…"


def list_html(style: str, items: Iterable[tuple[str, str]]) -> str:
    rows = "".join(f"<div><dt>{escape(term)}</dt><dd>{escape(text)}</dd></div>" for term, text in items)
    return f'<dl class="{style}">{rows}</dl>'


def table_html(headings: Iterable[str], lines: Iterable[Iterable[str]], caption: str) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>\n"

    rows = row("th", headings) + "".join(row("td", line) for line in lines)
    return f"<table>{rows}</table><p>{escape(caption)}</p>"


def card_html(title: str, body_html: str, wide: bool) -> str:
    return f'<section class="{"wide" if wide else "half"}"><h2>{escape(title)}</h2>{body_html}</section>\n'


def panel_html(panel: Panel) -> str:
    body = f"<p>{escape(panel.caption)}</p>"
    if panel.svg:
        data = base64.b64encode(panel.svg).decode()
        body = f'<img alt="Plot: {escape(panel.title)}" src="data:image/svg+xml;base64,{data}">{body}'
    return card_html(panel.title, body, panel.wide)


def _fabric_cards(trace: Trace) -> Iterator[str]:
    if trace.has_links and len(trace.links):
        yield panel_html(links_panel(trace))
        yield card_html("Fabric by level", table_html(*level_table(trace)), wide=True)
        yield panel_html(latency_panel(trace))


def render_page(trace: Trace, from_cycle: float | None, to_cycle: float | None) -> str:
    excerpt = Excerpt.read(trace, from_cycle, to_cycle)
    with report_style():
        cards = [panel_html(panel) for panel in _panels(excerpt)]
        cards += _fabric_cards(trace)
    for title, members in (("Options", trace.options), ("Result", trace.result)):
        if members:
            cards.append(card_html(title, list_html("facts", _flattened(members)), wide=False))
    status, headline = _outcome(trace)
    name = trace.folder.resolve().name
    subtitle = f"{name} · system {trace.options['system']} · seed {trace.options['seed']} · {trace.level}"
    return page_html(name, f"{subtitle} recorded", status, headline, _figures(trace), _notes(excerpt), cards)


def page_html(name: str, subtitle: str, status: str, headline: str, figures: Iterable[tuple[str, str]],
              notes: Iterable[str], cards_html: Iterable[str]) -> str:
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{escape(name)}: oscillon report</title>
<style>{resources.files(__package__).joinpath("page.css").read_text(encoding="utf-8")}</style>
</head>
<body>
<header class="{escape(status)}">
<p>oscillon · {escape(subtitle)}</p>
<h1>{escape(headline)}</h1>
{list_html("figures", figures)}
</header>
{"".join(f"<aside>{escape(note)}</aside>" for note in notes)}
<main>
{"".join(cards_html)}</main>
</body>
</html>
"""
