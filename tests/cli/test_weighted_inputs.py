"""Reading and generating Max-Cut problems, QUBOs and independent-set problems."""

import gzip
import json
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest

from checks import printed_values, words_by_line
from harness import model_part, output, refusal, result, run, write

# The best cut leaves out the lightest edge of this triangle.
TRIANGLE = "3 3 / 1 2 2.5 / 2 3 4 / 1 3 0.25"
QUBO = "p qubo 0 3 2 2 / 0 0 -1.5 / 2 2 -1 / 0 1 -2 / 1 2 4"


def best(text, options=""):
    return result(f"solve {write('problem', text)} --cycles 100 {options}")


@pytest.mark.parametrize("text, options", [
    (TRIANGLE, ""),
    ("1 2 2.5 / 2 3 4 / 1 3 .25", ""),
    ("0 1 25e-1 / 2 1 +4 / 0 2 0.250000", ""),
    ("source,target,weight / 1,2,2.5 / 2,3,4 / 1,3,0.25", ""),
    ('sep=; / "from";"to";"cost" / "1";"2";"2.5" / "2";"3";"4" / "1";"3";"0.25"', ""),
    ("1 2 {'weight': 2.5} / 2 3 {'colour': 1, 'weight': 4} / 1 3 {'weight': 0.25}", "--problem maxcut"),
    ("1 2 {'ink': '#f00', 'weight': 2.5} / 2 3 {'old': {'weight': 9}, 'note': 'a c }', 'weight': 4} / "
     "1 3 {'note': 'its weight: 7', 'weight': 0.25}", "--problem maxcut"),
    ("1 2 {'s': \"rock 'n roll\", 'weight': 2.5} / 2 3 {'l': ['a:', 'c'], 'weight': 4} / "
     '1 3 {"weight": 0.25}', "--problem maxcut"),
    ("i,j,v / 1,2,2.5 / 2,3,4 / 1,3,0.25", ""),
    ("p edge 3 3 / e 1 2 2.5 / e 2 3 4 / e 1 3 0.25", "--problem maxcut"),
    ("1 2 2.5 / 2 3 4 / 1 3 0.25 / 2 1 2.5 / 3 2 4 / 3 1 0.25", ""),
    ("1 2 2 / 2 3 4 / 1 3 0.25 / 1 2 0.5", ""),
    ("3 4 / 1 2 2.5 / 2 3 4 / 1 3 0.25 / 2 2 9", "--drop-self-loops")])
def test_every_form_of_a_weighted_graph_gives_its_cut(text, options):
    assert best(text, options)["objective"] == 6.5


def test_a_file_from_windows_reads_alike():
    Path("saved").write_bytes(gzip.compress(TRIANGLE.replace(" / ", " \r\n").encode("utf-16")))
    assert model_part(result("solve saved --cycles 100")) == model_part(best(TRIANGLE))


def test_repeated_edges_and_unused_weights_get_a_warning():
    for text, options, warning in (("1 2 3 / 2 1 3", "", "counts once"), ("1 2 3 / 1 2 4", "", "add up"),
                                   (TRIANGLE, "--problem mis", "no notice of the weights"),
                                   ("p edge 2 1 / n 1 5 / e 1 2", "--problem mis", "the vertices' weights"),
                                   ("1 2 1e12 / 2 3 1", "", "--system anneal has a wider one"),
                                   ("1 2 1e30 / 2 3 1", "--system anneal", "1 of the 2 weights")):
        assert warning in run(f"solve {write('problem', text)} --cycles 5 {options}").stderr


def test_a_counted_list_without_weights_has_each_edge_once():
    assert best("3 3 / 1 2 / 1 2 / 2 3", "--format gset")["objective"] == 2


def test_options_say_what_a_graph_poses():
    assert result("solve petersen.col --problem maxcut --cycles 200")["objective"] == 12
    assert result("solve petersen.col --problem mis --cycles 200")["objective"] == 4
    assert best(TRIANGLE, "--colors 3")["system"] == "coloring"


def test_each_format_of_a_qubo_has_its_own_sense():
    least, most = best(QUBO), best(QUBO, "--maximize")
    assert (least["objective"], least["solution"], least["cost_unit"]) == (-3.5, [1, 1, 0], 0.1)
    assert (most["objective"], most["solution"], most["cost_unit"]) == (3, [0, 1, 1], -0.1)
    triangle = "3 4 / 1 1 -1.5 / 3 3 -1 / 1 2 -1 / 2 3 2"
    assert model_part(best(triangle, "--format biqmac")) == model_part(least)


@pytest.mark.parametrize("system", ["ising", "anneal"])
@pytest.mark.parametrize("weights, objective", [
    (["0.1", "0.2"], "0.3"),
    (["9007199254740991", "2"], "9007199254740993"),
    (["123456789.000001", "0.000002"], "123456789.000003"),
    (["0.12345678901234568", "1000"], "1000.1234567890124"),
    (["1e-40", "1e-40"], "2e-40"),
    (["1e90", "1e90"], "2e90")])
