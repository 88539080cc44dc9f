"""The page that oscillon-report writes, and its refusals."""

import base64
import shutil
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, strategies as st

from oscillon import Events
from oscillon.report import activity, excerpt
from oscillon.report.command import main


class Page(HTMLParser):
    """The text of a page and of its plots. Anything that would load or run something fails."""

    def __init__(self, folder, tmp_path, *options):
        super().__init__()
        self.text, self.labels, self.plots = "", set(), 0
        path = tmp_path / "page.html"
        assert main([str(folder), "-o", str(path), *map(str, options)]) == 0
        assert path.stat().st_size < 1_000_000
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        assert tag not in ("script", "link", "a", "iframe")
        if tag == "img":
            kind, data = dict(attributes)["src"].split(",")
            assert kind == "data:image/svg+xml;base64"
            svg = ElementTree.fromstring(base64.b64decode(data))
            self.labels |= {text.text for text in svg.iter("{http://www.w3.org/2000/svg}text")}
            self.plots += 1

    def handle_data(self, data):
        self.text += data


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("name, plots, phrases", [
    ("resumed", 11, ["Not solved in 120 cycles", "Sampled: 80 of 1,800", "from the recorded events"]),
    ("filtered", 9, ["Only cycles 30 to 70 of 120", "Only 159 of 1,800 nodes", "recorded nodes only",
                     "all variables, but node 0 was left out by --record-nodes"]),
    ("quiet", 11, ["Tile-to-tile traffic", "from the oscillators' periods, since these nodes emit mostly"]),
    ("quiet and lossy", 10, ["Poisson ticks cannot be shown, since these nodes emit mostly"]),
    ("graph", 9, ["Solved at cycle", "No edge joins two vertices of one colour"]),
    ("empty tiles", 11, ["The mesh's", "Tile-to-tile traffic"]),
    ("large graph", 9, ["Tile-to-tile wiring", "groups of 2 tiles", "from the oscillators' periods"]),
    ("poisson", 7, ["fits one tile", "Poisson ticks cannot be shown", "--record events keeps them all"]),
    ("one silent node", 4, ["No events were recorded", "It takes two recorded nodes"]),
    ("never recorded", 2, ["holds no cycles"]),
    ("solved at once", 2, ["Solved at cycle 0"]),
    ("no nodes", 0, ["has no nodes"]),
])
def test_every_kind_of_trace_has_a_page(workshop, tmp_path, name, plots, phrases):
    page = Page(workshop.trace(name).folder, tmp_path)
    assert page.plots == plots
    assert [phrase for phrase in phrases if phrase not in page.text] == []


@pytest.mark.filterwarnings("error::UserWarning")
def test_names_stay_text(workshop, tmp_path):
    folder = shutil.copytree(workshop.trace("network").folder, tmp_path / "<script>&amp;")
    page = Page(folder, tmp_path)
    assert "<script>&amp;" in page.text
    assert {r"$\bad{$", "<script>aler…1)</script>", "時計", "Model time (cycles of 500 ns)"} <= page.labels


def test_options_and_results_are_not_shown_as_json(workshop, tmp_path):
    (added := tmp_path / "é.cnf").write_text("p cnf 1 1\n1 0\n")
    workshop.run("solve sat.cnf --tile-size 512 --cycles 3 --trace", tmp_path / "trace",
                 "--add", f"1:{added}", "--add", f"2:{added}")
    facts = Page(tmp_path / "trace", tmp_path).text.partition("Options")[2]
    assert f"cycle 1, file {added}; cycle 2, file {added}" in facts
    assert "fabric.max_link_load" in facts and "levels" not in facts and "{" not in facts


def test_a_quiet_variables_answers_share_one_colour(workshop, tmp_path):
    labels = Page(workshop.trace("quiet").folder, tmp_path).labels
    assert "variable answers a clause" in labels
    assert not any(label.startswith("port") for label in labels if label)


def test_a_long_trace_says_what_is_cut_and_binned(workshop, tmp_path, monkeypatch):
    monkeypatch.setattr(excerpt, "MOST_ROWS", 2000)
    monkeypatch.setattr(activity, "_MOST_MARKS", 100)
    trace = workshop.trace("values")
    page = Page(trace.folder, tmp_path, "--from", "10", "--to", "540")
    cut = trace.value_changes(10).time_ps[2000] // trace.cycle_ps
    curve = trace.cost_curve(10, 540)
    # A restart falls on cycle 10, so the cost from before it never holds in this range.
    assert curve.time_ps[0] == curve.time_ps[1]
    cost = curve.cost[1:]
    assert f"Only cycles 10 to {cut} are drawn" in page.text
    assert f"starts at {cost[0]} and ends at {cost[-1]}; its least is {cost.min()}." in page.text
    assert "binned into 1,000 steps" in page.text and "and 4 variables" in page.text


@given(st.lists(st.integers(0, 49)).map(sorted), st.integers(1, 5), st.integers(1, 20))
def test_an_excerpt_holds_every_row_of_its_span(times, chunks, most):
    pieces = [Events(piece, piece, piece) for piece in np.array_split(np.array(times, np.int64), chunks)]
    (kept, _, _), span_ps = excerpt.first_rows(pieces, range(50), 10, most)
    assert kept.tolist() == [time for time in times if time in span_ps]
    assert len(kept) <= most or len(span_ps) == 1
    assert len(times) > most or span_ps == range(50)


@pytest.mark.parametrize("arguments, cause", [
    ("trace", "-o/--output"),
    ("nowhere -o page.html", "nowhere: there is no such trace folder"),
    (". -o page.html", "not a trace folder"),
    ("trace -o kept.html", "kept.html: it exists"),
    ("trace -o nowhere/page.html", "nowhere/page.html: cannot write it"),
    ("trace -o page.html --from nan", "invalid cycle"),
    ("trace -o page.html --from 2 --to 1", "must come after"),
    ("trace -o page.html --nodes 0", "there is no node 0"),
    ("trace nowhere -o page.html", "nowhere: there is no such trace folder"),
    ("trace trace trace -o page.html", "unrecognized arguments"),
    ("trace -o page.html --from 500", "cycle 500 was not recorded"),
])
def test_a_refusal_is_one_line_and_changes_nothing(workshop, tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trace").symlink_to(workshop.trace("no nodes").folder)
    (tmp_path / "kept.html").write_text("mine")
    assert main(arguments.split()) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert cause in line
    assert sorted(path.name for path in tmp_path.iterdir()) == ["kept.html", "trace"]
    assert (tmp_path / "kept.html").read_text() == "mine"


def test_help_has_an_example(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--help"])
    assert "oscillon-report trace -o report.html" in capsys.readouterr().out
