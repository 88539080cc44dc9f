"""Graphs as collections and tools really write them."""

import itertools
import json
import lzma
import re
from collections import namedtuple
from pathlib import Path

import h5py
import networkx
import pandas
import pytest
import scipy.io
from hypothesis import HealthCheck, example, given, settings, strategies

from harness import refusal, run, write

Loaded = namedtuple("Loaded", "vertices edges labels warnings")
NAMES = itertools.count()


def load_file(name, options="--colors 3"):
    """Its edges are by label, or else from 1. With weights, they are the keys of those."""
    compiled = f"{next(NAMES)}.h5"
    done = run(f"compile {name} {options} --threads 1 -o {compiled}")
    assert done.returncode == 0, done.stderr
    with h5py.File(compiled) as file:
        vertices, labels = int(file.attrs["variables"]), None
        if "labels" in file:
            text, lengths = file["labels/names"][:].tobytes(), file["labels/name_length"][:].tolist()
            ends = itertools.accumulate(lengths)
            labels = [text[end - length:end].decode() for end, length in zip(ends, lengths)]
        group = file["maxcut" if "maxcut" in file else "graph"]
        names = labels or range(1, vertices + 1)
        edges = [frozenset((names[low], names[high])) for low, high in zip(group["low"], group["high"])]
        edges = dict(zip(edges, group["weight"][:].tolist())) if "weight" in group else set(edges)
    return Loaded(vertices, edges, labels, done.stderr)


def load(text, options="--colors 3"):
    return load_file(write("graph", text), options)


def edges(*pairs):
    return set(map(frozenset, pairs))


PATH = edges((1, 2), (2, 3))
TREES = edges(("ash", "elm"), ("elm", "oak"))
WEIGHTED_PATH = {frozenset((1, 2)): 0.5, frozenset((2, 3)): 1.5}


def test_sparse_ids_get_a_warning_and_relabel_makes_a_triangle():
    text = "100001 200002 / 200002 300003 / 300003 100001"
    plain, relabelled = load(text, "--colors 3 --placement linear"), load(text, "--colors 3 --relabel")
    assert plain.vertices == 300003 and "--relabel" in plain.warnings
    assert relabelled[::2] == (3, ["100001", "200002", "300003"])
    assert len(relabelled.edges) == 3 and relabelled.warnings == ""
    huge = run("solve --colors 3 --engine realtime " + write("huge", "1000000001 1000000002"))
    assert huge.returncode == 1 and "--relabel" in huge.stderr


@pytest.mark.parametrize("text", [
    ",source,target / 0,1,2 / 1,2,3",
    "Unnamed: 0,source,target / 7,1,2 / 3,2,3",
    ",0,1 / 0,1,2 / 1,2,3",
    "\t0\t1 / 0\t1\t2 / 1\t2\t3",
    "\tsource\ttarget / 0\t1\t2 / 1\t2\t3",
    '"","from","to" / "1",1,2 / "2",2,3',
    '"from" "to" / "1" 1 2 / "2" 2 3',
    '"";"V1";"V2" / "1";1;2 / "2";2e+00;3',
    "source,target / 1,2 / source,target / 2,3",
    "edge,source,target / 1,1,2 / 2,2,3",
    "city1,city2 / 1,2 / 2,3",
    ",citing,cited / 0,1,2 / 1,2,3",
    "\tciting\tcited / 0\t1\t2 / 1\t2\t3",
    '"caller" "callee" / "1" 1 2 / "2" 2 3',
    '"from" "to" / "1" "1" "2" / "2" "2" "3"',
    "Source Node Target Node / 1 2 / 2 3",
    "comment here / node_1 node_2 / 1 2 / c 7 / 2 3 c the last",
    ",, / ,1,2, / ,2,3,",
    '"1,2" / "2,3"',
    "1,2 / 2 3; / 3\t2",
    "# Directed graph / # Nodes: 3 Edges: 2 / # FromNodeId\tToNodeId / 0\t1 / 1\t2",
    "% sym unweighted / % 2 3 3 / 1 2  / 2\t3 1 1262304000",
    "%%MatrixMarket matrix coordinate pattern symmetric / % made by / 3 3 2 / 2 1 / 3 2",
    "%MatrixMarket matrix coordinate pattern general / 3 3 4 / 2 1 / 1 2 / 3 2 / 2 3",
    "%%MatrixMarket matrix array integer symmetric / 3 3 / 0 / 1 / 0 / 0 / 1 / 0",
    "# bip graph / 1 2 / 2 3",
    "p tw 3 2 / 1 2 / 2 3",
    "c PACE / p td 3 2 / 1 2 / c between / 2 3",
    "p edge 3 4 / e 2 1 / e 3 2"])
