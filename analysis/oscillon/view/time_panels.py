"""The answers for the panels that share the time axis."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._activity import even_edges_ps
from .._command import Refusal
from .._comparison import Comparison, distances
from .._index import overlap
from .._node_list import listed_nodes
from .._overview import cost_steps
from .._problem import OBJECTIVE_NAMES
from .._ranking import greatest
from .._tables import apply_changes, joined
from .query import Answer, BadQuestion, Query
from .run import Run

_COST_BINS, _ACTIVITY_BINS, _RASTER_BINS, _DIFFERENCE_BINS = 600, 128, 250, 60
_FIRST_NODES, _MOST_NODES = 12, 64
#: So many rows are drawn straight from the trace, until the index has reached the range.
_FIRST_ROWS = 1 << 18
#: Above this, single events would cover each other, and the page would be slow.
_MOST_MARKS = 2000


def _with_gaps(numbers: NDArray[np.float64]) -> list[float | None]:
    return [None if math.isnan(number) else number for number in numbers.tolist()]


def cost(run: Run, query: Query) -> Answer:
    """Steps, of which `cost[i]` holds at the end of `[edges[i], edges[i + 1])`."""
    trace, overview, span_ps = run.trace, run.cost.result(), run.span_ps(query)
    answer: Answer = {"additions": [addition["cycle"] for addition in trace.options.get("add") or ()],
                      "is_length": trace._problem_kind == "tsp",
                      "objective": OBJECTIVE_NAMES.get(trace._problem_kind), "unit": trace.cost_unit}
    if (steps := cost_steps(trace, span_ps, _COST_BINS)) is None:
        bins = overview.envelope(span_ps, _COST_BINS)
        return answer | {"edges": bins.edges_ps / trace.cycle_ps, "cost": _with_gaps(bins.last),
                         "least": _with_gaps(bins.least), "most": _with_gaps(bins.most), "is_binned": True}
    return answer | {"edges": np.append(steps.time_ps, span_ps.stop) / trace.cycle_ps, "cost": steps.cost,
                     "least": steps.cost, "most": steps.cost, "is_binned": False}


def activity(run: Run, query: Query) -> Answer:
    """`counts[group][bin]`."""
    span_ps = run.span_ps(query)
    known_ps, pending = run.known(run.source, span_ps)
    known_ps = known_ps or run.indexes[run.source].timetable.opening(span_ps, _FIRST_ROWS)
    edges_ps, counts = run.activity.counts(known_ps, _ACTIVITY_BINS)
    return pending | {"edges": edges_ps / run.trace.cycle_ps, "counts": counts.T, "source": run.source,
                      "tiles_per_group": run.activity.tiles_per_group, "tiles": run.trace.tile_count}


def _first_nodes(run: Run) -> NDArray[np.int64]:
    """What the raster shows until the user chooses: the variables that change most, then the first nodes."""
    run.require_known("values", run.whole_ps)
    nodes = np.append(greatest(run.counts("values", run.whole_ps), _FIRST_NODES),
                      run.trace.recorded_nodes[:2 * _FIRST_NODES])
    return np.array(list(dict.fromkeys(nodes.tolist()))[:_FIRST_NODES], np.int64)


def _marks(run: Run, table: str, span_ps: range, nodes: NDArray[np.int64], lanes: NDArray[Any]) -> Answer:
    """Each row, or if there are too many, `counts[lane][bin]`. `lanes` gives each node's, by id."""
    edges_ps = even_edges_ps(span_ps, _RASTER_BINS)
    shape = int(lanes.max(initial=0)) + 1, len(edges_ps) - 1
    counts, kept, total = np.zeros(shape, np.int64), [], 0
    for chunk in run.indexes[table].rows(span_ps, nodes):
        cells = lanes[chunk[1]].astype(np.int64) * shape[1] + np.searchsorted(edges_ps, chunk[0], "right") - 1
        counts += np.bincount(cells, minlength=counts.size).reshape(shape)
        if (total := total + len(cells)) <= _MOST_MARKS:
            kept.append(chunk)
    if total > _MOST_MARKS:
        return {"total": total, "bins": {"edges": edges_ps / run.trace.cycle_ps, "counts": counts}}
    time_ps, node, what = joined(kept, np.uint32, np.uint32)
    rows = {"cycle": time_ps / run.trace.cycle_ps, "lane": lanes[node], "what": what}
    return {"total": total, "rows": rows}


def _values_before(run: Run, time_ps: int, variables: NDArray[np.int64]) -> dict[int, int]:
    values = run.first_values.copy()
    for _, node, value in run.indexes["values"].rows(range(run.whole_ps.start, time_ps), variables):
        apply_changes(values, node, value)
    return dict(zip(variables.tolist(), values[variables].tolist()))


def raster(run: Run, query: Query, leader: Run) -> Answer:
    """A lane for each chosen node. The leader, the first trace, chooses if the user has not."""
    trace, span_ps = run.trace, run.span_ps(query)
    try:
        chosen = listed_nodes(trace, query.text("nodes")) if query.text("nodes") else _first_nodes(leader)
    except Refusal as error:
        raise BadQuestion(str(error).removeprefix("--nodes: ")) from error
    chosen = chosen[chosen < trace.node_count]
    nodes = chosen[:_MOST_NODES]
    lanes = np.zeros(trace.node_count, np.uint8)
    lanes[nodes] = np.arange(len(nodes))
    recorded = nodes[trace._is_recorded[nodes]]
    variables = recorded[recorded < trace.variable_count]

    run.require_known("values", overlap(run.whole_ps, range(span_ps.stop)))
    before = _values_before(run, span_ps.start, variables)
    changes = _marks(run, "values", span_ps, variables, lanes)
    values = {*before.values(), *(changes["rows"]["what"].tolist() if "rows" in changes else ())}
    answer = {"nodes": run.named(nodes), "left_out": len(chosen) - len(nodes), "span": run.cycles(span_ps),
              "unrecorded": len(nodes) - len(recorded), "before": list(map(before.get, nodes.tolist())),
              "changes": changes, "value_names": {value: run.value_text(value) for value in sorted(values)}}
    if not run.has_events:
        return answer
    known_ps, pending = run.known("events", span_ps)
    return answer | pending | {"events": _marks(run, "events", known_ps, recorded, lanes)}


def difference(runs: Sequence[Run], query: Query, whole: Comparison) -> Answer:
    """Where the runs part, and how many variables differ over the range."""
    begin, end = max(query.cycle("from"), whole.cycle[0]), min(query.cycle("to"), whole.cycle[-1])
    inside = (whole.cycle >= begin) & (whole.cycle <= end)
    cycle, differing = whole.cycle[inside], whole.differing[inside]
    if begin < end and len(cycle) < _DIFFERENCE_BINS:
        cycle, differing = distances(runs[0].trace, runs[1].trace, begin, end, _DIFFERENCE_BINS)
    return {"text": str(whole).split("\n"), "parting": whole.parting_cycle, "cycle": cycle,
            "differing": differing, "nodes": sorted({row[1] for row in whole.first_rows if row})}
