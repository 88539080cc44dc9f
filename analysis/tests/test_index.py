"""The index by node and the overviews give what a plain scan gives, however far they are built."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oscillon import CostCurve, _index
from oscillon._index import NodeIndex, Timetable
from oscillon._overview import ActivityOverview, CostOverview, cost_envelope
from oscillon._tables import INDEX_STRIDE, joined


def spans(trace):
    whole = trace._span_ps(None, None)
    ends = st.integers(whole.start, whole.stop)
    return st.lists(ends, min_size=2, max_size=2, unique=True).map(lambda pair: range(*sorted(pair)))


@pytest.mark.parametrize("chunks", [0, 3, None], ids=["not begun", "under way", "built"])
@pytest.mark.parametrize("name, table", [("one rank", "events"), ("resumed", "events"), ("resumed", "values"),
                                         ("filtered", "events"), ("network on three ranks", "values")])
def test_rows_and_counts_equal_a_scan(workshop, monkeypatch, name, table, chunks):
    monkeypatch.setattr(_index, "_MOST_BYTES_IN_MEMORY", 1000)
    trace = workshop.trace(name)
    index = NodeIndex(trace, table, slab_rows=1)
    list(islice(index.build(), chunks))
    assert (index.progress == 1) == (chunks is None) or chunks
    times, nodes, whats = joined(trace._read(table, None, None, None), np.uint32, np.uint32)
    count = trace.node_count if table == "events" else trace.variable_count
    chance = np.random.default_rng(1)
    # Rows on a range's very ends, and the ends of slabs, are the hard cases.
    ends = np.concatenate([chance.choice(times, 12), index.timetable.cut(1)])
    for span in [index.timetable.span_ps, *(range(*sorted(chance.choice(ends, 2))) for _ in range(8))]:
        inside = (times >= span.start) & (times < span.stop)
        assert np.array_equal(index.counts(span), np.bincount(nodes[inside], minlength=count))
        chosen = chance.choice(count, min(count, 40), replace=False)
        taken = inside & np.isin(nodes, chosen)
        found = joined(index.rows(span, chosen), np.uint32, np.uint32)
        for column, expected in zip(found, (times, nodes, whats)):
            assert np.array_equal(column[np.argsort(found[1], kind="stable")],
                                  expected[taken][np.argsort(nodes[taken], kind="stable")])


def test_a_long_span_is_known_as_far_as_the_index_is_built(workshop):
    index = NodeIndex(workshop.trace("one rank"), "events", slab_rows=1)
    whole = index.timetable.span_ps
    assert index.known(range(1000, 2000)) == range(1000, 2000)
    stops = [index.known(whole).stop for _ in index.build()]
    assert stops[0] == 0 and stops == sorted(stops) and len(set(stops)) > 3 and stops[-1] < whole.stop
    assert index.known(whole) == whole


def test_the_ends_of_a_span_hold_about_as_many_rows_as_asked(workshop):
    trace = workshop.trace("one rank")
    timetable, times, rows = Timetable(trace, "events"), trace.events().time_ps, 2 * INDEX_STRIDE
    span = range(times[5000], times[-5000])
    for part in (timetable.opening(span, rows), range(timetable.start_of_last(span, rows), span.stop)):
        assert abs(np.diff(np.searchsorted(times, (part.start, part.stop))) - rows) <= INDEX_STRIDE
    assert timetable.opening(span, len(times)) == span
    assert timetable.start_of_last(span, len(times)) == span.start


def test_activity_equals_a_histogram(workshop):
    trace = workshop.trace("resumed")
    index, events = NodeIndex(trace, "events", slab_rows=1), trace.events()
    overview = ActivityOverview(index, 10)
    for chunk in index.build():
        overview.add(chunk)

    @given(spans(trace) | st.just(range(10**6, 10**6 + 50_000)))
    def check(span):
        edges, counts = overview.counts(span, 50)
        slack = len(span) / 50
        assert span.start <= edges[0] <= span.start + slack and span.stop - slack <= edges[-1] <= span.stop
        groups = np.arange(counts.shape[1] + 1) * overview.tiles_per_group
        assert groups[-1] >= trace.tile_count and len(groups) <= 11
        expected = np.histogram2d(events.time_ps, trace.tiles[events.node], (edges - 0.5, groups - 0.5))[0]
        assert np.array_equal(counts, expected)

    check()


@given(st.dictionaries(st.integers(0, 39), st.integers(0, 9), min_size=1), st.integers(1, 5))
def test_an_envelope_bounds_the_cost_of_each_picosecond(changes, chunk_rows):
    times, costs = np.array(sorted(changes.items())).T
    chunks = [CostCurve(times[row:row + chunk_rows], costs[row:row + chunk_rows])
              for row in range(0, len(times), chunk_rows)]
    found = cost_envelope(chunks, np.arange(0, 41, 5))
    by_ps = np.append(np.nan, costs)[np.searchsorted(times, np.arange(40), "right")].reshape(8, 5)
    np.testing.assert_array_equal([found.least, found.most, found.last],
                                  [np.fmin.reduce(by_ps, 1), np.fmax.reduce(by_ps, 1), by_ps[:, -1]])


def test_the_cost_overview_equals_the_curve(workshop):
    trace = workshop.trace("resumed")
    overview, curve = CostOverview(trace), trace.cost_curve()

    @given(spans(trace) | st.just(range(10**6, 10**6 + 50_000)))
    def check(span):
        found = overview.envelope(span, 20)
        firsts = np.searchsorted(curve.time_ps, found.edges_ps[:-1], "right") - 1
        held = [curve.cost[a:b] for a, b in zip(firsts, np.searchsorted(curve.time_ps, found.edges_ps[1:]))]
        assert list(zip(found.least, found.most, found.last)) == [(c.min(), c.max(), c[-1]) for c in held]

    check()
