"""Tiers, free graphs, faults and limits: in a trace, in its pictures and in the report's words."""

import re
import shutil
import subprocess
from itertools import product
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import PROGRAM
from hypothesis import given, strategies as st
from test_fabric import printed
from test_report import Page

from oscillon import NotRecordedError, Trace, TraceError, _tier_plan
from oscillon._comparison import option_texts
from oscillon._floor_plan import floor_plan
from oscillon._graph_layout import lay_out_graph
from oscillon._outcome import caveats, outcome
from oscillon.report import drawing, fabric, fabric_tables
from oscillon.report.machine_layout import draw_machine
from oscillon.view import range_panels
from oscillon.view.run import Run

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

RELEASED = Path(__file__).parents[2] / "tests/fixtures/format-1/packets"
TIERS = {"tree": 'topology = "tree", arity = 2, count = 5', "bus": 'topology = "bus", count = 3',
         "mesh": 'topology = "mesh", width = 3, height = 2',
         "torus": 'topology = "torus", width = 2, height = 3',
         "edges": 'topology = "torus", width = 2, height = 2, join = "edges"'}
STACKS = [*map(" ".join, product(["tree", "bus", "mesh", "torus"], repeat=2)), "mesh edges",
          "tree mesh edges", "mesh edges bus", "bus torus tree mesh", "tree"]


def stacked(workshop, folder, stack):
    tiers = ", ".join(f"{{ {TIERS[name]} }}" for name in stack.split())
    (folder / "stack.toml").write_text(f"tiers = [{tiers}]")
    workshop.run("solve graph.col --colors 2 --cycles 2 --placement linear --fabric", folder / "stack.toml",
                 "--trace", folder / "trace")
    return Trace(folder / "trace")


