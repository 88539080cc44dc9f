"""The report's diagnosis of a stall, its page for two runs, its choice of nodes, and its scales."""

import shutil

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from oscillon import NotRecordedError, Trace, changes_per_cycle, compare, constraints_of, violations
from oscillon._index import Timetable
from oscillon._text import decimal
from oscillon.report import activity, cost, diagnosis, drawing, pair_page
from oscillon.report.command import main
from oscillon.report.diagnosis import Diagnosis
from oscillon.report.excerpt import Excerpt
from test_report import Page
from test_violations import ROOT

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@pytest.fixture
def drawn(monkeypatch):
    """The axes of each plot, which is then not rendered."""
    axes = []
    monkeypatch.setattr(drawing, "as_svg", axes.append)
    return axes


@pytest.fixture(scope="module")
def stalled(workshop):
    workshop.run("generate sat --variables 1000 --ratio 3.9 -o stalls.cnf")
    workshop.run("solve stalls.cnf --tile-size 512 --cycles 400 --trace stalled")
    return Trace(workshop.folder / "stalled")


def test_the_diagnosis_names_the_worst_constraints_and_the_busiest_variables(stalled, tmp_path, drawn):
    text = Page(stalled.folder, tmp_path).text
    found, rates, curve = violations(stalled, 200), changes_per_cycle(stalled, 200), stalled.cost_curve()
    [worst], cycle = found.worst(1).constraint, curve.time_ps[curve.cost.argmin()] / stalled.cycle_ps
    half = next(n for n in range(999) if found.worst(n).share.sum() >= found.share.sum() / 2)
    for phrase in [
        f"0 to 400 is {stalled.result['best_cost']}, first reached at cycle {decimal(cycle, 1)}.",
        f"Over cycles 200 to 400 the cost averages {found.share.sum():.3g}.",
        f"{np.count_nonzero(found.times):,} of 3,900 clauses", f"from the worst {half}.",
        f"{constraints_of(stalled).describe(worst)}{1000 + worst}{found.share[worst]:.1%}",
        f"x{rates.argmax() + 1}{rates.argmax()}{stalled.tiles[rates.argmax()]}{rates.max():.3g}",
    ]:
        assert phrase in text


def test_the_diagnosis_keeps_to_the_end_of_the_chosen_time(workshop, stalled, monkeypatch):
    def cycles(trace, *limits):
        found = Diagnosis.of(excerpt := Excerpt.read(trace, *limits))
        return found and excerpt.cycles(found.span_ps)

    assert cycles(stalled, None, 100) == (50, 100) and cycles(stalled, 10, 100) == (10, 100)
    solved = workshop.trace("graph")
    assert cycles(solved, None, None) is None and cycles(stalled, 10, 11) is None
    # The least length holds for what is left after halving, and after an addition.
    assert cycles(stalled, None, 7) is None and cycles(stalled, None, 8) == (4, 8)
    added = Trace(stalled.folder)
    added.additions = {397: None}
    assert cycles(added, 10, None) is None

    # Every tenth row marks a stride here. The first burst is far denser than the rest.
    times_ps = stalled.value_changes().time_ps
    monkeypatch.setattr(Timetable, "_strides", [times_ps[::10], np.arange(0, len(times_ps) + 10, 10)])
    monkeypatch.setattr(diagnosis, "MOST_CHANGES", 1000)
    for end in (30, 400):
        begin, _ = cycles(stalled, 1, end)
        assert len(stalled.value_changes(begin, end)) <= 1010 < len(stalled.value_changes(begin - 2, end))


def test_frozen_values_are_told_from_the_last_addition_on(workshop, tmp_path, drawn):
    (tmp_path / "one.cnf").write_text("p cnf 1 1\n1 0\n")
    (tmp_path / "not.cnf").write_text("p cnf 1 1\n-1 0\n")
    workshop.run("solve --loss 1 --cycles 30 --trace", tmp_path / "trace", tmp_path / "one.cnf",
                 "--add", f"20:{tmp_path / 'not.cnf'}")
    text = Page(tmp_path / "trace", tmp_path).text
    assert "20 to 30 is 1, first reached at cycle 20." in text and "Over cycles 25 to 30" in text
    assert "All the time: 1." in text and "the values are frozen" in text

    # The cost from before the addition never held in a range that begins with it.
    trace = Trace(tmp_path / "trace")
    assert trace.cost_curve(20, 30).cost.tolist() == [0, 1]
    caption = cost.cost_panel(Excerpt.read(trace, 20, 30)).caption
    assert "starts at 1 and ends at 1; its least is 1." in caption


def test_scales_survive_the_first_burst(stalled, drawn):
    excerpt = Excerpt.read(stalled, None, None)
    curve, later = stalled.cost_curve().cost, stalled.cost_curve(40).cost
    assert f"reaches {curve.max()}, runs off the scale" in cost.cost_panel(excerpt).caption
    assert later.max() < drawn[0].get_ylim()[1] < 2 * later.max() < curve.max()
    for panel in (activity.raster_panel, activity.tiles_panel):
        assert "is off the scale" in panel(excerpt).caption
        [image] = drawn[-1].images
        shades = image.norm(image.get_array()[:, 10:])
        assert image.norm.vmax < image.get_array().max() / 1.5 and shades.mean() > 0.1 > (shades > 1).mean()


