"""The network `ising` and the baseline `anneal`."""

import itertools
from fractions import Fraction
from pathlib import Path

import pytest

from checks import read_graph, words_by_line
from harness import model_part, on_layout, output, refusal, result, rows, run, running, write

PROBLEMS = {"cut": "generate maxcut --vertices {} --degree 5 --weights gaussian",
            "qubo": "generate qubo --variables {} --density 0.2",
            "mis": "generate graph --vertices {} --degree 4"}
both_systems = pytest.mark.parametrize("system", ["ising", "anneal"])
all_kinds = pytest.mark.parametrize("kind", PROBLEMS)


def posed(kind, size):
    """Writes the file `kind`, and gives the words that name the problem."""
    output(f"{PROBLEMS[kind].format(size)} -o {kind}")
    return kind + " --problem mis" * (kind == "mis")


def checker(kind):
    """Gives the objective of values, or None for a set that is not independent."""
    if kind == "mis":
        _, edges = read_graph(kind)
        return lambda values: None if any(values[a - 1] & values[b - 1] for a, b in edges) else sum(values)
    pairs = [(int(a), int(b), int(Fraction(weight) * 10**6)) for a, b, weight in words_by_line(kind)[1:]]
    if kind == "cut":
        return lambda values: sum(weight for a, b, weight in pairs if values[a - 1] != values[b - 1]) / 10**6
    return lambda values: sum(weight for a, b, weight in pairs if values[a] & values[b]) / 10**6


def optimum(kind, size, fixed={}):
    choices = [[fixed[place]] if place in fixed else [0, 1] for place in range(size)]
    objectives = [each for each in map(checker(kind), itertools.product(*choices)) if each is not None]
    return min(objectives) if kind == "qubo" else max(objectives)


@all_kinds
@both_systems
def test_it_finds_the_optimum_of_a_small_problem(kind, system):
    parsed = result(f"solve {posed(kind, 12)} --system {system} --cycles 1000")
    assert parsed["objective"] == checker(kind)(parsed["solution"]) == optimum(kind, 12)
    assert (parsed["status"], parsed["cycles"]) == ("finished", 1000) and parsed["best_cycles"] < 1000
    assert parsed["best_cost"] * parsed["cost_unit"] == pytest.approx(parsed["objective"])


@all_kinds
@both_systems
def test_fixed_variables_keep_their_values_through_several_anneals(kind, system):
    line = f"solve {posed(kind, 12)} --system {system} --cycles 1500 --param anneal=100"
    free = result(line)["solution"]
    fixed = {free.index(0): 1, free.index(1): 0}
    write("fixed", " / ".join(f"{place + (kind != 'qubo')} {value}" for place, value in fixed.items()))
    parsed = result(f"{line} --fixed fixed")
    assert all(parsed["solution"][place] == value for place, value in fixed.items())
    assert parsed["objective"] == checker(kind)(parsed["solution"]) == optimum(kind, 12, fixed)


@both_systems
def test_a_set_is_independent_however_the_run_ends(system):
    write("all", " ".join(["1"] * 60))
    line = f"solve {posed('mis', 60)} --system {system} --init all --cycles 0 --fixed {write('kept', '60 1')}"
    parsed = result(line)
    assert parsed["objective"] == checker("mis")(parsed["solution"]) > 0 and parsed["solution"][-1] == 1
    write("kept", "{} 1 / {} 1".format(*read_graph("mis")[1][0]))
    assert "no answer can keep them" in refusal(line)


@all_kinds
@both_systems
def test_a_target_stops_it_when_the_objective_is_that_good(kind, system):
    line = f"solve {posed(kind, 60)} --system {system} --cycles 300"
    whole = result(line)
    met = result(f"{line} --target {whole['objective']}")
    assert (met["status"], met["cycles"]) == ("solved", whole["best_cycles"])
    assert met["solution"] == whole["solution"]
    beyond = whole["objective"] + (-1e-7 if kind == "qubo" else 1e-7)
    assert model_part(result(f"{line} --target {beyond}")) == model_part(whole)


@both_systems
def test_a_run_with_nothing_to_end_it_says_so(system):
    line = f"solve {posed('cut', 12)} --system {system}"
    assert run(f"{line} --target 0").stderr == run(f"{line} --cycles 5").stderr == ""
    with running(line):
        assert "anneals again and again" in Path("progress.log").read_text()


@pytest.mark.parametrize("options", [
    "--fabric ideal", "--fabric torus --fabric-param link.latency_ns=100", "--delay 1.5", "--loss 0.3",
    "--ticks poisson --delay 0.1 --loss 0.1", "--fabric bus --fabric-param link.loss=0.05",
    "--fabric mesh --fabric-param link.rate_mhz=100 --fabric-param when_full=drop", "--spread 0.9"])
def test_the_network_cuts_a_lattice_whatever_happens_to_its_events(options):
    output("generate spin-glass --side 10 --weights one -o cut")
    parsed = result(f"solve cut --tile-size 16 --cycles 30000 --param anneal=2000 --target 200 {options}")
    assert parsed["status"] == "solved" and checker("cut")(parsed["solution"]) == 200


def test_a_dense_problem_on_a_slow_fabric_gets_a_warning():
    output("generate graph --vertices 200 --degree 40 -o dense.col")
    line = "solve dense.col --problem maxcut --cycles 20 --fabric machine.toml"
    assert "raise --cycle-ns" in run(line).stderr
    assert "herds" not in run(f"{line} --cycle-ns 50000").stderr + run(f"{line} --tile-size 200").stderr


def test_the_network_anneals_in_real_time():
    parsed = result("solve petersen.col --problem maxcut --engine realtime --period-ms 2 --param anneal=20 "
                    "--target 12")
    assert (parsed["status"], parsed["objective"]) == ("solved", 12)


@pytest.mark.parametrize("kind, noise", [("cut", ""), ("qubo", "--delay 0.7 --loss 0.1"), ("mis", "")])
def test_every_layout_a_compiled_file_and_a_resume_give_one_result(kind, noise):
    problem = f"{posed(kind, 80)} --tile-size 16" + " --maximize" * (kind == "qubo")
    whole = on_layout(f"solve {problem} {noise} --cycles 50 --param anneal=11", "reference")
    output(f"compile {problem} -o compiled.h5")
    on_layout(f"solve compiled.h5 {noise} --cycles 11 --checkpoint saved", "2x1")
    assert model_part(on_layout("resume saved --cycles 50", "1x3")) == model_part(whole)
    assert result(f"resume saved --cycles 60 --target {whole['objective']}")["solution"] == whole["solution"]


def test_each_anneal_is_twice_as_long_as_the_last():
    output("generate spin-glass --side 30 -o glass")
    output("solve glass --cycles 160 --param anneal=20 --trace trace")
    header = output("trace values trace").splitlines()[0].split(",")
    cycles = [int(row[header.index("time_ps")]) // 500_000 for row in rows("trace", "values")]
    flips = [cycles.count(cycle) for cycle in range(160)]
    # The second melting takes two cycles.
    assert [cycle for cycle in range(1, 160) if flips[cycle] > flips[cycle - 1] + 60] == [20, 60, 61, 140]


@both_systems
def test_the_scale_of_the_weights_does_not_matter(system):
    output("generate spin-glass --side 12 -o glass")
    header, *edges = Path("glass").read_text().splitlines()
    write("scaled", " / ".join([header, *(f"{edge}e-3" for edge in edges)]))
    one, other = (result(f"solve {file} --system {system} --cycles 100") for file in ("glass", "scaled"))
    assert one["digest"] == other["digest"] and one["objective"] / 1000 == other["objective"]
