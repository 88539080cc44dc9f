"""Labels come back as text wherever a node is named, also where a vertex has several nodes."""

import json
import shutil
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from test_report import Page
from test_view_server import ask, served

from oscillon import NotRecordedError, Trace, TraceError, compare, constraints_of, explain, tours
from oscillon._node_list import listed_nodes
from oscillon._text import shortened
from oscillon._wiring import wiring_of
from oscillon.export.command import main as export

EXAMPLES = Path(__file__).parents[2] / "examples"
LABELS = ["ash", "007", "=1+1", "<script>", "it's, \"so\"", " Zoë ", "שלום", r"$\bad{$", "long" * 99, "3"]
GRAPH = "solve petersen.col --cycles 30 --record events"
RUNS = {
    "colouring": f"{GRAPH} --colors 2",
    "another seed": f"{GRAPH} --colors 2 --seed 2",
    "values": "solve petersen.col --cycles 30 --colors 2",
    "spiking": f"{GRAPH} --colors 2 --system sat-spiking",
    "chip": f"{GRAPH} --colors 5 --system coloring-chip --keep-going",
    "chip in part": f"{GRAPH} --colors 5 --system coloring-chip --keep-going --record-nodes 0-8,10",
    "cut": f"{GRAPH} --problem maxcut",
    "qubo": "solve ten.qubo --cycles 30 --record events",
    "tour": "solve ten.tsp --cycles 30 --record events",
    "from 0": "solve triangle.edges --cycles 30 --colors 2 --record events",
}


@pytest.fixture(scope="module")
def recorded(workshop):
    shutil.copy(EXAMPLES / "petersen.col", workshop.folder)
    (workshop.folder / "triangle.edges").write_text("0 1\n1 2\n2 0\n")
    (workshop.folder / "ten.qubo").write_text("p qubo 0 10 1 1\n0 0 -1\n0 9 2\n")
    cities = "".join(f"{city} {city * 37 % 23} {city * city % 17}\n" for city in range(1, 11))
    (workshop.folder / "ten.tsp").write_text(
        f"TYPE: TSP\nDIMENSION: 10\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{cities}EOF\n")

    def recorded(name):
        if not (folder := workshop.folder / f"unlabelled {name}").exists():
            workshop.run(RUNS[name], "--trace", folder)
        return Trace(folder)

    return recorded


@pytest.fixture(scope="module")
def labelled(recorded, workshop):
    return lambda name, labels=LABELS: workshop.labelled(recorded(name), labels)


def exported(trace, form, *options):
    path = trace.folder.with_name(f"out.{form}")
    assert export([str(trace.folder), "--format", form, "-o", str(path), "--to", "2", *options]) == 0
    text = path.read_text("ascii")
    path.unlink()
    return text


def signals(trace, *options):
    lines = map(str.split, exported(trace, "vcd", *options).splitlines())
    return [name for *_, code, name, _ in (words for words in lines if words[0] == "$var") if code[0] == "e"]


def threads(trace, *options):
    records = json.loads(exported(trace, "perfetto", *options))["traceEvents"]
    return [record["args"]["name"] for record in records if record["name"] == "thread_name"
            and record["ph"] == "M"]


def found(server, text):
    return [node["id"] for node in ask(server, "search", text=text)["nodes"]]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name, ticks, phrases", [
    ("colouring", [shortened(label) for label in LABELS], ["Vertices go by their labels", "(vertices '"]),
    ("values", [shortened(label) for label in LABELS], ["vertex '"]),
    ("spiking", ["ash, colour 1"], ["', colour ", "' do not both have colour"]),
    ("chip", ["ash", "ash, helper 1"], []),
    ("cut", ["Vertex", r"$\bad{$"], ["Vertices go by their labels"]),
    ("qubo", ["First variable", "ash"], ["in the order of the result's labels"]),
    ("tour", ["ash to 007", "<script>", "longlong…onglong"], ["Cities go by their labels"]),
])
def test_the_report(labelled, tmp_path, name, ticks, phrases):
    page = Page(labelled(name).folder, tmp_path)
    assert set(ticks) <= page.labels
    assert [phrase for phrase in phrases if phrase not in page.text] == []
    assert "long" * 20 not in page.text


def test_each_of_two_runs_has_its_own_labels(labelled, tmp_path):
    one, other = labelled("colouring"), labelled("another seed", LABELS[::-1])
    comparison = compare(one, other)
    mentions = [f"node {node} ({shortened(trace.problem.labels[node], 40)}) emits"
                for trace, (_, node, _) in zip((one, other), comparison.first_rows)]
    page = Page(one.folder, tmp_path, other.folder)
    assert all(mention in str(comparison) and mention in page.text for mention in mentions)


def test_a_graph_that_counts_from_0_is_named_so(recorded, tmp_path):
    trace = recorded("from 0")
    assert constraints_of(trace).describe(0) == "edge 0 (vertices 0 and 1)"
    assert str(explain(trace, 2)).startswith("Node 2, vertex 2, ")
    text = Page(trace.folder, tmp_path).text
    assert "Vertices count from 0" in text and "count from 1" not in text
    with served(trace) as server:
        assert found(server, "vertex 0") == [0] and found(server, "vertex 3") == []


def test_a_vertex_of_a_formula_has_a_variable_for_each_colour(labelled):
    trace = labelled("spiking")
    assert trace.node_ids(["007", 0]).tolist() == [2, 3, 0]
    assert trace.node_names([3, 123, 240]) == ["007, colour 2", "007, colour 2, noise", "240"]
    assert signals(trace, "--nodes", "ash,240") == ["ash-colour_1", "ash-colour_2", "n240"]
    assert threads(trace, "--nodes", "ash,240") == ["ash, colour 1", "ash, colour 2", "node 240"]
    assert str(explain(trace, 3)).startswith("Node 3, vertex '007', colour 2, ")
    assert str(explain(trace, 240)).startswith("Node 240, clause 0 (vertex 'ash' has a colour), ")
    with pytest.raises(ValueError, match="'ash' stands for 2 nodes"):
        explain(trace, "ash")