def test_the_objective_is_not_rounded_with_the_network(system, weights, objective):
    write("path", " / ".join(f"{end} {end + 1} {weight}" for end, weight in enumerate(weights)))
    write("start", "0 1 0")
    line = f"solve path --system {system} --init start --cycles 3"
    printed = json.loads(output(f"{line} --json"), parse_float=Decimal)["objective"]
    assert printed == Decimal(objective)
    assert result(f"{line} --target {printed}")["status"] == "solved"


def test_small_weights_count_beside_a_huge_one():
    write("start", "1 0 0")
    assert best("p qubo 0 3 1 1 / 0 0 -0.5 / 1 2 1e40", "--init start")["objective"] == -0.5


@pytest.mark.parametrize("system", ["ising", "anneal"])
def test_a_target_is_met_by_the_objective_and_not_by_the_rounded_cost(system):
    write("start", "1 0 0")
    done = best("p qubo 0 3 1 1 / 0 0 4 / 1 2 1e30", f"--system {system} --init start --target 0")
    assert (done["objective"], done["status"]) == (4, "finished")


def test_a_tiny_weight_of_a_lone_variable_still_sets_it():
    write("start", "0 0 0")
    assert best("p qubo 0 3 1 1 / 0 0 -1 / 1 2 1e12", "--init start --param hot=1e-6 --param cold=1e-6")[
        "objective"] == -1


@pytest.mark.parametrize("text, options, cause", [
    ("p edge 2 1 / e 1 2 5", "", "only --problem maxcut takes a weight"),
    ("p edge 2 1 / e 1 2", "--system ising", "give --problem maxcut or mis"),
    ("3 3 / 1 2 1 / 2 3 1", "", ":1: the header promises 3 edges, but the file lists 2"),
    ("3 1 / 1 2 1 / 2 3 1", "", ":3: the header promises 1 edges, but the file lists more"),
    ("3 1 / 0 2 1", "", ":2: vertex 0 is out of range"),
    ("3 2 / 1 2 1 / 2 3", "", ":3: expected a weight"),
    ("3 2 / 1 1 5 / 2 3 1", "", "--format biqmac"),
    ("1 2 1 / 2 3 nan", "", ":2: expected a weight"),
    ("1 2 1 / 2 3 1e101", "", ":2: the weight 1e+101 is past the limit"),
    ("1;2;1,500", "", "decimal point"),
    ("1 2 0 / 2 3 0", "", "'p cnf' header"),
    ("3 2000000000000 / 1 2 1", "", "the limit is"),
    ("p qubo 0 2 1 0 / 2 2 1", "", ":2: variable 2 is out of range"),
    ("p qubo 0 2 1 1 / 0 0 1", "", "promises 1 couplers, but the file lists 0"),
    (QUBO, "--format biqmac", "leave the option out"),
    (QUBO, "--problem mis", "cannot take --problem mis"),
    (TRIANGLE, "--maximize", "--maximize is for QUBOs"),
    (TRIANGLE, "--problem maxcut --colors 3", "--colors is for graphs under --problem coloring"),
    (TRIANGLE, "--system sat", "this is a Max-Cut problem"),
    (TRIANGLE, "--format qbsolv", "looks like gset")])
def test_faults_are_named(text, options, cause):
    assert cause in refusal(f"solve {write('problem', text)} --cycles 1 {options}")


@pytest.mark.parametrize("form", ["", "--json"])
def test_a_printed_answer_serves_as_a_start(form):
    output("generate spin-glass --side 6 -o glass")
    Path("answer").write_text(output(f"solve glass --cycles 50 {form}"))
    first, again = result("solve glass --cycles 50"), result("solve glass --cycles 0 --seed 2 --init answer")
    assert (again["objective"], again["solution"]) == (first["objective"], first["solution"])
    assert "has 36 variables" in refusal(f"solve glass --init {write('short', '0 1')}")


def test_the_text_gives_the_objective_and_the_best_values():
    text = output(f"solve {write('problem', QUBO)} --cycles 50")
    assert "\no -3.5\ns FINISHED\n" in text and printed_values(text) == [1, 1, 0]
    assert "\ns SOLVED\n" in output("solve problem --target -3.5")


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_spin_glass_is_a_periodic_lattice(dimensions):
    output(f"generate spin-glass --side 5 --dimensions {dimensions} -o glass")
    (vertices, _), *edges = words_by_line("glass")
    degrees = Counter(end for edge in edges for end in edge[:2])
    assert len(degrees) == int(vertices) == 5**dimensions and set(degrees.values()) == {2 * dimensions}
    assert {weight for _, _, weight in edges} == {"1", "-1"}
    assert "passes the limit" in refusal("generate spin-glass --side 100000 -o large")


@pytest.mark.parametrize("line", ["maxcut --vertices 30 --degree 4 --weights gaussian",
                                  "qubo --variables 30 --density 0.2"])
def test_generated_files_follow_their_seed_and_can_be_solved(line):
    one, same, other = (output(f"generate {line} --seed {seed} -o -") for seed in (1, 1, 2))
    assert one == same != other
    assert len(result("solve - --cycles 10", input=one)["solution"]) == 30
