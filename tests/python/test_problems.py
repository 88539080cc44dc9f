"""Problems from what users hold in Python, and their mistakes."""

import dataclasses
import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given, strategies as st

import oscillon
from harness import model_part, result, write
from oscillon import Cnf, Graph, Qubo, TableNetwork, Tsp, UserError, solve

LATCH = {"source": {"next": [[1]], "emit": [[1]]},
         "latch": {"next": np.array([[1, 2], [1, 1], [2, 2]]), "emit": [[1, 2], [0, 0], [0, 0]]}}
TRIANGLE = Graph.from_edges([(0, 1), (1, 2), (0, 2)])
FORMULA = Cnf.from_clauses([[1, -2], [2, 3]])


@given(st.lists(st.lists(st.integers(-6, 6).filter(bool), max_size=4), max_size=12))
def test_clauses_are_those_of_a_file(clauses):
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    write("drawn.cnf", " / ".join([f"p cnf 6 {len(clauses)}", *lines]))
    held, read = Cnf.from_clauses(iter(clauses), 6), oscillon.read("drawn.cnf")
    assert held.literals.tolist() == read.literals.tolist()
    assert model_part(solve(held, cycles=9)) == model_part(solve("drawn.cnf", cycles=9))


def test_clauses_from_an_array():
    cnf = Cnf.from_clauses(np.array([[1, -2], [2, 5]], np.int8))
    assert (cnf.variables, cnf.clause_starts.tolist(), cnf.literals.tolist()) == (5, [0, 2, 4], [1, -2, 2, 5])


@given(st.lists(st.integers(-9, 9), min_size=16, max_size=16), st.booleans(),
       st.sampled_from([np.asarray, np.ndarray.tolist, scipy.sparse.csr_matrix, scipy.sparse.dok_array]))
def test_a_qubo_is_the_quadratic_form_of_its_matrix(entries, maximize, form):
    matrix = np.reshape(entries, (4, 4)) / 4
    qubo = Qubo.from_matrix(form(matrix), maximize=maximize)
    assert all(qubo.objective(x) == x @ matrix @ x for x in itertools.product((0, 1), repeat=4))
    found = solve(qubo, cycles=20)
    assert found["objective"] == found["solution"] @ matrix @ found["solution"]
    assert (found["cost_unit"] < 0) == maximize


def test_a_qubo_from_a_dictionary_keeps_its_labels():
    found = solve(Qubo.from_matrix({("b", "b"): -1, ("a", "a"): -2, ("a", "b"): 5}), cycles=50)
    assert (found["objective"], found["labels"], found["solution"]) == (-2, ["b", "a"], [0, 1])


def test_every_form_of_a_weighted_graph_gives_the_cut_of_its_file():
    graph = nx.gnm_random_graph(30, 90, seed=1)
    triples = [(one, other, (one + other) % 5 - 1.5) for one, other in graph.edges]
    graph.add_weighted_edges_from(triples)
    lines = [f"{one + 1} {other + 1} {weight}" for one, other, weight in triples]
    write("cut.txt", " / ".join(["30 90", *lines]))
    expected = model_part(result("solve cut.txt --cycles 40"))
    matrix = nx.to_scipy_sparse_array(graph)
    for each in (Graph.from_edges(triples), Graph.from_edges(np.array(triples)), oscillon.read("cut.txt"),
                 Graph.from_edges(pd.DataFrame(triples)), Graph.from_matrix(matrix),
                 Graph.from_matrix(np.tril(matrix.toarray())), Graph.from_networkx(graph),
                 Graph.from_edges(np.array(triples)[:, :2], weights=[row[2] for row in triples]),
                 oscillon.read("cut.txt", problem="maxcut")):
        found = model_part(solve(each, cycles=40))
        found.pop("labels", None)
        assert found == expected
    side = {node for node, bit in zip(graph, expected["solution"]) if bit}
    assert nx.cut_size(graph, side, weight="weight") == expected["objective"]
    with pytest.warns(UserWarning, match="both directions") as warned:
        assert solve(Graph.from_networkx(graph.to_directed()), cycles=40)["digest"] == expected["digest"]
    assert warned[0].filename == __file__


