"""The answers about one node: finding it, its history, its neighbours and the cause of a change."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from .._errors import NotRecordedError
from .._explanation import explain
from .._index import overlap
from .._phases import disturbances, phases_in, samples_around
from .._tables import Columns, joined
from .query import Answer, Query
from .run import Run

_MOST_FOUND, _MOST_LISTED = 12, 60


def _by_number(run: Run, word: str, number: int) -> Iterator[int]:
    """Nodes and constraints count from 0."""
    if word in ("", "node"):
        yield from [number] * (number < run.trace.node_count)
    elif word in ("clause", "edge"):
        constraints = run.constraints.result()
        yield from run.nodes_of(number) if word == constraints.noun and number < len(constraints) else ()


def _matches(run: Run, text: str) -> Iterator[int]:
    """The closest first."""
    naming = run.trace._naming
    if text in naming.items_by_label:
        yield from naming.layout.nodes(naming.items_by_label[text])
    if numbered := re.fullmatch(r"([a-z]*) *([0-9]{1,19})", text.casefold()):
        yield from _by_number(run, numbered[1], int(numbered[2]))
    called = re.fullmatch(r"(?:x(?= *[0-9])|variable|vertex|city) *('?)(.+)\1", text, re.IGNORECASE)
    if called and (item := naming.find(called[2])) is not None:
        yield from naming.layout.nodes(item)
    for item in naming.search(text):
        yield from naming.layout.nodes(item)


def search(run: Run, query: Query) -> Answer:
    found = dict.fromkeys(islice(_matches(run, query.text("text")), 2 * _MOST_FOUND))
    return {"nodes": run.named(np.array(list(found)[:_MOST_FOUND], np.int64))}


def _mean_period(run: Run, query: Query, node: int) -> Answer | None:
    """In cycles, as a disturbed oscillator ran between the samples around the range. None if it is unknown.

    Between two samples the trace cannot tell how it ran, so the answer says which cycles it covers.
    """
    try:
        times_ps = samples_around(run.trace, run.span_ps(query))
        span_ps = range(times_ps[0], times_ps[-1])
        frequency = phases_in(run.trace, span_ps, np.array([node]), most_rows=1).frequencies.item()
    except NotRecordedError:
        return None
    return {"period": 1 / frequency, "cycles": run.cycles(span_ps)} if frequency > 0 else None


def history(run: Run, query: Query) -> Answer:
    """A variable's first changes in the range, or another node's first events."""
    trace, node = run.trace, query.one_of("node", run.trace.node_count)
    constraints = run.constraints.result()
    clause = constraints.of_node(node)
    answer: Answer = {
        "label": run.label(node), "tile": trace.tiles[node],
        "period": trace.periods_ps[node] / trace.cycle_ps,
        "role": "" if clause is None else constraints.describe(clause)}
    if causes := disturbances(trace):
        answer |= {"disturbances": causes, "mean": _mean_period(run, query, node)}
    table = "values" if node < trace.variable_count else "events"
    if not trace._is_recorded[node]:
        return answer | {"lacking": "It was left out by --record-nodes."}
    if table not in run.indexes:
        return answer | {"lacking": "It has no value. Run with --record events to see its events."}

    known_ps, pending = run.known(table, run.span_ps(query))
    chunks: list[Columns] = []
    total = 0
    for chunk in run.indexes[table].rows(known_ps, np.array([node])):
        if total < _MOST_LISTED:
            chunks.append(chunk)
        total += len(chunk[0])
    time_ps, _, what = (column[:_MOST_LISTED] for column in joined(chunks, np.uint32, np.uint32))
    texts = [run.value_text(each) if table == "values" else f"port {each}" for each in what.tolist()]
    return answer | pending | {"source": table, "total": total, "cycles": time_ps / trace.cycle_ps,
                               "texts": texts}


def neighbours(run: Run, query: Query) -> Answer:
    node = query.one_of("node", run.trace.node_count)
    constraints, found = run.constraints.result(), run.wiring.result().neighbours(node)
    holding = constraints.holding(node)
    described = list(map(run.described, holding[:_MOST_LISTED].tolist()))
    return {
        "is_mutual": np.array_equal(found.sources, found.targets),
        "sources": {"total": len(found.sources), "items": run.named(found.sources[:_MOST_LISTED])},
        "targets": {"total": len(found.targets), "items": run.named(found.targets[:_MOST_LISTED])},
        "constraints": {"total": len(holding), "items": described}}


def cause(run: Run, query: Query) -> Answer:
    trace, node = run.trace, query.one_of("node", run.trace.node_count)
    by_ps = overlap(run.whole_ps, range(trace._time_ps(query.cycle("change"))))
    if not run.whole_ps or query.cycle("change") < trace.recorded_cycles.start:
        raise run.not_recorded(query.cycle("change"))
    if run.has_events:
        # It would read the wiring a second time.
        run.wiring.result()
    explanation = explain(trace, node, time_ps=by_ps.stop)
    nodes = list(dict.fromkeys(explanation.chain.node.tolist()))[-_MOST_LISTED:]
    return {"text": str(explanation).split("\n"), "nodes": run.named(np.array(nodes, np.int64)),
            "cycles": explanation.chain.time_ps / trace.cycle_ps}