def test_links_have_their_own_settings_tiers_and_faults(workshop):
    trace = workshop.trace("chips")
    links, tiers = trace.links, trace.tiers
    ends = list(zip((links.source - 36).tolist(), (links.target - 36).tolist()))
    assert links.topology == "tiers" and tiers.topology.tolist() == ["mesh", "torus"]
    assert (tiers.members.tolist(), tiers.width.tolist(), tiers.height.tolist()) == ([6, 6], [3, 3], [2, 2])
    assert {ends[link] for link in np.flatnonzero(links.dead)} == {(0, 1), (1, 0), (1, 7), (7, 1)}
    assert not links.packets[links.dead].any() and np.flatnonzero(trace.stations.dead).tolist() == [3]
    joins_chips = np.array([min(pair) >= 0 and pair[0] // 6 != pair[1] // 6 for pair in ends])
    assert np.array_equal(links.tier, joins_chips)
    expected = np.where(joins_chips, 100_000, 2000)
    expected[ends.index((13, 12))] = 7000
    assert np.array_equal(links.latency_ps, expected)
    assert links.packets @ links.energy_pj / 1e12 == pytest.approx(trace.energy["links"], abs=0)


def test_the_figures_are_those_of_the_result_and_of_the_programs_tables(workshop):
    trace = workshop.trace("chips")
    links, figures, loads = trace.links, trace.result["fabric"], trace.interval_loads
    for level, expected in enumerate(figures["levels"]):
        own = links.level == level
        found = [links.stall[own].max(), links.peak_load[own].max(), links.source_drops[own].sum(),
                 links.buffer_drops[own].sum(), loads.peak_load[loads.level == level].tolist()]
        assert found == [expected[key] for key in (
            "max_stall", "peak_link_load", "source_drops", "buffer_drops", "interval_loads")]
    assert loads.to_cycle[loads.level == 0].tolist() == [3, 6, 9, 12, 15, 18, 20]
    assert links.stall.any() and links.source_drops.any() and trace.energy == trace.result["energy"]

    columns, stations = printed(workshop, "links", trace), printed(workshop, "stations", trace)
    for name in ("latency_ps", "energy_pj", "tier", "dead", "stall", "source_drops", "peak_load"):
        assert getattr(links, name).tolist() == list(map(float, columns[name]))
    for name, values in vars(trace.stations).items():
        assert values.tolist() == list(map(int, stations[name]))
    entries, (link, cause, needed), site = trace.stations.table_entries, trace.bottleneck, trace.drop_site
    assert entries.max() == figures["max_table_entries"] > 0
    assert stations["station"][entries.argmax()] == figures["fullest_table"]
    assert {"at": stations["station"][site.station], "packets": site.packets} == figures["most_drops"]
    assert [columns["source"][link], columns["target"][link], cause, needed, links.stall[link]] == [
        figures["bottleneck"][key] for key in ("from", "to", "cause", "buffer_needed", "stall")]
    summary = workshop.run("trace summary --verify", trace.folder)
    assert "2 links, 1 tile" in summary and "% stalled" in summary


def test_what_the_release_did_not_count_is_unknown(workshop, tmp_path):
    trace = Trace(RELEASED)
    links, columns = trace.links, printed(workshop, "links", trace)
    for name in ("stall", "source_drops", "buffer_drops", "peak_load"):
        assert getattr(links, name) is None and set(columns[name]) == {""}
    assert links.rate_mhz.all() and links.rate_mhz.tolist() == list(map(float, columns["rate_mhz"]))
    assert not links.dead.any() and trace.tiers.members.tolist() == [trace.tile_count]
    assert trace.stations.table_entries is None
    assert set(printed(workshop, "stations", trace)["table_entries"]) == {""}
    for name in ("bottleneck", "drop_site", "energy", "interval_loads"):
        with pytest.raises(NotRecordedError):
            getattr(trace, name)
    text = Page(RELEASED, tmp_path).text
    assert "cannot name the bottleneck" in text and "unknown" in text and "Routing tables" not in text


def test_a_fabric_without_links_has_no_tiers_and_no_limits(workshop):
    trace = workshop.trace("poisson")
    assert (len(trace.tiers), len(trace.stations), trace.bottleneck, trace.drop_site) == (0, 1, None, None)


def test_a_run_of_no_cycles_has_no_intervals(workshop, tmp_path):
    workshop.run("solve free.cnf --fabric chips.toml --link-interval 2 --trace", tmp_path / "trace")
    trace = Trace(tmp_path / "trace")
    assert len(trace.interval_loads) == 0 and not trace.links.peak_load.any()
    assert "None carried a packet" in fabric.links_panel(trace).caption
    assert "2 links, 1 tile" in workshop.run("trace summary --verify", trace.folder)


def test_a_link_that_is_not_there_is_no_bottleneck(workshop, tmp_path):
    folder = shutil.copytree(workshop.trace("chips").folder, tmp_path / "trace")
    with h5py.File(folder / "fabric.h5", "r+") as file:
        file.attrs.modify("bottleneck_link", 10**6)
    with pytest.raises(TraceError, match="fabric.h5.*damaged"):
        Trace(folder).bottleneck


@pytest.mark.parametrize("cause, params", [
    ("rate", "link.rate_mhz=100"), ("credits", "link.rate_mhz=90000 link.buffer=2"),
    ("bursts", "link.rate_mhz=1500 source_queue=1"), ("none", "link.rate_mhz=90000 source_queue=0")])
def test_the_headline_warns_as_the_program_does(workshop, tmp_path, cause, params):
    command = f"solve sat.cnf --cycles 8 --tiles 9 --placement quick --fabric mesh --trace {tmp_path}/trace"
    options = [f"--fabric-param={param}" for param in params.split()]
    warning = subprocess.run([PROGRAM, *command.split(), *options], cwd=workshop.folder, capture_output=True,
                             text=True).stderr
    trace = Trace(tmp_path / "trace")
    headline, notes = outcome(trace)[1], list(caveats(trace))
    assert trace.bottleneck.cause == cause
    if cause == "none":
        assert (headline, notes, warning) == ("Not solved in 8 cycles", [], "")
        return
    warning = re.sub(r"(tile|router)(\d)", r"\1 \2", warning)
    drops, link = re.search(r"(full queues.*)\. They were held up by the link (.*)", warning).groups()
    assert headline == f"Not solved in 8 cycles; {drops}" and notes[0].endswith(f"{link}.")


def test_the_report_shows_a_machine(workshop, tmp_path):
    trace = workshop.trace("chips")
    page = Page(trace.folder, tmp_path)
    assert {"dead link", "dead tile", "The ring marks the bottleneck", "Stalled (% of the time)",
            "Level 3: tier 1, east-west"} <= page.labels
    phrases = ["; full queues dropped", "3 × 2 torus of 3 × 2 meshes", "2 dead links and 1 dead tile",
               "1: tier 0, east-west", "2 to 7", "A table holds 9,000", "interval of 3 cycles",
               f"{trace.result['fabric']['max_table_entries']:,}router", "Static, of living tiles35 nJ"]
    assert [phrase for phrase in phrases if phrase not in page.text] == []
    assert "interval_loads" not in page.text
    assert "The graph's 26 links" in fabric.links_panel(workshop.trace("ring")).caption


@pytest.mark.parametrize("stack", STACKS)
def test_each_unit_is_a_box_that_holds_its_tiles_alone(workshop, tmp_path, stack):
    trace = stacked(workshop, tmp_path, stack)
    plan, tiles = floor_plan(trace), np.arange(trace.tile_count)
    places = plan.stations[tiles]
    assert len(np.unique(places, axis=0)) == len(tiles) and not (places % 1).any()
    assert len(plan.boxes) == len(stack.split()) - 1
    for boxes, unit_tiles in zip(plan.boxes, np.cumprod(trace.tiers.members)):
        is_inside = ((boxes[:, None, :2] < places) & (places < boxes[:, None, 2:])).all(axis=2)
        assert np.array_equal(is_inside, np.arange(len(boxes))[:, None] == tiles // unit_tiles)
    with drawing.report_style():
        shapes = draw_machine(trace).shapes
    assert len(np.unique(shapes.mean(axis=1).round(3), axis=0)) == len(trace.links)
    assert (np.ptp(shapes, axis=1) > 0.05).all()
    assert len(fabric_tables.level_table(trace)[1]) == len(np.unique(trace.links.level))


def test_a_large_machine_is_drawn_by_its_units(workshop, monkeypatch):
    monkeypatch.setattr(_tier_plan, "_MOST_LINKS_DRAWN", 100)
    monkeypatch.setattr(drawing, "as_svg", lambda axes: axes)
    trace = workshop.trace("chips")
    links, panel = trace.links, fabric.links_panel(trace)
    inner = links.tier == 0
    busiest = [links.load[inner & (links.source % 36 // 6 == chip)].max() for chip in range(6)]
    shades = next(each.get_array() for each in panel.svg.collections if each.get_array() is not None)
    assert shades.filled(0).tolist() == sorted(busiest + links.load[~inner].tolist())
    assert "Each shaded box holds 6 tiles" in panel.caption
    assert np.array_equal(range_panels.plan(Run(trace), None)["ids"], np.flatnonzero(~inner))


def both_ways(edges):
    return np.array([pair for one, other in edges for pair in ((one, other), (other, one))])


@given(st.lists(st.integers(0, 200), min_size=1, max_size=20))
def test_each_router_of_a_graph_has_a_cell_of_its_own(parents):
    edges = [(router + 1, parent % (router + 1)) for router, parent in enumerate(parents)]
    cells = lay_out_graph(len(edges) + 1, both_ways(edges))
    assert len(np.unique(cells, axis=0)) == len(edges) + 1 and cells.min() == 0


@pytest.mark.parametrize("side", [5, 20])
def test_a_shuffled_lattice_is_drawn_as_one(side):
    names = np.random.default_rng(1).permutation(side * side).reshape(side, side)
    edges = both_ways(pair for lines in (names, names.T) for line in lines for pair in zip(line, line[1:]))
    cells = lay_out_graph(side * side, edges)
    assert np.hypot(*(cells[edges[:, 0]] - cells[edges[:, 1]]).T).max() < 5


def test_two_fabrics_differ_by_tier():
    one, other = (f"edges = [[0, 1],\n  [1, {a}]]\n[[tiers]]\ncount = {a}\n[[tiers]]\ncount = {b}\n"
                  for a, b in ((2, 4), (4, 2)))
    assert next(option_texts({"fabric": (one, other)}))[1] == (
        "edges = [[0, 1], [1, 2]]; tiers.0.count = 2; tiers.1.count = 4")