def test_reading_keeps_weights_that_only_a_cut_would_use():
    nx.write_edgelist(nx.Graph([(0, 1, {"weight": 3}), (1, 2, {"weight": 4})]), "path.txt")
    assert solve(oscillon.read("path.txt"), problem="maxcut", cycles=30)["objective"] == 7


def test_labels_come_back_as_text_also_after_a_resume_and_in_a_trace():
    graph = nx.grid_2d_graph(3, 3)
    graph.add_node('lone "é"\n')
    problem, added = Graph.from_networkx(graph), [((0, 0), (2, 2))]
    assert problem.labels == tuple(graph)
    simulation = oscillon.Simulation(problem, colors=4, fixed={(1, 1): 3}, trace="trace", add={6: added})
    simulation.run(5).checkpoint("saved")
    simulation.close()
    found = result("resume saved --cycles 600")
    assert found["labels"] == list(oscillon.Trace("trace").problem.labels) == [str(node) for node in graph]
    colors = dict(zip(problem.labels, found["solution"]))
    assert colors[1, 1] == 3 and all(colors[one] != colors[other] for one, other in [*graph.edges, *added])


@pytest.mark.parametrize("edges, relabel, labels", [
    ([("b", "a"), ("a", 7)], False, ("b", "a", 7)), ([(5, 2**40), (2**40, -1)], False, (5, 2**40, -1)),
    (np.array([[9, 4], [4, 1]]), True, (9, 4, 1)),
    ([((0, 1), (0, 2)), ((0, 2), (5, 5))], False, ((0, 1), (0, 2), (5, 5)))])
def test_what_is_no_id_is_a_label(edges, relabel, labels):
    graph = Graph.from_edges(edges, relabel=relabel)
    assert (graph.labels, graph.edges.tolist()) == (labels, [[0, 1], [1, 2]])


@pytest.mark.parametrize("edges", [
    pd.DataFrame({"u": [2, 1], "v": [1, 0]}).convert_dtypes(), np.array([[2, 1], [1, 0]], object),
    pd.DataFrame({"u": [2, 1], "v": [1, 0], "w": [0.5, 2]}), {(2, 1): 0.5, (1, 0): 2},
    np.array([(2, 1, 0.5), (1, 0, 2)], "i,i,f"), np.array([[2, 1], [1, 0]]).view(np.matrix),
    nx.DiGraph([(2, 1), (1, 0)]).edges])
def test_whole_numbers_are_ids_in_any_container(edges):
    graph = Graph.from_edges(edges)
    assert (graph.labels, graph.edges.tolist()) == (None, [[2, 1], [1, 0]])
    assert graph.weights is None or graph.weights.tolist() == [0.5, 2]


def test_an_array_of_no_weighted_edges():
    assert Graph.from_edges(np.zeros((0, 3)), 4).edges.shape == (0, 2)


def test_parallel_edges_add_up():
    graph = Graph.from_networkx(nx.MultiGraph([(0, 1)] * 5 + [(0, 2), (1, 2)] * 2))
    assert solve(graph, cycles=200, quiet=True)["objective"] == 7


def test_labels_set_the_order_or_come_from_a_data_frame():
    assert Qubo.from_matrix({("a", "a"): -1}, ["b", "a"]).pairs.tolist() == [[1, 1]]
    frame = pd.DataFrame([[np.inf, 2], [2, np.inf]], ["x", "y"], ["x", "y"])
    assert Tsp.from_matrix(frame).labels == Graph.from_matrix(frame).labels == ("x", "y")
    path = Graph.from_edges([("b", "a"), ("a", "c")])
    assert solve(path, colors=3, init=pd.Series({"c": 1, "a": 2, "b": 3}))["solution"] == [3, 2, 1]


def test_fixed_vertices_count_from_0_whatever_their_file_does():
    write("fixed.txt", "1 3")
    assert model_part(solve(oscillon.read("petersen.col"), colors=3, fixed={0: 3})) == model_part(
        result("solve petersen.col --colors 3 --fixed fixed.txt"))


def test_a_tour_from_a_matrix():
    cities = oscillon.read("cities.tsp")
    assert model_part(solve(Tsp.from_matrix(cities.distances.tolist()), cycles=50)) == model_part(
        result("solve cities.tsp --cycles 50"))


