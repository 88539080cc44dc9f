"""The chip's mappings, the spiking solver, the relaxation circuit and the sequential baselines."""

import itertools
import math
from collections import Counter, defaultdict
from pathlib import Path

import pytest

from checks import printed_values, read_cnf, violated_clauses, violated_edges
from harness import model_part, on_layout, output, refusal, result, rows, run, write

CYCLE_PS = 500_000
RELAXATION = "formula.cnf --system sat-relaxation"
NETWORKS = [
    "formula.cnf --system sat-chip",
    "formula.cnf --system sat-chip --delay 0.4 --loss 0.05 --ticks poisson",
    "petersen.col --system coloring-chip --colors 2",
    "petersen.col --system coloring-chip --colors 5 --delay 1.5 --loss 0.1",
    "formula.cnf --system sat-spiking",
    "petersen.col --system sat-spiking --colors 3 --delay 0.04",
    f"{RELAXATION} --param cooling=30 --param restart=10",
    f"{RELAXATION} --param mode=partial --delay 0.7 --loss 0.05",
    f"{RELAXATION} --param mode=asynchronous",
    f"{RELAXATION} --param mode=asynchronous --param restart=7 --ticks poisson --delay 0.2",
]
SAT_SYSTEMS = ["sat-chip", "sat-spiking", "sat-relaxation", "sat-relaxation --param mode=partial",
               "sat-relaxation --param mode=asynchronous", "walksat", "gsat", "probsat --param base=2.06"]


def easy_formula():
    output("generate sat --variables 30 --ratio 2.5 --planted -o easy.cnf")
    return "easy.cnf"


def clique(size):
    edges = [f"e {a} {b}" for a, b in itertools.combinations(range(1, size + 1), 2)]
    return write("clique.col", " / ".join([f"p edge {size} {len(edges)}", *edges]))