def test_each_of_these_is_a_path_of_three(text):
    assert load(text) == (3, PATH, None, "")


@pytest.mark.parametrize("text, options", [
    ("source,target / ash,elm / elm,oak", ""),
    ("ash,elm / elm,oak", ""),
    ("ash elm {} / elm oak {'colour': 'a, b'}", ""),
    ("Source;Target / ash; elm / elm ;oak;;", ""),
    ('"from" "to" / "1" "ash" "elm" / "2" "elm" "oak"', ""),
    ("from to / 1 ash elm / 2 elm oak", ""),
    (",source,target / 0,ash,elm / 1,elm,oak", ""),
    ("gene_a\tgene_b / ash\telm / elm\t\toak", ""),
    ("c made by hand / ash elm # the first / % a note / elm oak", ""),
    ("parent,child / ash,elm / elm,oak", "--header yes"),
    ("child parent / ash elm / elm oak", "--header yes")])
def test_each_of_these_is_a_labelled_path(text, options):
    assert load(text, "--colors 3 " + options) == (3, TREES, ["ash", "elm", "oak"], "")


@pytest.mark.parametrize("text, labels, count", [
    ("a b / b c / c a", "abc", 3),
    ("c a / a b / b c", "cab", 3),
    ("cat,dog / dog,cow / cow,cat", ["cat", "dog", "cow"], 3),
    ("cat cow / cow crab", ["cat", "cow", "crab"], 2),
    ("source,target / C,a / C,b / a,b", "Cab", 3),
    ("p q / q r", "pqr", 2),
    ("e f / f g", "efg", 2),
    ("(0, 0) (0, 1) {} / (0, 1) (1, 1) {}", ["(0, 0)", "(0, 1)", "(1, 1)"], 2),
    ("New York\tSão Paulo / São Paulo\tParis, TX", ["New York", "São Paulo", "Paris, TX"], 2),
    ("Big Store #1,Big Store #2 / Big Store #2,C#", ["Big Store #1", "Big Store #2", "C#"], 2),
    ("http://a/x http://b/50%25 / http://b/50%25 10.0.0.1", ["http://a/x", "http://b/50%25", "10.0.0.1"], 2),
    (r'"say \"hi\"" "b" / "b" "c"', ['say "hi"', "b", "c"], 2),
    ("116374117927631468606 4000000000 / 4000000000 -5000000000",
     ["116374117927631468606", "4000000000", "-5000000000"], 2),
    ("% bip unweighted / 1 1 / 1 2 / 2 1", ["left 1", "right 1", "right 2", "left 2"], 3)])
def test_labels_stay_as_they_are_written(text, labels, count):
    loaded = load(text)
    assert (loaded.labels, len(loaded.edges), loaded.warnings) == (list(labels), count, "")


