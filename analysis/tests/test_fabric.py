"""Links, latencies and packets, and the report's pictures of them."""

import csv
import shutil
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, strategies as st

from oscillon import (Events, Latencies, NotRecordedError, Packets, Trace, TraceError, _tables,
                      phase_coherence)
from oscillon.report import drawing, fabric, fabric_layout
from test_report import Page

SOLVE = "solve sat.cnf --tile-size 64 --cycles 12 --record packets"
FULL = "--fabric-param link.rate_mhz=300 --fabric-param link.buffer=2 --fabric-param when_full=drop"
RECIPES = {
    "tree": (1, f"{SOLVE} --fabric-param link.loss=0.001"),
    "torus": (2, f"{SOLVE} --fabric torus {FULL}"),
    "mesh": (1, f"{SOLVE} --fabric mesh --record-from 5 {FULL}"),
    "bus": (1, f"{SOLVE} --fabric bus"),
}


@pytest.fixture(scope="module")
def traces(workshop, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fabrics")
    for name, (ranks, command) in RECIPES.items():
        workshop.run(command, "--trace", folder / name, ranks=ranks)
    return {name: Trace(folder / name) for name in RECIPES}


def printed(workshop, table, trace, *options):
    header, *lines = csv.reader(workshop.run(f"trace {table}", trace.folder, *options).splitlines())
    return dict(zip(header, zip(*lines)))


@pytest.mark.parametrize("name", ["tree", "torus"])
def test_packets_are_those_that_the_program_prints(workshop, traces, monkeypatch, name):
    monkeypatch.setattr(_tables, "STRIDES_PER_CHUNK", 1)
    trace = traces[name]
    assert len(list(trace.iter_packets())) > 1
    for packets, options in ((trace.packets(), ""), (trace.packets(3, 7, range(90)), "--from 3 --to 7")):
        columns = printed(workshop, "packets", trace, *(options and options + " --nodes 0-89").split())
        fates = {Packets.CARRIED: "carried", Packets.LOST: "lost", Packets.DROPPED: "dropped"}
        assert tuple(map(fates.get, packets.fate.tolist())) == columns.pop("fate")
        for column, texts in columns.items():
            assert getattr(packets, column).tolist() == list(map(int, texts))


@pytest.mark.parametrize("name", RECIPES)
def test_links_and_latencies_agree_with_the_program(workshop, traces, name):
    trace = traces[name]
    links, columns = trace.links, printed(workshop, "links", trace)
    assert links.topology == name and links.wraps.any() == (name == "torus")
    for column in set(columns) & set(vars(links)) - {"source", "target"}:
        if (values := getattr(links, column)) is None:
            assert column == "peak_load" and set(columns[column]) == {""}
        else:
            assert values.tolist() == list(map(float, columns[column]))
    assert links.target_xy[:, 1].tolist() == [int(y or -1) for y in columns["target_y"]]
    mean_ps = np.average(trace.latencies.mean_ps, weights=trace.latencies.count)
    assert mean_ps / trace.cycle_ps == pytest.approx(trace.result["fabric"]["mean_latency_cycles"])


@pytest.mark.parametrize("name", ["tree", "torus"])
def test_each_packet_finds_its_event(traces, name):
    packets, events = traces[name].packets(), traces[name].events()
    rows_of_nodes = np.argsort(events.node, kind="stable")
    expected = rows_of_nodes[np.searchsorted(events.node[rows_of_nodes], packets.node) + packets.emission]
    assert np.array_equal(packets.rows_in(events), expected)


def test_an_event_before_the_recording_has_no_row(traces):
    trace = traces["mesh"]
    packets = trace.packets()
    early = packets.emitted_ps < 5 * trace.cycle_ps
    assert early.any() and np.array_equal(packets.rows_in(trace.events()) < 0, early)


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 1), st.integers(1, 2), st.integers(1, 3))),
       st.integers(0, 3))
def test_equal_events_are_told_apart(drawn, first_time):
    drawn.sort(key=lambda event: event[0])
    counts, copies = Counter(), []
    for row, (time, node, port, packets) in enumerate(drawn):
        copies += [(time, node, port, counts[node], row)] * packets
        counts[node] += 1
    time, node, port, emission, row = np.array(copies[::-1], np.int64).reshape(-1, 5).T
    packets = Packets(time, node, time, node, time, node, port, emission)
    kept = [event[:3] for event in drawn if event[0] >= first_time]
    rows = packets.rows_in(Events(*np.array(kept, np.int64).reshape(-1, 3).T))
    assert np.array_equal(rows, np.where(time < first_time, -1, row - (len(drawn) - len(kept))))


def test_what_is_missing_is_named(workshop, traces, tmp_path):
    with pytest.raises(NotRecordedError, match="--record packets"):
        workshop.trace("network").packets()
    assert phase_coherence(traces["tree"], range(3)).source == "events"
    folder = shutil.copytree(traces["bus"].folder, tmp_path / "trace")
    shutil.copy(traces["tree"].folder / "fabric.h5", folder)
    with pytest.raises(TraceError, match="fabric.h5.*another run"):
        Trace(folder).links


@pytest.mark.parametrize("name, arrows", [("tree", 0), ("bus", 0), ("mesh", 16), ("torus", 16), ("torus", 0)])
def test_each_link_has_a_place_of_its_own(traces, monkeypatch, name, arrows):
    monkeypatch.setattr(fabric_layout, "_LONGEST_SIDE_WITH_ARROWS", arrows)
    trace = traces[name]
    draw = fabric_layout.draw_grid if name in ("mesh", "torus") else fabric_layout.draw_tree
    with drawing.report_style():
        axes, shapes, *_ = draw(trace.links, trace.tile_count)
    assert len(np.unique(shapes.mean(axis=1).round(3), axis=0)) == len(trace.links)
    for corners, limits in zip(shapes.T, (axes.get_xlim(), axes.get_ylim())):
        assert min(limits) - 1e-9 <= corners.min() and corners.max() <= max(limits) + 1e-9


def test_even_latencies_give_even_bars_and_a_single_one_a_single_bar():
    # Bins as a trace has them, of 4,096 ps, with an arrival in each picosecond.
    most = np.arange(129, 257) * 4096 - 1
    even = Latencies(np.full(128, 4096, np.uint64), most - 2047.5, most)
    assert fabric.arrivals_between(even, np.linspace(530_000, 1_040_000, 81)) == pytest.approx(6375, abs=3)
    single = Latencies(np.array([7], np.uint64), np.array([2e4]), np.array([20_000]))
    assert fabric.arrivals_between(single, np.array([0, 1e4, 2e4, 3e4])).tolist() == [0, 7, 0]


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("name, drops", [("torus", "mark the worst 100"), ("bus", "No packet was dropped")])
def test_the_report_shows_the_fabric(traces, tmp_path, name, drops):
    trace = traces[name]
    page = Page(trace.folder, tmp_path)
    assert {"Load (packets a cycle)", "99th percentile"} <= page.labels
    assert [label for label in page.labels if "$" in label] == []
    phrases = [f"The {name}'s {len(trace.links)} links", drops, "Tile-to-tile traffic"]
    phrases += [f"{level['packets']:,}{level['dropped']:,}" for level in trace.result["fabric"]["levels"]]
    assert [phrase for phrase in phrases if phrase not in page.text] == []