def emitters_by_cycle(trace):
    emitters = defaultdict(set)
    for time, node, _ in rows(trace, "events"):
        emitters[int(time) // CYCLE_PS].add(int(node))
    return emitters


@pytest.mark.parametrize("network", NETWORKS)
def test_one_result_on_every_engine_and_across_a_resume(network):
    line = f"solve {network} --keep-going --tile-size {4 if 'coloring' in network else 100}"
    expected = model_part(on_layout(line + " --cycles 45", "reference"))
    assert expected["tiles"] > 2 and expected["flips"] > 0
    assert model_part(on_layout(line + " --cycles 45", "1x2")) == expected
    result(line + " --cycles 20 --checkpoint saved --trace trace")
    assert model_part(result("resume saved --cycles 45")) == expected
    assert len(rows("trace", "values")) == expected["flips"]


@pytest.mark.parametrize("network", ["petersen.col --system sat-spiking --colors 3",
                                     "petersen.col --system coloring-chip --colors 3"])
def test_a_compiled_graph_on_two_ranks(network):
    output(f"compile {network} --tile-size 8 --fabric-param arity=8 -o net.h5")
    expected = result(f"solve {network} --tile-size 8 --fabric-param arity=8 --cycles 40")
    assert model_part(on_layout("solve net.h5 --cycles 40", "2x1")) == model_part(expected)


@pytest.mark.parametrize("system", SAT_SYSTEMS)
def test_a_formula_is_solved_and_its_solution_can_be_the_start(system):
    line = f"solve {easy_formula()} --system {system} --cycles 1e5"
    Path("solution").write_text(text := output(line + " --exit-zero"))
    assert violated_clauses("easy.cnf", printed_values(text)[:-1]) == 0
    again = result(f"{line} --init solution --seed 2 --keep-going".replace("1e5", "50"))
    assert (again["status"], again["flips"], again["solution"]) == ("solved", 0, printed_values(text)[:-1])


@pytest.mark.parametrize("system", ["sat-chip", "sat-spiking", "sat-relaxation", "walksat", "gsat"])
@pytest.mark.parametrize("text, status", [
    ("p cnf 0 0", 10), ("p cnf 5 4 / 1 -1 3 4 5 0 / 2 2 2 2 0 / -2 -3 -2 0 / 3 -4 0", 10),
    ("p cnf 2 2 / 1 2 0 / 0", 20), ("p cnf 1 2 / 1 0 / -1 0", 0)])
def test_degenerate_formulas(system, text, status):
    done = run(f"solve {write('odd.cnf', text)} --system {system} --cycles 2000")
    assert (done.returncode, done.stderr) == (status, "")
    if status == 10:
        assert violated_clauses("odd.cnf", printed_values(done.stdout)[:-1]) == 0


@pytest.mark.parametrize("colors", range(2, 9))
def test_the_chip_uses_all_its_colours_and_keeps_a_colouring(colors):
    line = f"solve {clique(colors)} --system coloring-chip --colors {colors}"
    Path("solution").write_text(text := output(line + " --cycles 1e6"))
    assert sorted(printed_values(text)) == list(range(1, colors + 1))
    kept = result(line + " --init solution --seed 2 --keep-going --cycles 50")
    members = (colors + 1) // 2
    assert (kept["flips"], kept["nodes"]) == (0, colors * members)
    assert kept["chip"] == {"cells": colors * members**2, "fits": True}


@pytest.mark.parametrize("variables, fits", [(2046, True), (2047, False)])
def test_the_result_says_whether_the_network_fits_the_chip(variables, fits):
    line = f"solve {write('wide.cnf', f'p cnf {variables} 1 / 1 2 3 0')} --system sat-chip --exit-zero"
    assert result(line)["chip"] == {"cells": variables + 2, "fits": fits}
    assert f"c chip cells {variables + 2}: {'fits' if fits else 'does not fit'}" in output(line)


def test_clauses_get_the_slowest_oscillators_of_the_chip():
    variables, _ = read_cnf("formula.cnf")
    result("solve formula.cnf --system sat-chip --cycles 3 --keep-going --trace trace --record events")
    ticks = defaultdict(list)
    for time, node, _ in rows("trace", "events"):
        ticks[int(node)].append(int(time))
    frequencies = [CYCLE_PS / (times[1] - times[0]) for _, times in sorted(ticks.items())]
    of_variables, of_clauses = frequencies[:variables], frequencies[variables:]
    assert 0.9 <= min(of_clauses) < 0.91 and max(of_clauses) < min(of_variables)
    assert 1.09 < max(of_variables) <= 1.1


def test_a_network_file_can_use_the_chip_node():
    # Port 12 allows the states 3 and 4, and port 9 the states 1 and 4.
    write("chip.toml", """[types.two] / chip = 2 / [types.four] / chip = 4 / [nodes]
          a = { type = "two", state = 2, frequency = 1, phase = 0.2 }
          b = { type = "four", state = 2, frequency = 1, phase = 0.1 }
          c = { type = "four", state = 4, frequency = 1, phase = 0.1 }
          [connections] / "a.2" = ["b.12", "c.9"]""")
    assert result("run chip.toml --cycles 5")["emitted_by_port"] == {
        "a": [0, 5], "b": [0, 1, 4, 0], "c": [0, 0, 0, 5]}


@pytest.mark.parametrize("fields, cause", [("chip = 3", "2, 4, 6 or 8"), ("chip = 10", "from 2 to 8"),
                                           ("chip = 2 / next = [[1]]", "neither 'next'")])
def test_a_bad_chip_type_is_refused(fields, cause):
    write("chip.toml", f"[types.t] / {fields} / [nodes] / a = {{ type = 't' }}")
    message = refusal("run chip.toml --cycles 1")
    assert message.startswith("chip.toml:") and cause in message


@pytest.mark.parametrize("length", [4, 10_000])
def test_the_chip_refuses_a_long_clause_with_its_line(length):
    literals = " ".join(map(str, range(2, length + 1)))
    write("long.cnf", f"c note / p cnf {length} 2 / 1 2 3 0 / 1 / {literals} 0")
    assert refusal("solve long.cnf --system sat-chip").startswith(f"long.cnf:4: this clause has {length} lit")


@pytest.mark.parametrize("line, cause", [
    ("petersen.col --system coloring-chip --colors 9", "2 to 8 colours"),
    ("petersen.col --system coloring-chip --colors 1", "2 to 8 colours"),
    ("petersen.col --system sat-chip --colors 3", "takes a CNF formula"),
    ("petersen.col --system sat-spiking", "--colors"),
    ("formula.cnf --system sat-spiking --ticks poisson", "one clock"),
    ("formula.cnf --system sat-spiking --delay 0.13", "lower --delay"),
    ("formula.cnf --system sat-spiking --tile-size 500 --fabric-param link.latency_ns=32", "--cycle-ns"),
    ("formula.cnf --system sat-spiking --loss 0.001", "loss"),
    ("formula.cnf --system sat-spiking --engine realtime", "realtime"),
    (f"{RELAXATION} --delay 0.6", "1/2 cycle"),
    (f"{RELAXATION} --param mode=partial --ticks poisson", "one clock"),
    (f"{RELAXATION} --param mode=fast", "one of synchronous, asynchronous, partial"),
    (f"{RELAXATION} --param mode=1", "one of synchronous"),
    (f"{RELAXATION} --param probability=high", "a number from 0 to 1"),
    (f"{RELAXATION} --param probability=1.5", "a number from 0 to 1"),
    (f"{RELAXATION} --param restart=1.5", "a whole number"),
    ("formula.cnf --system probsat --param base=0.5", "at least 1")])
def test_refusals(line, cause):
    trace = "" if "probsat" in line else "--trace trace"
    assert cause in refusal(f"solve {line} --cycles 1 {trace}")
    assert not Path("trace").exists()


def test_a_graph_too_large_to_encode_is_refused():
    write("big.col", "p edge 99999 0")
    assert "limit" in refusal("solve big.col --system sat-spiking --colors 65535")


def test_parameters_are_listed_and_kept_by_a_checkpoint():
    listing = output("systems")
    assert all(text in listing for text in ("mode=synchronous", "probability=0.05", "noise=0.567"))
    line = f"solve {RELAXATION} --param mode=asynchronous --cycles 5"
    by_default = result(line + " --checkpoint saved")
    assert by_default["digest"] == result(line + " --param probability=0.2")["digest"]
    assert "contradicts" in refusal("resume saved --cycles 9 --param mode=partial")


@pytest.mark.parametrize("options", ["--seed 1", "--seed 2 --delay 0.12", "--seed 3 --tile-size 50"])
def test_the_spiking_network_equals_the_plain_rule(options):
    variables, clauses = read_cnf(easy_formula())
    parsed = result(f"solve easy.cnf --system sat-spiking {options} --cycles 150 --keep-going "
                    "--trace trace --record events")
    assert parsed["nodes"] == 14 + len(clauses) + 12 * variables
    guess, draws = set(range(variables)), 0
    for fired in emitters_by_cycle("trace").values():
        assert {node for node in fired if node < variables} == guess
        false = [clause for clause in clauses
                 if not any((abs(literal) - 1 in guess) == (literal > 0) for literal in clause)]
        assert (parsed["nodes"] - 1 in fired) <= (not false), "the stop neuron"
        noise = {node % variables for node in fired if node // variables == 6}
        guess ^= noise & {abs(literal) - 1 for clause in false for literal in clause}
        draws += len(noise)
    assert parsed["flips"] > 0 and draws / 150 / variables == pytest.approx(0.25, abs=0.03)


def test_the_spiking_network_colours_a_graph():
    line = "solve petersen.col --system sat-spiking --colors 4"
    Path("solution").write_text(text := output(line + " --cycles 1e5"))
    assert "s COLORED" in text and violated_edges("petersen.col", printed_values(text), 4) == 0
    again = result(line + " --init solution")
    assert (again["cycles"], again["solution"]) == (0, printed_values(text))
    assert again["nodes"] == 14 + (10 + 15 * 4) + 12 * 40
    start = result(line + " --cycles 1")
    assert (start["status"], start["cost"], start["solution"]) == ("unknown", 15, [1] * 10)


def toggles(options, cycles):
    """When each of 200 variables toggles, in cycles. One of its two clauses is always false."""
    units = " / ".join(f"{variable} 0 / -{variable} 0" for variable in range(1, 201))
    write("never.cnf", f"p cnf 200 400 / {units}")
    result(f"solve never.cnf --system sat-relaxation {options} --cycles {cycles} --trace trace")
    return [int(time) / CYCLE_PS for time, _, _ in rows("trace", "values")]


@pytest.mark.parametrize("mode, is_clocked",
                         [("synchronous", True), ("partial", True), ("asynchronous", False)])
def test_the_modes_of_the_relaxation_circuit(mode, is_clocked):
    times = toggles(f"--param mode={mode} --param probability=0.1", 100)
    assert all(time % 1 == 0.5 for time in times) == is_clocked
    assert len(times) == pytest.approx(0.1 * 200 * 100, rel=0.1)


def test_a_clocked_variable_toggles_once_however_many_clauses_blame_it():
    write("twice.cnf", "p cnf 1 4 / 1 0 / 1 0 / -1 0 / -1 0")
    assert result("solve twice.cnf --system sat-relaxation --param probability=1 --cycles 9")["flips"] == 9


def test_the_synchronous_circuit_is_the_same_on_any_fabric_that_it_takes():
    line = f"solve {RELAXATION} --param probability=0.3 --keep-going --cycles 50"
    ideal, slow = result(f"{line} --fabric ideal"), result(f"{line} --fabric mesh --tile-size 16 --delay 0.3")
    assert ideal["flips"] > 0 and slow["digest"] == ideal["digest"]


def test_the_circuit_cools_and_a_restart_heats_it_again():
    times = toggles("--param probability=1 --param cooling=5 --param restart=40", 80)
    by_cycle = Counter(int(time) for time in times if time != 40)
    assert 70 < times.count(40) < 130
    for cycle in (0, 5, 10, 39, 40, 45):
        assert by_cycle[cycle] == pytest.approx(200 * math.exp(-(cycle % 40) / 5), abs=20)


@pytest.mark.parametrize("option", ["--record events", "--record-nodes 1", "--record-from 1", "--record-to 2",
                                    "--checkpoint-every 5"])
def test_a_baseline_refuses_options_for_traces_and_checkpoints(option):
    assert "no traces or checkpoints" in refusal(f"solve formula.cnf --system walksat {option}")


def test_a_baseline_warns_that_it_has_one_thread():
    assert "no notice of --threads" in run("solve formula.cnf --system walksat --threads 2").stderr
    assert run("solve formula.cnf --system walksat --threads 1").stderr == ""


def test_a_study_with_a_bad_base_is_refused_before_any_run():
    write("study.toml",
          'inputs = ["formula.cnf"] / cycles = 9 / system = "probsat" / [vary] / "param.base" = [2, 0.5]')
    message = refusal("sweep study.toml -o swept")
    assert message.startswith("study.toml:5:") and "at least 1" in message


def test_the_baselines_parameters_take_effect():
    lines = ["probsat", "probsat --param base=2.06", "probsat --param restart=9", "walksat",
             "walksat --param noise=0.1", "walksat --param restart=9", "gsat", "gsat --param patience=0.1"]
    assert len({result(f"solve formula.cnf --cycles 500 --system {line}")["digest"] for line in lines}) == 8
