"""The complete SAT network, against CaDiCaL."""

import os
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from checks import violated_clauses
from harness import model_part, on_layout, output, refusal, result, rows, run, write

COMPLETE = "--system sat-complete"
DATA = Path(os.environ.get("OSCILLON_DATA", "")).resolve()


def cadical(path):
    # It refuses the end mark of SATLIB's files.
    text = Path(path).read_text().partition("%")[0]
    done = subprocess.run(["cadical", "-q", "-n"], input=text, text=True, capture_output=True)
    return {10: "solved", 20: "unsatisfiable"}[done.returncode]


def checked_status(path, options=""):
    parsed = result(f"solve '{path}' {COMPLETE} --cycles 1e6 {options}")
    assert parsed["status"] == cadical(path)
    assert parsed["cost"] == violated_clauses(path, parsed["solution"])
    return parsed["status"]


def generated(ratio, variables=30):
    output(f"generate sat --variables {variables} --ratio {ratio} -o random.cnf")
    return "random.cnf"


@st.composite
def formulas(draw):
    """With units, repeats and tautologies, and about as often satisfiable as not."""
    chance = draw(st.randoms(use_true_random=True))
    variables = chance.randint(1, 16)
    lengths = chance.choices((1, 2, 3, 4), (1, 6, 30, 4), k=chance.randint(2 * variables, 6 * variables))
    clauses = [[chance.choice((1, -1)) * chance.randint(1, variables) for _ in range(length)]
               for length in lengths]
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return " / ".join([f"p cnf {variables} {len(clauses)}", *lines])


def test_small_random_formulas_agree_with_cadical():
    statuses = []

    # With a cycle of 10 ps, most ticks are simultaneous with others.
    @settings(derandomize=True, database=None, deadline=None, max_examples=80,
              suppress_health_check=HealthCheck.all())
    @given(formulas(), st.integers(0, 1000),
           st.sampled_from(["", "--ticks poisson", "--spread 0", "--spread 0.9", "--cycle-ns 0.01"]))
    def check(text, seed, options):
        statuses.append(checked_status(write("small.cnf", text), f"--seed {seed} {options}"))

    check()
    assert min(statuses.count("solved"), statuses.count("unsatisfiable")) >= 10


@pytest.mark.skipif(not os.environ.get("OSCILLON_DATA"),
                    reason="set OSCILLON_DATA to the folder of public instances")
@pytest.mark.parametrize("folder, files, status", [
    ("uf50-218", 10, "solved"), ("uuf50-218", 10, "unsatisfiable"), ("uuf100-430", 1, "unsatisfiable")])
def test_satlib_agrees_with_cadical(folder, files, status):
    paths = sorted((DATA / "satlib" / folder).glob("*.cnf"))[:files]
    assert [checked_status(path) for path in paths] == [status] * files


@pytest.mark.parametrize("text, status, line", [
    ("p cnf 0 0", 10, "s SATISFIABLE"), ("p cnf 2 2 / 1 -1 0 / 2 2 0", 10, "s SATISFIABLE"),
    ("p cnf 2 2 / 1 2 0 / 0", 20, "s UNSATISFIABLE"), ("p cnf 1 2 / 1 0 / -1 0", 20, "s UNSATISFIABLE")])
def test_exit_status(text, status, line):
    done = run(f"solve {write('tiny.cnf', text)} {COMPLETE}")
    assert done.returncode == status and line in done.stdout.splitlines()


def test_the_proof_is_the_last_event_and_comes_from_the_last_node():
    parsed = result(f"solve {generated(7)} {COMPLETE} --trace trace --record events --keep-going")
    time_ps, node, port = map(int, rows("trace", "events")[-1])
    assert (parsed["status"], node, port) == ("unsatisfiable", parsed["nodes"] - 1, 1)
    assert time_ps == round(parsed["cycles"] * 500_000)
    assert len(rows("trace", "values")) == parsed["flips"]


@pytest.mark.parametrize("ratio, status", [(4, "solved"), (5.5, "unsatisfiable")])
@pytest.mark.parametrize("options", ["", "--ticks poisson", "--cycle-ns 0.01"])
def test_one_result_on_both_engines_and_across_a_resume(ratio, status, options):
    line = f"solve {generated(ratio)} {COMPLETE} {options}"
    whole = model_part(result(line))
    assert whole["status"] == status and whole["cycles"] > 2
    assert model_part(on_layout(line, "reference")) == whole
    assert result(f"{line} --cycles {int(whole['cycles'] / 2)} --checkpoint saved")["status"] == "unknown"
    assert model_part(result("resume saved --cycles 1e6")) == whole


def test_compiled_and_on_two_ranks():
    whole = model_part(result(f"solve {generated(6)} {COMPLETE}"))
    output(f"compile random.cnf {COMPLETE} -o random.h5")
    assert model_part(on_layout("solve random.h5", "2x1")) == whole
    assert "with --delay" in refusal("solve random.h5 --delay 0.01")


@pytest.mark.parametrize("options, cause", [
    ("--delay 0.001", "with --delay"), ("--loss 1e-6", "with --loss"), ("--engine realtime", "realtime"),
    ("--fabric tree --tile-size 210", "--fabric ideal")])
def test_refuses_whatever_could_make_it_wrong(options, cause):
    message = refusal(f"solve {generated(6)} {COMPLETE} {options} --trace trace")
    assert "needs instant delivery" in message and cause in message
    assert not Path("trace").exists()


def test_one_tile_of_a_fabric_is_sound():
    assert checked_status(generated(6), "--fabric tree --tile-size 211") == "unsatisfiable"
    assert "--fabric ideal" in refusal(f"compile random.cnf {COMPLETE} --fabric tree --tile-size 64 -o no.h5")


def test_a_large_formula_gets_one_tile_and_linear_wiring():
    output(f"compile {generated(4, 10_000)} {COMPLETE} -o large.h5")
    assert Path("large.h5").stat().st_size < 5e6
    assert result("solve large.h5 --cycles 0")["tiles"] == 1
