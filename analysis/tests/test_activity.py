"""Activity on tiles and links, and tables as data frames."""

import sys

import numpy as np
import pytest
from hypothesis import given, strategies as st

import oscillon
from oscillon import NotRecordedError, Packets, Trace, _tables, activity, link_activity
from test_sweep_report import swept
from test_violations import ROOT

CROWDED = ("solve sat.cnf --tile-size 64 --cycles 6 --record packets --fabric mesh --fabric-param"
           " link.rate_mhz=300 --fabric-param when_full=drop --fabric-param link.loss=0.01")


@pytest.fixture(scope="module")
def crowded(workshop):
    workshop.run(CROWDED, "--trace", "crowded")
    return Trace(workshop.folder / "crowded")


def histogram(edges_ps, time_ps, place, places):
    return np.histogram2d(time_ps, place, (edges_ps - 0.5, np.arange(places + 1)))[0]


@pytest.fixture(scope="module", params=["resumed", "filtered", "network values", "one silent node"])
def trace(workshop, request):
    return workshop.trace(request.param)


@given(begin=st.floats(30, 60), length=st.sampled_from([1e-5, 0.3, 10]), bins=st.integers(1, 40))
def test_activity_counts_each_row_in_its_bin_and_tile(trace, begin, length, bins):
    found = activity(trace, begin, begin + length, bins)
    assert found.source == trace.level
    rows = (trace.events if trace.level == "events" else trace.value_changes)(begin, begin + length)
    span_ps, widths = trace._span_ps(begin, begin + length), np.diff(found.edges_ps)
    assert (found.edges_ps[0], found.edges_ps[-1]) == (span_ps.start, span_ps.stop)
    assert len(found) == min(bins, len(span_ps)) and 1 <= widths.min() >= widths.max() - 1
    expected = histogram(found.edges_ps, rows.time_ps, trace.tiles[rows.node], trace.tile_count)
    assert np.array_equal(found.counts, expected)


def test_activity_adds_up_to_the_result(workshop, monkeypatch):
    monkeypatch.setattr(_tables, "STRIDES_PER_CHUNK", 1)
    events, values = workshop.trace("one rank"), workshop.trace("values")
    assert activity(events).counts.sum() == events.result["events"]["emitted"]
    assert activity(values).counts.sum() == values.result["flips"]


def test_link_activity_adds_up_to_the_links_tallies(crowded, monkeypatch):
    monkeypatch.setattr(_tables, "STRIDES_PER_CHUNK", 1)
    assert set(crowded.packets().fate) == {Packets.CARRIED, Packets.LOST, Packets.DROPPED}
    for trace in (crowded, Trace(ROOT / "tests/fixtures/format-1/packets")):
        found = link_activity(trace, bins=7)
        assert np.array_equal(found.packets.sum(axis=0), trace.links.packets)
        assert np.array_equal(found.dropped.sum(axis=0), trace.links.dropped)
    found, packets = link_activity(crowded, 1.5, 4, 9), crowded.packets(1.5, 4)
    sent = packets.fate != Packets.DROPPED
    expected = histogram(found.edges_ps, packets.time_ps[sent], packets.link[sent], len(crowded.links))
    assert np.array_equal(found.packets, expected)


def test_an_unfinished_trace_has_the_links_that_were_used(crowded):
    unfinished = Trace(crowded.folder)
    unfinished.has_links = False
    used = crowded.packets().link.max() + 1
    assert np.array_equal(link_activity(unfinished).packets, link_activity(crowded).packets[:, :used])


def test_refusals_name_their_cause(workshop):
    with pytest.raises(NotRecordedError, match="--record packets"):
        link_activity(workshop.trace("graph"))
    with pytest.raises(NotRecordedError, match="--record-from"):
        activity(workshop.trace("never recorded"))
    with pytest.raises(ValueError, match="at least 1 bin"):
        activity(workshop.trace("graph"), bins=0)
    with pytest.raises(ValueError, match="finite"):
        activity(workshop.trace("graph"), to_cycle=np.inf)


def test_every_table_becomes_a_data_frame(crowded):
    tables = {
        "time_ps node port": crowded.events(),
        "time_ps node value": crowded.value_changes(1, 1),
        "time_ps cost": crowded.cost_curve(),
        "time_ps link start_ps fate emitted_ps node port emission": crowded.packets(),
        "count mean_ps most_ps": crowded.latencies,
        "constraint share times": oscillon.violations(crowded).worst(),
        "cycle differing one_cost other_cost": oscillon.compare(crowded, crowded),
    }
    for names, table in tables.items():
        frame = table.to_dataframe()
        assert list(frame) == names.split() and len(frame) == len(table)
        for name in frame:
            assert np.array_equal(frame[name], getattr(table, name))
            assert frame[name].dtype == getattr(table, name).dtype


def test_matrices_become_columns(workshop, crowded, tmp_path):
    links = crowded.links.to_dataframe()
    assert np.array_equal(links[["target_x", "target_y"]], crowded.links.target_xy)
    links.loc[0, "packets"] += 1
    assert links.packets[0] == crowded.links.packets[0] + 1

    tiles = activity(crowded, bins=3)
    frame = tiles.to_dataframe()
    assert np.array_equal(frame.pivot(index="from_ps", columns="tile", values="counts"), tiles.counts)
    assert set(frame.to_ps - frame.from_ps) == {2 * crowded.cycle_ps}
    by_link = link_activity(crowded).to_dataframe().groupby("link").sum()
    assert np.array_equal(by_link.dropped, crowded.links.dropped)

    workshop.run("solve", ROOT / "examples/cities.tsp", "--cycles", "50", "--trace", tmp_path / "tsp")
    tours = oscillon.tours(Trace(tmp_path / "tsp"))
    assert tours.to_dataframe().cities[1] == tuple(tours.cities[1])


def test_coherence_and_sweeps_become_data_frames(crowded, tmp_path):
    coherence = oscillon.phase_coherence(crowded, [9, 2, 5], source="periods")
    assert coherence.to_dataframe().loc[9, 5] == coherence.matrix[0, 2] < 1
    sweep = oscillon.read_sweep(swept(tmp_path, 'inputs = ["good.cnf", "never.cnf"]\ncycles = 20'))
    frame = sweep.to_dataframe()
    assert frame.status.tolist() == ["solved", "unknown"] and set(frame) > sweep.rows[0].keys()
    assert frame.cycles_to_solution.tolist() == [sweep.rows[0]["cycles"], np.inf]


def test_pandas_is_optional(crowded, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="needs pandas: install it"):
        crowded.events().to_dataframe()