@pytest.mark.parametrize("text, options", [
    ("1 2 0.5 / 2 3 1.5", ""),
    (",source,target,weight / 0,1,2,0.5 / 1,2,3,1.5", ""),
    ("weight,target,source / 0.5,1,2 / 1.5,2,3", ""),
    ('"";"from";"to";"weight" / "1";1;2;0,5 / "2";2;3;1,5', ""),
    ('"V1" "V2" "V3" / "1" 1 2 0.5 / "2" 2 3 1.5', ""),
    ("city1,city2,weight / 1,2,0.5 / 2,3,1.5", ""),
    ("% asym posweighted / % 2 3 3 / 1 2 .5 1262304000 / 2 3\t1.5\t1262304001", ""),
    ("1,2,0.5,1262304000 / 2,3,1.5,1262304001", "--format edges"),
    ("1 2 {'weight': np.float64(0.5)} / 2 3 {'weight': 1.5}", "--problem maxcut"),
    ("%%MatrixMarket matrix coordinate real symmetric / 3 3 2 / 2 1 0.5 / 3 2 1.5", ""),
    ("3 3 2 / 2 1 0.5 / 3 2 1.5", "--format mtx"),
    ("3 2 001 / 2 0.5 / 1 0.5 3 1.5 / 2 1.5", "--format metis"),
    ("% sizes / 3 2 111 2 / 1 7 7 2 0.5 / 1 7 7 1 0.5 3 1.5 / 1 7 7 2 1.5", "--format metis")])
def test_weights_pose_a_cut_and_a_colouring_says_that_it_ignores_them(text, options):
    assert load(text, options)[:3] == (3, WEIGHTED_PATH, None)
    if "maxcut" not in options:
        coloured = load(text, options + " --colors 3")
        assert coloured.edges == PATH and "no notice of the weights" in coloured.warnings


@pytest.mark.parametrize("text, vertices, wanted", [
    ("4 4 / 2 3 / 1 3 / 1 2 4 / 3", 4, edges((1, 2), (1, 3), (2, 3), (3, 4))),
    ("4 4 / 2 4 / 1 3 / 2 4 / 1 3", 4, edges((1, 2), (2, 3), (3, 4), (1, 4))),
    ("4 6 / 2 3 4 / 1 3 4 / 1 2 4 / 1 2 3", 4, edges(*itertools.combinations(range(1, 5), 2))),
    ("3 3 10 / 1 2 3 / 1 1 3 / 1 1 2", 3, edges((1, 2), (1, 3), (2, 3))),
    ("5 1 /  / % no vertex / 4 /  / 2", 5, edges((2, 4))),
    ("3 2 /  / 2 /  / 1 3 /  / 2", 3, PATH)])
def test_a_metis_graph_needs_its_option_and_is_told_no_other(text, vertices, wanted):
    assert load(text, "--colors 3 --format metis")[:2] == (vertices, wanted)
    for options in ("", "--drop-self-loops"):
        message = refusal(f"solve graph --colors 3 {options}")
        assert re.findall(r"--[a-z-]+ ?\w*", message) == ["--format metis"]


def test_a_metis_graph_too_long_to_look_through_is_still_told_its_option():
    size = 20_000
    rows = [f"{(vertex - 2) % size + 1} {vertex % size + 1}" for vertex in range(1, size + 1)]
    assert len(load(" / ".join([f"{size} {size}", *rows]), "--colors 3 --format metis").edges) == size
    assert "--format metis" in refusal("solve graph --colors 3")


def test_rows_that_start_with_c_are_edges_among_numbers_if_an_option_says_so():
    for option in ("--relabel", "--header no"):
        for text in ("core,1 / core,2 / 1,2", "core1 core2 / core1 1 / 1 2", "core1,core2 / core1,1 / 1,2"):
            assert len(load(text, "--colors 3 " + option).edges) == 3
    assert load("c note / 1 2", "--colors 3 --relabel").labels == ["1", "2"]


@pytest.mark.parametrize("text", [
    "Citing Paper\tCited Paper / 1\t2 / 2\t3",
    "Citing Paper Cited Paper / 1 2 / 2 3",
    "c,d / 1,2 / 2,3",
    "c made by pandas / 0,1 / 1,2 / 2,3"])
def test_a_stated_header_that_starts_with_c_costs_no_edge(text):
    assert load(text, "--colors 3 --header yes") == (3, PATH, None, "")


