"""Why a run has not reached cost 0: which constraints stay violated, and which variables keep flipping."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Constraints, Trace, Violations, changes_per_cycle, constraints_of
from .._index import Timetable
from .._overview import held_costs
from .._ranking import greatest
from .._spells import Spells, iter_spells, joined_spells
from .._text import counted, decimal
from .._violations import tally
from . import drawing
from .drawing import Panel, figure_text
from .excerpt import Excerpt

MOST_CHANGES = 1_000_000
_LISTED = 10
#: In less time, a violation may last just because its nodes have not ticked.
_LEAST_CYCLES = 4

#: Headings, lines and a caption.
Listing = tuple[list[str], list[list[str]], str]


def _since_last_addition(excerpt: Excerpt) -> range:
    """The end of the chosen time, in which the constraints stay the same."""
    span_ps = excerpt.chosen_ps
    added_ps = [cycle * excerpt.trace.cycle_ps for cycle in excerpt.trace.additions]
    return range(max([span_ps.start, *(time for time in added_ps if time in span_ps)]), span_ps.stop)


def _least_cost(excerpt: Excerpt) -> tuple[int, int]:
    """And when it was first reached."""
    chunks = held_costs(excerpt.trace, _since_last_addition(excerpt))
    return min((int(chunk.cost.min()), int(chunk.time_ps[chunk.cost.argmin()])) for chunk in chunks)


def _window_ps(excerpt: Excerpt) -> range:
    """What is diagnosed: clear of the first burst, unless --from says where to begin, and quick to replay."""
    trace, span_ps = excerpt.trace, _since_last_addition(excerpt)
    if excerpt.chosen_ps.start == trace._span_ps(None, None).start:
        span_ps = span_ps[len(span_ps) // 2:]
    start_ps = Timetable(trace, "values").start_of_last(span_ps, MOST_CHANGES)
    if start_ps == span_ps.start:
        return span_ps
    return span_ps[-max((span_ps.stop - start_ps) // trace.cycle_ps, _LEAST_CYCLES) * trace.cycle_ps:]


def _cumulative_shares(amounts: NDArray[np.float64]) -> NDArray[np.float64]:
    """The share of the whole that the greatest one, two and so on make up. Zeros are left out."""
    sums = np.cumsum(np.sort(amounts[amounts > 0])[::-1])
    return np.asarray(sums / sums[-1:], np.float64)


def _making_half(amounts: NDArray[np.float64]) -> int:
    return int(np.searchsorted(_cumulative_shares(amounts), 0.5)) + 1


@dataclass(frozen=True)
class Diagnosis:
    excerpt: Excerpt
    span_ps: range
    spells: Spells
    violations: Violations
    #: By variable: its changes a cycle, or 0 if it was not recorded, and so is in no constraint.
    rates: NDArray[np.float64]

    @classmethod
    def of(cls, excerpt: Excerpt) -> "Diagnosis | None":
        """None unless the time to diagnose is long enough, and ends with constraints violated."""
        trace, end = excerpt.trace, excerpt.cycles(excerpt.chosen_ps)[1]
        span_ps = _window_ps(excerpt)
        is_long = len(span_ps) >= _LEAST_CYCLES * trace.cycle_ps
        if not is_long or not excerpt.has_constraints or not trace.cost_curve(end, end).cost[0]:
            return None
        # A solved run goes on to the end of its cycle, by when it may have left the solution.
        if trace.result and trace.result["status"] == "solved" and end >= trace.result["cycles"]:
            return None
        spells = joined_spells(iter_spells(trace, span_ps))
        ids = trace.recorded_nodes[trace.recorded_nodes < trace.variable_count]
        rates = np.zeros(trace.variable_count)
        rates[ids] = changes_per_cycle(trace, *excerpt.cycles(span_ps), ids)
        return cls(excerpt, span_ps, spells, tally(trace, [spells], len(span_ps)), rates)

    @property
    def _trace(self) -> Trace:
        return self.excerpt.trace

    @property
    def _constraints(self) -> Constraints:
        return constraints_of(self._trace)

    def findings(self) -> Iterator[str]:
        share, noun, cycle_ps = self.violations.share, self._constraints.noun, self._trace.cycle_ps
        least, time_ps = _least_cost(self.excerpt)
        yield (f"The least cost of cycles {self.excerpt.range_text(_since_last_addition(self.excerpt))} is"
               f" {least:,}, first reached at cycle {decimal(time_ps / cycle_ps, 1)}.")
        yield (f"Over cycles {self.excerpt.range_text(self.span_ps)} the cost averages"
               f" {figure_text(share.sum())}. What follows is about that time.")
        yield (f"Violated at some time: {np.count_nonzero(share):,} of {counted(len(share), noun)}."
               f" All the time: {np.count_nonzero(share == 1):,}."
               f" Half of the cost comes from the worst {_making_half(share):,}.")
        if not self.rates.any():
            yield "No variable changes: the values are frozen."
            return
        lengths_ps = self.spells.end_ps - self.spells.begin_ps
        yield (f"On average each of them is violated {figure_text(len(lengths_ps) / np.count_nonzero(share))}"
               f" times, for {figure_text(lengths_ps.mean() / cycle_ps)} cycles each time.")
        yield (f"Changing: {np.count_nonzero(self.rates):,} of {counted(len(self.rates), 'variable')},"
               f" {figure_text(self.rates.sum())} times a cycle in all. Half of the changes come from the"
               f" busiest {_making_half(self.rates):,}.")

    def worst_constraints(self) -> Listing:
        worst, constraints = self.violations.worst(_LISTED), self._constraints
        lines = []
        for constraint, share, times in zip(worst.constraint.tolist(), worst.share, worst.times):
            node = constraints.node_of(constraint)
            lines.append([constraints.describe(constraint), "–" if node is None else str(node),
                          f"{share:.1%}", f"{times:,}"])
        caption = f"Constraints and nodes count from 0. {self._trace._naming.legend()}"
        return ["Constraint", "Node", "Time violated", "Times"], lines, caption

    def busiest_variables(self) -> Listing:
        lines = []
        for node in greatest(self.rates, _LISTED).tolist():
            held = self._constraints.holding(node)
            lines.append([self._trace._naming.role(node), str(node), str(self._trace.tiles[node]),
                          figure_text(self.rates[node]), f"{len(held):,}",
                          figure_text(self.violations.share[held].sum())])
        noun = self._constraints.noun
        headings = ["Variable", "Node", "Tile", "Changes a cycle", f"{noun.capitalize()}s", "Violated"]
        return headings, lines, (f"The last column is the mean number of its {noun}s that are violated."
                                 f" Nodes count from 0. {self._trace._naming.legend()}")

    def spells_panel(self) -> Panel:
        worst, noun = self.violations.worst(_LISTED).constraint, self._constraints.noun
        axes = drawing.time_axes(self._trace, self.span_ps, noun.capitalize(), drawing.HALF)
        constraint, begin_ps, end_ps = self.spells
        for lane, each in enumerate(worst):
            rows = constraint == each
            bars = np.column_stack((begin_ps[rows], end_ps[rows] - begin_ps[rows])) / self._trace.cycle_ps
            axes.broken_barh(bars, (lane - 0.36, 0.72), facecolors=drawing.RED, linewidth=0, snap=False,
                             rasterized=len(bars) > 100)
        axes.set_ylim(max(len(worst), 4) - 0.5, -0.5)
        axes.set_yticks(range(len(worst)), list(map(str, worst)))
        caption = f"A bar for each time that one of the worst {noun}s was violated."
        return Panel(f"When the worst {noun}s are violated", caption, drawing.as_svg(axes), wide=False)

    def concentration_panel(self) -> Panel:
        noun = self._constraints.noun
        axes = drawing.new_axes(f"The worst {noun}s, or the busiest variables (log scale)",
                                "Share of the whole (%)", drawing.HALF)
        for amounts, shade in ((self.violations.share, drawing.RED), (self.rates, drawing.BLUE)):
            _draw_shares(axes, _cumulative_shares(amounts), shade)
        axes.set(xscale="log", xlim=(0.9, max(len(self.violations), len(self.rates), 10)), ylim=(0, 103))
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.minorticks_off()
        axes.grid(color="#e8ebef")
        drawing.add_key(axes, ["of the cost", "of the changes"], [drawing.RED, drawing.BLUE])
        caption = ("A line that rises early shows a small core that holds the run back. One that rises late"
                   " shows violations that wander over the problem.")
        return Panel("How far the trouble is spread", caption, drawing.as_svg(axes), wide=False)


def _draw_shares(axes: Any, shares: NDArray[np.float64], shade: str) -> None:
    if len(shares):
        counts = np.unique(np.geomspace(1, len(shares), 200).round().astype(int))
        axes.plot(counts, 100 * shares[counts - 1], color=shade, marker="o", markevery=[-1], markersize=4)