@settings(max_examples=12)
@given(st.integers(0, 10**7), st.floats(-5, 5), st.sampled_from([drawing.HALF, drawing.WIDE]))
def test_time_labels_neither_overprint_nor_repeat(begin, exponent, width):
    with drawing.report_style():
        axes = drawing.cycle_axes(begin, end := begin + 10**exponent, "Tile", width)
        drawing.heat_map(axes, np.full((1, 1), 1e5), (begin, end, 0, 1000), "Events")
        axes.figure.draw_without_rendering()
        shown = [label for label in axes.get_xticklabels() if begin <= label.get_position()[0] <= end]
        boxes = [label.get_window_extent() for label in shown]
    assert len({label.get_text() for label in shown}) == len(shown) >= 2
    assert all(left.x1 + 4 < right.x0 for left, right in zip(boxes, boxes[1:]))


def test_a_short_range_is_named_with_enough_places(stalled):
    excerpt = Excerpt.read(stalled, 300.0001, 300.0004)
    assert excerpt.describe(excerpt.chosen_ps) == "Cycles 300.0001 to 300.0004."


@pytest.mark.parametrize("name, nodes, labels", [
    ("one rank", "400,7-8", ["7", "8", "400"]), ("values", "400,7-8", ["7", "8"]),
    ("network", "時計,a", ["a", "時計"])])
def test_the_raster_has_the_chosen_nodes(workshop, tmp_path, drawn, name, nodes, labels):
    trace = workshop.trace(name)
    Page(trace.folder, tmp_path, "--nodes", nodes, "--to", "30")
    raster = [axes for axes in drawn if axes.get_ylabel() in ("Node", "Variable (node)")][-1]
    assert [label.get_text() for label in raster.get_yticklabels()] == labels
    read = trace.value_changes if name == "values" else trace.events
    rows = read(0, 30, labels if trace.names else list(map(int, labels)))
    assert raster.collections[0].get_offsets()[:, 0].tolist() == (rows.time_ps / trace.cycle_ps).tolist()


def test_nodes_that_cannot_be_drawn_name_the_option(workshop, tmp_path, capsys, drawn):
    page = Page(workshop.trace("poisson").folder, tmp_path, "--nodes", 400)
    assert "None of the chosen nodes is a variable; --record events" in page.text
    assert main([str(workshop.trace("filtered").folder), "--nodes", "2-5", "-o", str(tmp_path / "no")]) == 1
    assert "node 2 was left out by --record-nodes" in capsys.readouterr().err


def test_two_runs_stand_side_by_side(workshop, tmp_path):
    one, folder = workshop.trace("one rank"), tmp_path / "<script>"
    workshop.run("solve sat.cnf --tile-size 64 --keep-going --param restart=1500 --record events --cycles 60"
                 " --fabric-param link.energy_pj=2 --trace", folder)
    found = compare(one, Trace(folder))
    page = Page(one.folder, tmp_path, folder, "--to", 100)
    first = int(found.parting_cycle) - 2
    assert first > 0 and page.plots == 10 and {"1: one rank", "2: <script>"} <= page.labels
    for phrase in [*found._findings(), "Option param.restart300.01500.0", "= 0link.energy_pj = 2",
                   "Over cycles 50 to 100", "Over cycles 30 to 60", f"ycles {first} to "]:
        assert phrase in page.text


@pytest.mark.parametrize("one, other, phrase", [
    ("one rank", "filtered", "The recorded nodes agree over cycles 30 to 70"),
    ("network", "graph", "The problems differ"),
    ("no nodes", "never recorded", "share no recorded time"),
    ("one silent node", "filtered", "The events first differ at cycle 30"),
])
def test_any_two_traces_have_a_page(workshop, tmp_path, drawn, one, other, phrase):
    text = Page(workshop.trace(one).folder, tmp_path, workshop.trace(other).folder).text
    assert phrase in text


def test_a_range_need_only_fit_the_two_runs_together(workshop):
    traces = [workshop.trace("begun at a resume"), workshop.trace("filtered")]
    excerpts = pair_page._excerpts(traces, 35, 80, [None, None])
    assert [each.cycles(each.chosen_ps) for each in excerpts] == [(45, 80), (35, 70)]
    for limits in ((20, 80), (35, 121)):
        with pytest.raises(NotRecordedError):
            list(pair_page._excerpts(traces, *limits, [None, None]))


def test_traces_of_the_release_are_diagnosed_and_told_apart_by_their_parents(tmp_path, drawn):
    released = ROOT / "tests/fixtures/format-1"
    other = shutil.copytree(released / "trace", tmp_path / "mine" / "trace")
    text = Page(released / "trace", tmp_path, other).text
    assert "1: format-1/trace · Why the cost is not 0" in text and "2: mine/trace · The worst" in text