def test_a_vertex_on_the_chip_has_its_helpers(labelled):
    trace = labelled("chip")
    for vertex, label in enumerate(LABELS):
        main, *helpers = listed_nodes(trace, label).tolist()
        assert trace.node_ids(label).tolist() == [main] == [vertex]
        assert trace.node_names(helpers) == [f"{label}, helper 1", f"{label}, helper 2"]
        # A helper feeds only the other nodes of its own vertex.
        assert set(wiring_of(trace).neighbours(helpers[0]).targets) - {helpers[0]} == {main, helpers[1]}
    partial = labelled("chip in part")
    assert threads(partial, "--nodes", "ash,007") == ["ash", "ash, helper 1", "007"]
    with pytest.raises(NotRecordedError, match=r"node 9 \(3\) was left out"):
        partial.events(nodes="3")


def test_the_nodes_of_a_tour_are_steps_between_cities(labelled):
    trace = labelled("tour")
    made = tours(trace)
    changes, cities = trace.value_changes(), made.cities[0]
    steps = changes.node[changes.time_ps < made.time_ps[0]][-9:]
    assert trace.node_names(steps) == [f"{LABELS[a]} to {LABELS[b]}" for a, b in zip(cities, cities[1:])]
    names = trace.node_names(trace.node_ids("007"))
    assert len(names) == 9 + 8 and all("007" in name for name in names)
    assert str(explain(trace, 0)).startswith("Node 0, city 'ash' to city '007', ")


def test_the_search_and_the_lanes(labelled):
    with served(labelled("chip")) as server:
        assert found(server, "ZOË") == found(server, "vertex ' Zoë '") == [5, 15, 25]
        assert found(server, "vertex 3") == [9, 19, 29]
        assert found(server, "3") == [9, 19, 29, 3]
        lanes = ask(server, "raster", nodes="<script>")["nodes"]
        assert [lane["label"] for lane in lanes[:2]] == ["3 (<script>)", "13 (<script>, helper 1)"]


def test_a_list_may_hold_several_labels_with_commas(labelled):
    trace = labelled("colouring", ["(0, 0)", "(0, 1)", "Li", "Li, Na", ",", *"abcde"])
    assert listed_nodes(trace, "(0, 1), (0, 0),Li, Na,Li,8-9").tolist() == [1, 0, 3, 2, 8, 9]


def test_labels_that_do_not_fit_the_vertices_are_damage(labelled):
    with pytest.raises(TraceError, match="network.h5: the file is damaged: labels"):
        labelled("colouring", LABELS[1:]).node_ids("3")


PIECES = [*LABELS, "0", "00", "1-2", "n1", "-", ",", " ", "'", "\\", "&amp;", "]]>", "$end", "%41", "\n",
          "\0", "\x1b[2J", "\u202e", "\u2028", "\uffff", "👩\u200d🔬", "-helper_1", "0" * 30]
hostile_labels = st.lists(st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=3).map("".join),
                          min_size=10, max_size=10, unique=True)


@given(hostile_labels, st.sampled_from(["colouring", "chip", "spiking"]), st.integers(0, 9))
def test_any_label_finds_its_nodes_and_comes_back_as_text(labelled, labels, name, vertex):
    trace, label = labelled(name, labels), labels[vertex]
    nodes = {"colouring": [vertex], "chip": [vertex, vertex + 10, vertex + 20],
             "spiking": [2 * vertex, 2 * vertex + 1]}[name]
    assert listed_nodes(trace, label).tolist() == nodes
    assert threads(trace, f"--nodes={label}") == trace.node_names(nodes)
    assert all(each.startswith(label) for each in trace.node_names(nodes))
    names = signals(trace)
    assert len(set(names)) == trace.node_count
    assert all(unquote(names[node].split("-")[0]) == label for node in nodes)

    why = explain(trace, nodes[0])
    lines = str(why).split("\n")
    assert lines == str(why).splitlines() and not set(str(why)) & set("\0\x1b\u202e")
    assert len(lines) == 1 + len(why.chain) + bool(len(why.mended)) + bool(len(why.broken)) + len(why.notes)
    assert lines[0].startswith(f"Node {nodes[0]}, vertex '{shortened(label, 40)}'")

    with served(trace) as server:
        assert found(server, label)[:len(nodes)] == nodes
        prefix = ask(server, "about")["id_prefix"]
        lanes = ask(server, "raster", nodes=",".join(f"{prefix}{node}" for node in range(10)))["nodes"]
        assert [lane["id"] for lane in lanes] == list(range(10))


@settings(max_examples=3)
@given(hostile_labels.filter(lambda labels: max(map(len, labels)) > 5))
def test_any_label_is_text_in_a_report(labelled, labels):
    trace = labelled("values", labels)
    page = Page(trace.folder, trace.folder.parent)
    assert {shortened(label) for label in labels if label} <= page.labels
    busiest = np.bincount(trace.value_changes(15).node).argmax()
    assert f"vertex '{shortened(labels[busiest], 40)}'" in page.text


@given(st.text(), st.integers(8, 40))
def test_shortening_keeps_both_ends_and_all_that_can_be_printed(text, most):
    short = shortened(text, most)
    assert len(short) == min(len(text), most)
    if text.isprintable():
        assert short == text if len(text) <= most else (short[:3], short[-3:]) == (text[:3], text[-3:])