def test_relabel_for_sparse_ids_makes_no_edge_of_a_comment_unannounced():
    text = "created 2020 / 100 200 / 200 300"
    plain = load(text).warnings
    assert "mere ids, give --relabel" in plain and re.search(":1: .* start it with #", plain)
    assert ":1: this line is taken as an edge" in load(text, "--colors 3 --relabel").warnings
    assert load("# " + text, "--colors 3 --relabel")[2:] == (["100", "200", "300"], "")


def test_a_long_preamble_and_a_long_cell_are_no_trouble():
    preamble = ["c--- map, of names ---", *(f"c vertex {each} is named x_{each}" for each in range(4000))]
    assert load(" / ".join([*preamble, "p edge 3 2 / e 1 2 / e 2 3"])).edges == PATH
    assert load("1 2 / c " + "1#" * 200_000 + " / 2 3").edges == PATH
    assert load("from,to,label / 1,2," + "x#" * 200_000 + " / 2,3,").edges == PATH


def test_a_header_may_declare_vertices_without_an_edge_also_under_relabel():
    assert load("p tw 4 3 / 1 2 / 2 3 / 3 1").vertices == 4
    assert load("p edge 4 2 / e 4 2 / e 2 3", "--colors 3 --relabel").labels == ["4", "2", "3", "1"]


def test_a_header_that_counts_each_edge_twice_passes_where_no_half_can_be_missing():
    assert len(load("p edge 9 6 / e 3 1 / e 7 2 / e 9 7").edges) == 3
    assert "cut short" in refusal("solve --colors 3 " + write("half", "p edge 9 6 / e 3 1 / e 4 2 / e 5 1"))


@pytest.mark.parametrize("text, ways", [
    ("ash,elm / oak,yew", {"--header no": 2, "--header yes": 1}),
    ("node1,node2 / node3,node4", {"--header no": 2, "--header yes": 1}),
    ("BRCA1,BRCA2 / TP53,MDM2", {"--header no": 2, "--header yes": 1}),
    ("0,1 / ash,elm", {"--header no": 2, "--header yes": 1}),
    ("1,2,4,1289241911 / 2,3,2,1289241941", {"--format edges": 2}),
    ("3 3 2 / 2 1 / 3 2", {"--format mtx": 2}),
    ("from,to / to,home", {"--header no": 2, "--header yes": 1}),
    ("vertices 4 / 1 2", {"--header no": 2, "--header yes": 1}),
    ("4 2 / 1 2 / 2 3", {"--format edges": 3, "--format gset": 2}),
    ("c,note / 4,2 / 1,2 / 2,3", {"--format edges": 3, "--format gset": 2}),
    ("1.000 2 / 2 3", {"--relabel": 2}),
    ("1,2 / 2,NA", {"--relabel": 2}),
    ("1.23457E+11,2 / 2,3", {"--relabel": 2}),
    ("%%MatrixMarket matrix coordinate real general / 2 2 2 / 1 1 4 / 2 1 -1", {"--drop-self-loops": 1})])
def test_a_doubt_is_refused_with_the_options_that_settle_it(text, ways):
    message = refusal("solve --colors 3 " + write("unclear", text))
    for option, count in ways.items():
        assert option in message and len(load_file("unclear", "--colors 3 " + option).edges) == count


