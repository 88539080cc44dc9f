"""The answers for the machine at one time, and for the tables of a range."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._activity import link_activity
from .._errors import NotRecordedError
from .._fabric import Links
from .._fabric_words import faults_text, tiers_text
from .._floor_plan import floor_plan
from .._index import SLAB_ROWS, overlap
from .._ranking import greatest
from .._tier_plan import lowest_tier_drawn
from .query import Answer, Query
from .run import Run

_ROWS = 10
#: The machine shows this share of the range at a time.
_WINDOWS = 40


def _drawn(links: Links) -> NDArray[np.int64]:
    return np.flatnonzero(links.tier >= lowest_tier_drawn(links))


def plan(run: Run, _: Query) -> Answer:
    trace, places = run.trace, floor_plan(run.trace)
    answer: Answer = {"tiles": trace.tile_count, "stations": places.stations.round(3), "lines": [],
                      "boxes": [], "dead_tiles": []}
    if not len(places.links):
        return answer
    links, ids = trace.links, _drawn(trace.links)
    boxes = places.boxes[max(lowest_tier_drawn(links) - 1, 0):]
    return answer | {
        "lines": places.links[ids].round(3), "ids": ids, "link_count": len(links),
        "source": links.source[ids], "target": links.target[ids], "is_wide": places.widths[ids] > 1,
        "dead": links.dead[ids], "dead_tiles": np.flatnonzero(trace.stations.dead),
        "boxes": [tier.round(3) for tier in boxes], "faults": faults_text(trace),
        "topology": f"fabric of tiers ({tiers_text(trace)})" if links.topology == "tiers" else links.topology}


def _window_ps(run: Run, query: Query) -> range:
    """The moments around the chosen time, and no more of them than can be read at once."""
    span_ps, at_ps = run.span_ps(query), run.trace._time_ps(query.cycle("at"))
    if not run.whole_ps.start <= at_ps <= run.whole_ps.stop:
        raise run.not_recorded(query.cycle("at"))
    half_ps = max(len(span_ps) // (2 * _WINDOWS), 1)
    while True:
        window_ps = overlap(range(at_ps - half_ps, at_ps + half_ps), run.whole_ps)
        is_known = run.indexes[run.source].known(window_ps) == window_ps
        if half_ps == 1 or (is_known and run.packets.rows_in(window_ps) <= SLAB_ROWS):
            return window_ps
        half_ps //= 2


def _by_tile(run: Run, counts: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.bincount(run.trace.tiles[:len(counts)], counts, run.trace.tile_count).astype(np.int64)


def _link_loads(run: Run, window_ps: range) -> Answer:
    """Over the window if there are packets, and else over the run."""
    trace = run.trace
    try:
        links = trace.links
    except NotRecordedError as error:
        return {"links_problem": error.cause.removeprefix("it holds no links, since ")}
    packets: NDArray[Any] = links.packets
    dropped: NDArray[Any] = links.dropped
    cycles: float = trace.end_cycle
    if trace.level == "packets":
        found = link_activity(trace, *run.cycles(window_ps), bins=1)
        packets, dropped, cycles = found.packets[0], found.dropped[0], len(window_ps) / trace.cycle_ps
    ids = _drawn(links)
    return {"links": {"packets": packets[ids], "dropped": dropped[ids], "packet_cycles": cycles,
                      "all_packets": int(packets.sum()), "all_dropped": int(dropped.sum()),
                      "usual_load": float(links.load[ids].max(initial=0)),
                      "is_whole_run": trace.level != "packets"}}


def machine(run: Run, query: Query) -> Answer:
    span_ps, window_ps = run.span_ps(query), _window_ps(run, query)
    # The busiest tile's mean over the range sets the scale, so that it stands still during a play. Until the
    # range is indexed the window must do, but the counts are right, so there is nothing to wait for.
    known_ps = span_ps if run.indexes[run.source].known(span_ps) == span_ps else window_ps
    most = _by_tile(run, run.counts(run.source, known_ps)).max(initial=0)
    return _link_loads(run, window_ps) | {
        "window": run.cycles(window_ps), "source": run.source,
        "usual_rate": int(most) * run.trace.cycle_ps / len(known_ps),
        "counts": _by_tile(run, run.counts(run.source, window_ps))}


def worst(run: Run, query: Query) -> Answer:
    history, constraints = run.violations.result(), run.constraints.result()
    found = history.violations(*run.cycles(run.span_ps(query)))
    top = found.worst(_ROWS)
    rows = [run.described(constraint) | {"share": share, "times": times}
            for constraint, share, times in zip(top.constraint.tolist(), top.share, top.times)]
    return {"rows": rows, "noun": constraints.noun, "violated": int(np.count_nonzero(found.times)),
            "constraints": len(constraints)}


def busiest(run: Run, query: Query) -> Answer:
    """By value changes and by events, on one tile if one is chosen."""
    trace, span_ps = run.trace, run.span_ps(query)
    tile = query.one_of("tile", trace.tile_count) if query.text("tile") else None
    answer: Answer = {"has_events": run.has_events}
    for table in run.indexes:
        if pending := run.known(table, span_ps)[1]:
            return answer | pending
        counts = run.counts(table, span_ps)
        if tile is not None:
            counts = counts * (trace.tiles[:len(counts)] == tile)
        nodes = greatest(counts, _ROWS)
        answer[table] = {"nodes": run.named(nodes), "counts": counts[nodes], "total": int(counts.sum())}
    return answer
