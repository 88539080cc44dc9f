"""A sweep's page: the plots, the table of combinations, and the runs that failed."""

import math
from collections.abc import Iterator, Sequence

from .. import Sweep
from .._sweep import is_solved
from .._text import counted
from .drawing import report_style
from .markup import card_html, list_html, page_html, panel_html, table_html
from .sweep_maps import map_keys, sweep_map
from .sweep_measures import Measure, grouped, measures_of, shown
from .sweep_plots import sweep_panel

_MOST_ROWS = 500


def _figure_text(figure: float) -> str:
    if not math.isfinite(figure):
        return "–" if math.isnan(figure) else "unsolved"
    return f"{figure:,.0f}" if figure >= 1000 else f"{figure:.4g}"


def _quartiles_text(measure: Measure, rows: Sequence[int]) -> str:
    low, median, high = map(_figure_text, measure.quartiles(rows))
    return median if low == high else f"{median} ({low} to {high})"


def _table_card(title: str, headings: Sequence[str], lines: Sequence[Sequence[str]], caption: str) -> str:
    if len(lines) > _MOST_ROWS:
        caption += f" These are the first {_MOST_ROWS} of {len(lines):,}; results.csv has every run."
    return card_html(title, table_html(headings, lines[:_MOST_ROWS], caption), wide=True)


def _combinations_card(sweep: Sweep, measures: Sequence[Measure]) -> str:
    headings = [*sweep.varied, "Solved", "Failed", *(measure.heading for measure in measures)]
    lines = [[*values, f"{sum(is_solved(sweep.rows[row]) for row in rows):,} of {len(rows):,}",
              f"{sum('error' in sweep.rows[row] for row in rows):,}",
              *(_quartiles_text(measure, rows) for measure in measures)]
             for values, rows in grouped(sweep, list(sweep.varied), range(len(sweep.rows))).items()]
    return _table_card("Combinations", headings, lines, "Medians over inputs and seeds, with quartiles.")


def _cards(sweep: Sweep) -> Iterator[str]:
    measures = measures_of(sweep)
    with report_style():
        if keys := map_keys(sweep):
            yield from (panel_html(sweep_map(sweep, measure, *keys)) for measure in measures)
        for key in [key for key, values in sweep.varied.items() if len(values) > 1] or ["input"]:
            for measure in measures:
                yield panel_html(sweep_panel(sweep, measure, key))
    if sweep.rows:
        yield _combinations_card(sweep, measures)
    columns = ["input", "seed", *sweep.varied, "error"]
    if failures := [[shown(row[key]) for key in columns] for row in sweep.rows if "error" in row]:
        yield _table_card("Failed runs", columns, failures, "They count as unsolved.")
    options = [(name, " ".join(arguments) or "true") for name, arguments in sweep.fixed.items()]
    options += [(name, ", ".join(map(shown, values))) for name, values in sweep.varied.items()]
    yield card_html("Options", list_html("facts", options), wide=True)


def _notes(sweep: Sweep) -> Iterator[str]:
    if len(sweep.rows) < sweep.planned:
        yield (f"Only {len(sweep.rows):,} of {sweep.planned:,} runs are done: the sweep was stopped or is"
               " still going on. Quick runs end first, so the figures may be too hopeful.")
    if any(map(math.isnan, sweep.cycles_to_solution)):
        yield "Runs that do not stop at a solution have no time to solution."


def render_sweep_page(sweep: Sweep) -> str:
    done, solved = len(sweep.rows), sum(map(is_solved, sweep.rows))
    failed = sum("error" in row for row in sweep.rows)
    figures = [("Runs done", f"{done:,} of {sweep.planned:,}"), ("Failed", f"{failed:,}"),
               ("Inputs", f"{len({row['input'] for row in sweep.rows}):,}"),
               ("Combinations", f"{math.prod(map(len, sweep.varied.values())):,}")]
    has_goal = any(row.get("status") != "finished" for row in sweep.rows)
    headline = f"{solved:,} of {counted(done, 'run')} solved" if has_goal else f"{counted(done, 'run')} done"
    status = "incomplete" if done < sweep.planned or failed else "finished"
    name = sweep.folder.resolve().name
    return page_html(name, f"{name} · sweep", status, headline, figures, _notes(sweep), _cards(sweep))