@pytest.mark.parametrize("text, options, warning", [
    ("1 2 / 2 3x", "", ":2: '3x' is no vertex number"),
    ("007 8 / 8 7", "--relabel", ":1: '007' is a label, and so another vertex"),
    ("from,to / ash,elm / elm,NA", "", ":3: 'NA' may stand for a missing value"),
    ("from,to / ash,#elm / #elm,oak", "", "a line that starts with it is a comment"),
    ("ash elm / c note / elm oak", "", ":2: this line is taken as an edge"),
    ("cat,dog,extra / ash,elm / elm,oak", "", ":1: this line is no edge like the others"),
    ("Source,Target,Type,Id / 1,2,Directed,0", "", "the column 'Type', nor of 1 more"),
    ("# Nodes: 9 Edges: 20 / 1 2", "", "may be cut short"),
    ("from,to / ash,elm / #ai,#ml / elm,oak", "", ":3: this line is taken as a comment"),
    ("core,1 / 1,2", "", ":1: this line starts with a c"),
    ("created 2020 / 4000000000 5000000000", "", ":1: this line is taken as an edge"),
    ("0,1,2 / 0,2,0.5 / 2,3,0.7", "", ":1: this line is taken as an edge; if it numbers the columns"),
    ("ash elm red / elm oak blue", "--format edges --header no", "the column '3'"),
    ("0\t1\t2 / 1\t2\t3", "", "if the first column counts the rows")])
def test_what_loads_with_a_doubt_says_so(text, options, warning):
    assert warning in load(text, "--colors 3 " + options).warnings


@pytest.mark.parametrize("text, options, cause", [
    ("source,target / ash,elm / elm,", "", ":3: expected 2 cells"),
    ("source,target,weight / 1,2,1 / 2,,3", "", ":3: this edge lacks a vertex"),
    ("source target / 1 2 5 / 2 3 4", "", "name every column"),
    ("source,target,trips / 1,2,5", "", "'trips' may hold weights"),
    ("1;2;1,234", "", "thousands or decimals"),
    ("subject,verb,object / ash,likes,elm", "--header yes", "call those two source and target"),
    ("caller,callee,medium / ann,bob,x / bob,dan,y", "--header yes", ":1: these names do not tell"),
    ("count,node1,node2 / 5,1,2 / 7,2,3", "", ":1: these names do not tell"),
    ("count node1 node2 / 5 1 2 / 7 2 3", "", "If this line is a comment, start it with #"),
    ("caller,callee / ann,bob,5 / bob,dan,6", "--header yes", ":2: expected 2 cells"),
    ("Call Count\tFirst\tSecond / 5\t1\t2 / 7\t2\t3", "", ":1: these names do not tell"),
    ("v1,v2,red / v2,v3,blue", "", "--header no"),
    ("ash,elm,NA / oak,fir,2", "", "name the columns"),
    ("from,to,weight / x,y,1 / C,z,NA", "", ":3: expected a weight"),
    (",a,b,c / a,0,1,0 / b,1,0,1 / c,0,1,0", "", "adjacency matrix"),
    ("V1,V2,V3,V4 / 0,1,0,0 / 1,0,1,0", "", "adjacency matrix"),
    ("head,tail,w1,w2 / 1,2,5,6", "", "call those two source and target"),
    ("ash 1 / elm {}", "", "expected a vertex, but found '{}'"),
    ("0,0,1 / 1,1,2", "", "if the first column counts the rows"),
    ("ash elm / elm New York", "", "needs quotes"),
    ("# adjacency / 0 1 2 3 / 1 2 / 2 / 3", "", "lists of neighbours are no edge list"),
    ("0 1 1 0 / 1 0 1 0 / 1 1 0 1 / 0 0 1 0", "", "p cnf"),
    ("ash elm / elm \x07", "", r":2: expected a vertex, but found '\x07'"),
    ("ash elm / elm " + "x" * 1025, "", "the limit of 1024 bytes"),
    ("ash elm / elm elm", "", ":2: vertex 'elm' has an edge to itself"),
    ("% asym dynamic / 1 2 +1 5 / 1 2 -1 6", "", "add and remove edges"),
    ("%%MatrixMarket matrix coordinate real general / 2 3 1 / 1 3 1", "", "2 rows and 3 columns"),
    ("%%MatrixMarket matrix coordinate real general / 3 3 2 / 1 3 1", "", ":2: the size promises 2 entries"),
    ("%%MatrixMarket matrix coordinate complex hermitian / 2 2 1 / 2 1 1 1", "", "no weights"),
    ("%%MatrixMarket matrix coordinate real general / 2 2 1 / 2 1 1", "--format edges", "looks like mtx"),
    ("%%MatrixMarket matrix array real general / 1000000000 1000000000 / 0", "", "cut short"),
    ("3 2 / 2 / 1 3", "--format metis", "cut short"),
    ("3 2 / 2 3 / 1 / 2", "--format metis", ":2: vertex 1 lists 3, but not the other way round"),
    ("p edge 1000000000 0", "--relabel", "under --relabel the limit is"),
    ("graph [ / node [ / id 0", "", "GML"),
    ("*Vertices 2 / 1 a / 2 b", "", "Pajek"),
    ("<?xml version='1.0'?> / <graphml>", "", "GraphML"),
    ('{"nodes": [], "links": []}', "", "JSON"),
    ("digraph G { / a -> b", "", "DOT")])