def test_a_table_network_is_that_of_its_file():
    network = TableNetwork.from_arrays(LATCH, ["source", "latch", "source"], [(2, 1, 1, 2), (0, 1, 1, 1)],
                                       frequencies=[1, np.nan, 0.37], names=["fast", "latch", "slow"])
    assert model_part(solve(network, cycles=500)) == model_part(result("run latch.toml --cycles 500"))


def test_table_nodes_keep_their_order_and_their_names():
    network = TableNetwork.from_arrays({"chip": {"chip": 4}}, [0] * 12, states=3, names="lkjihgfedcba")
    with oscillon.Simulation(network, trace="trace", record_nodes=["b", "k"]) as simulation:
        simulation.run(3).checkpoint("saved")
    trace = oscillon.Trace("trace")
    assert trace.names == tuple("lkjihgfedcba") and trace.recorded_nodes.tolist() == [1, 10]
    assert list(result("resume saved --cycles 5")["emitted_by_port"]) == list("lkjihgfedcba")


def latches(**changes):
    return TableNetwork.from_arrays(**{"tables": LATCH, "types": [0, 1], **changes})


@pytest.mark.parametrize("make, options, message", [
    (lambda: Cnf.from_clauses([[1], [2, 0]]), {}, "clause 1: 0 is no literal"),
    (lambda: Cnf.from_clauses([1, 2]), {}, "each clause must be a list"),
    (lambda: Cnf.from_clauses([[1.5]]), {}, "must be whole numbers"),
    (lambda: Cnf.from_clauses([["1"]]), {}, "must be real numbers"),
    (lambda: Cnf.from_clauses([[2**32 + 1]]), {}, "4294967297 is out of range"),
    (lambda: Cnf.from_clauses([[2**31 - 1]]), {}, "but may have from 0 to 1073741824"),
    (lambda: Cnf.from_clauses([[3]], 2), {}, "literal 3 is out of range"),
    (lambda: dataclasses.replace(FORMULA, clause_starts=np.array([0, 9])), {}, "starts must rise"),
    (lambda: Cnf.from_clauses([[1, 2, 3, 4]]), {"system": "sat-chip"}, "clause 0: this clause has 4"),
    (lambda: FORMULA, {"add": {3: [[4]]}}, "--add brings no new ones"),
    (lambda: FORMULA, {"add": {3: TRIANGLE}}, "cannot be added to"),
    (lambda: FORMULA, {"colors": 3}, "--colors is for graphs"),
    (lambda: FORMULA, {"fixed": {1: 0}}, "a list of literals for a Cnf"),
    (lambda: FORMULA, {"init": [1, 9]}, ":2: literal 9 is out of range"),
    (lambda: FORMULA, {"tilesize": 3}, "no option tilesize here; did you mean tile_size"),
    (lambda: FORMULA, {"loss": 2}, "--loss 2: "),
    (lambda: FORMULA, {"seed": True}, "takes a number or text"),
    (lambda: FORMULA, {"seed": [1, 2]}, "takes one number or text"),
    (lambda: FORMULA, {"keep_going": "no"}, "must be True or False"),
    (lambda: FORMULA, {"trace": "a\0b"}, "zero byte"),
    (lambda: FORMULA, {"trace": ""}, "needs a value"),
    (lambda: FORMULA, {"param": {"skop": 1}}, "has no such parameter"),
    (lambda: FORMULA, {"fabric": {"topology": "mesh", "widht": 2}}, "widht"),
    (lambda: FORMULA, {"frequencies": [1, 0, 1, 1, 1]}, ":2: a frequency of 0"),
    (lambda: [[1, 2]], {}, "make one with Cnf.from_clauses"),
    (lambda: "absent.cnf", {}, "absent.cnf: cannot open"),
    (lambda: TRIANGLE, {}, "give the number of colours"),
    (lambda: TRIANGLE, {"colors": 2, "fixed": {0: 1, 1: 1}}, "the fixed values alone violate"),
    (lambda: Graph.from_edges([(0, 1), (1, 1)]), {"colors": 2}, "edge 1: vertex 1 has an edge to itself"),
    (lambda: Graph.from_edges([(0, 5)], 3), {"colors": 2}, "vertex 5 is out of range"),
    (lambda: Graph.from_edges([(0, 1), (1, 2, 3)]), {}, "must all be pairs"),
    (lambda: Graph.from_edges([(0, 1, np.inf)]), {}, "the weight inf"),
    (lambda: Graph.from_edges([(0, 1)], weights=[1, 2]), {}, "2 weights, but needs 1"),
    (lambda: Graph.from_edges([("a", "b")]), {"colors": 2, "fixed": {"c": 1}}, "the problem has no 'c'"),
    (lambda: Graph.from_matrix([[0, 1], [2, 0]]), {}, "neither symmetric nor triangular"),
    (lambda: Qubo.from_matrix(np.ones((2, 3))), {}, "rows of 2 numbers"),
    (lambda: Qubo.from_matrix(scipy.sparse.eye(2, 3)), {}, "must be square"),
    (lambda: Qubo.from_matrix([[np.nan]]), {}, "the weight nan"),
    (lambda: Qubo.from_matrix([[1j]]), {}, "must be real numbers"),
    (lambda: Qubo.from_matrix(np.eye(2), "aa"), {}, "2 labels, all different"),
    (lambda: Cnf.from_clauses([{1: True, 2: False}]), {}, "each clause must be a list"),
    (lambda: Cnf.from_clauses(np.ones((2, 2), bool)), {}, "not True or False"),
    (lambda: Graph.from_edges(nx.MultiGraph([(0, 1)]).edges), {}, "from_networkx"),
    (lambda: Graph.from_edges(nx.grid_2d_graph(2, 2)), {}, "from_networkx"),
    (lambda: Graph.from_edges([{"source": 0, "target": 1}]), {}, "must all be pairs"),
    (lambda: Graph.from_edges([(0, 1), (1, np.nan)]), {}, "lacks an end"),
    (lambda: Graph.from_edges([(0, 1)], weights={1}), {}, "a sequence in order"),
    (lambda: Graph.from_networkx(nx.path_graph(2), "wieght"), {}, "no edge has the attribute"),
    (lambda: Qubo.from_matrix(np.ma.masked_equal(np.eye(2), 1)), {}, "masked"),
    (lambda: Qubo.from_matrix(pd.DataFrame(np.eye(2), [0, 1], [1, 0])), {}, "must be its index"),
    (lambda: Qubo.from_matrix(5), {}, "the matrix must be"),
    (lambda: Tsp.from_matrix([[0, 1], [2, 0]]), {}, "the way back"),
    (lambda: latches(), {}, "needs --cycles"),
    (lambda: latches(types=[0, 2]), {}, "node 1: type 2 is out of range"),
    (lambda: latches(types=["gate"]), {}, "has no 'gate'"),
    (lambda: latches(types=[]), {}, "it has 0 nodes"),
    (lambda: latches(states=2), {}, "node 0: state 2 is out of range"),
    (lambda: latches(phases=[0, 1]), {}, "node 1: the phase must be"),
    (lambda: latches(frequencies=[1]), {}, "1 frequencies, but needs 2"),
    (lambda: latches(names="aa"), {}, "an earlier node has the name"),
    (lambda: latches(connections=[(0, 1, 1, 3)]), {}, "connection 0: input 3 is out of range"),
    (lambda: latches(connections=[(0, 1, -1, 1)]), {}, "-1 is out of range"),
    (lambda: latches(connections=[(0, 1, 1, 1), (0, 1, 1, 2)]), {}, "feeds node 1 twice"),
    (lambda: latches(tables={"a": {"next": [[2]], "emit": [[0]]}}), {}, "an entry of 'next' of type 'a'"),
])
def test_a_mistake_is_an_exception_with_its_cause(make, options, message):
    with pytest.raises(UserError) as refusal:
        solve(make(), **options)
    assert message in str(refusal.value)


def test_a_file_keeps_its_labels_and_options_go_by_them(tmp_path):
    path = tmp_path / "ids.csv"
    path.write_text("0,1\n2,0\n0,30\n")
    graph = oscillon.read(path, header=True, relabel=True)
    assert graph.labels == ("2", "0", "30") and graph.edges.tolist() == [[0, 1], [1, 2]]
    result = oscillon.solve(graph, colors=3, fixed={"30": 3, "2": 1}, trace=tmp_path / "trace",
                            record_nodes=["2"])
    assert (result["labels"], result["solution"]) == (["2", "0", "30"], [1, 2, 3])
    assert list(oscillon.Trace(tmp_path / "trace").recorded_nodes) == [0]