def test_faults_are_named(text, options, cause):
    assert cause in refusal(f"solve {write('faulty', text)} --cycles 1 {options}")


LABELS = strategies.text('acC1. ,;\t"#%/(){}\\é時', min_size=1, max_size=5).map("n{}n".format)


@settings(max_examples=40, derandomize=True, deadline=None, database=None,
          suppress_health_check=list(HealthCheck))
@given(strategies.lists(LABELS, min_size=3, max_size=5, unique=True), strategies.sampled_from(",;\t "),
       strategies.booleans(), strategies.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
@example(["c", "cat", "=1+1", "<b>"], ",", False, "utf-8")
def test_what_pandas_writes_is_read_back(labels, separator, has_index, encoding):
    labels = [label.replace("\t", " ") for label in labels]
    frame = pandas.DataFrame({"source": labels[:-1], "target": labels[1:], "weight": 0.5})
    frame = frame[frame.source != frame.target].drop_duplicates()
    is_plain = separator != " " and not re.search(r'[(\\]| [#%/]', "".join(labels))
    frame.to_csv("frame", sep=separator, index=has_index and separator != " ", encoding=encoding,
                 quoting=0 if is_plain else 2)
    if "\\" in "".join(labels) and separator in " \t":
        frame.to_csv("frame", index=has_index, encoding=encoding, quoting=2)
    assert set(load_file("frame", "").edges) == edges(*zip(frame.source, frame.target))


@pytest.mark.parametrize("graph", [networkx.grid_2d_graph(3, 3), networkx.les_miserables_graph(),
                                   networkx.florentine_families_graph()], ids=["grid", "weighted", "named"])
def test_what_networkx_and_scipy_write_is_read_back(graph):
    for delimiter in " ,\t":
        networkx.write_edgelist(graph, "listed", delimiter=delimiter)
        assert load_file("listed").edges == edges(*((str(one), str(other)) for one, other in graph.edges))
    numbered = networkx.convert_node_labels_to_integers(graph, 1)
    wanted = {frozenset(ends): weight for *ends, weight in numbered.edges(data="weight", default=1)}
    sparse = scipy.sparse.coo_matrix(networkx.to_numpy_array(graph))
    for matrix, symmetry in itertools.product((sparse, sparse.toarray()), ("general", "symmetric")):
        scipy.io.mmwrite("matrix.mtx", matrix, symmetry=symmetry)
        assert load_file("matrix.mtx", "").edges == wanted


def test_a_formula_packed_as_lzma_is_read_and_a_cut_one_refused():
    packed = lzma.compress(Path("formula.cnf").read_bytes(), lzma.FORMAT_ALONE)
    Path("packed").write_bytes(packed)
    digests = {json.loads(run(f"solve {name} --cycles 3 --json").stdout)["digest"]
               for name in ("packed", "formula.cnf")}
    assert len(digests) == 1
    for damaged in (packed[:-1], packed + b"more"):
        Path("packed").write_bytes(damaged)
        assert "the lzma archive is cut short or damaged" in refusal("solve packed")
