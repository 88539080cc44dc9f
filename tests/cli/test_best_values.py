"""The best values of a run, and --target."""

import csv
import shutil
from pathlib import Path

import pytest

from checks import printed_values, violated_clauses, violated_edges
from harness import ROOT, model_part, on_layout, output, refusal, result, rows, run, write

NETWORKS = ["sat", "sat-quiet", "sat-chip", "sat-spiking", "sat-relaxation"]
BASELINES = ["probsat", "walksat", "gsat"]
TILED = "solve crowded.cnf --tile-size 32 --delay 0.2"


@pytest.fixture(autouse=True)
def problems_without_a_solution(scratch):
    output("generate sat --variables 40 --ratio 9 -o crowded.cnf")
    output("generate graph --vertices 40 --degree 12 -o crowded.col")


def cost_of(line, values):
    if ".col" in line:
        return violated_edges("crowded.col", values, 3)
    return violated_clauses("crowded.cnf", values)


def best_of(parsed):
    return parsed["best_cost"], parsed["best_cycles"], parsed["best_solution"]


@pytest.mark.parametrize("line", [
    *(f"crowded.cnf --system {system}" for system in NETWORKS + BASELINES),
    "crowded.cnf --system gsat --param patience=0.2",
    *(f"crowded.col --colors 3 --system coloring{ending}" for ending in ("", "-quiet", "-chip"))])
def test_the_best_values_are_those_at_which_a_target_stops_the_same_run(line):
    whole = result(f"solve {line} --cycles 150")
    assert whole["status"] == "unknown"
    assert cost_of(line, whole["best_solution"]) == whole["best_cost"] <= whole["cost"]
    stopped = result(f"solve {line} --cycles 150 --target {whole['best_cost']}.5")
    assert stopped["status"] == "solved"
    assert (stopped["cost"], stopped["cycles"], stopped["solution"]) == best_of(stopped) == best_of(whole)
    missed = result(f"solve {line} --cycles 150 --target {whole['best_cost'] - 0.5}")
    assert model_part(missed) == model_part(whole)


@pytest.mark.parametrize("line", [
    "crowded.cnf --system sat-complete", "crowded.col --colors 3 --system sat-spiking --cycles 20",
    "crowded.cnf --engine realtime --period-ms 2 --cycles 20", "crowded.cnf --cycles 0"])
def test_other_runs_have_best_values_too(line):
    parsed = result(f"solve {line}")
    assert cost_of(line, parsed["best_solution"]) == parsed["best_cost"]
    assert 0 <= parsed["best_cycles"] <= parsed["cycles"]


def test_the_real_time_engine_stops_at_a_target():
    parsed = result("solve crowded.cnf --engine realtime --period-ms 2 --target 30")
    assert parsed["status"] == "solved" and violated_clauses("crowded.cnf", parsed["solution"]) <= 30


def test_the_trace_first_has_the_best_cost_at_the_best_time():
    parsed = result(f"{TILED} --cycles 60 --trace trace")
    assert result("trace summary trace")["least_cost"] == parsed["best_cost"]
    best_ps = round(parsed["best_cycles"] * 500_000)
    assert best_ps in {int(row[0]) for row in rows("trace", "values")}


@pytest.mark.parametrize("layout", ["reference", "1x3", "2x1"])
def test_they_are_the_same_on_any_layout_and_across_a_resume(layout):
    whole = result(f"{TILED} --cycles 80")
    result(f"{TILED} --cycles {int(whole['best_cycles']) + 1} --checkpoint saved --threads 2")
    assert model_part(on_layout("resume saved --cycles 80", layout)) == model_part(whole)


def test_a_checkpoint_of_format_1_has_none_until_its_best_cost_is_met_again():
    shutil.copytree(ROOT / "tests/fixtures/format-1", "old")
    at_once = result("resume old/systems/sat-chip --cycles 4 --quiet")
    assert at_once["best_cost"] < at_once["cost"]
    assert (at_once["best_solution"], at_once["best_cycles"]) == (None, None)
    assert "c best" not in output("resume old/systems/sat-chip --cycles 4 --quiet")
    later = result("resume old/systems/sat-chip --cycles 200")
    assert later["best_cycles"] > 4
    assert violated_clauses("old/formula.cnf", later["best_solution"]) == later["best_cost"]


@pytest.mark.parametrize("line, closing", [("crowded.cnf", [0]), ("crowded.col --colors 3", []),
                                           ("crowded.cnf --target 30", [0])])
def test_the_text_has_them_in_comments_and_claims_no_solution(line, closing):
    parsed, text = result(f"solve {line} --cycles 50"), output(f"solve {line} --cycles 50")
    assert text.endswith(f"c violated {parsed['cost']}, at best {parsed['best_cost']}\ns UNKNOWN\n")
    assert ("c the target is met\n" in text) == ("--target" in line) == (parsed["status"] == "solved")
    assert printed_values(text) == []
    best = [int(word) for row in text.splitlines() if row.startswith("c best ") for word in row.split()[2:]]
    assert best == parsed["best_solution"] + closing


def test_a_solution_under_a_target_is_printed_as_ever():
    done = run("solve formula.cnf --target 0")
    assert done.returncode == 10 and "s SATISFIABLE\nv " in done.stdout and "c best" not in done.stdout


def test_a_resume_keeps_the_target_or_takes_a_new_one():
    whole = result(f"{TILED} --cycles 80")
    assert whole["best_cycles"] > 1
    result(f"{TILED} --cycles 1 --target {whole['best_cost']} --checkpoint kept")
    assert best_of(result("resume kept --cycles 80")) == best_of(whole)
    result(f"{TILED} --cycles 1 --checkpoint changed --trace trace")
    resumed = on_layout(f"resume changed --cycles 80 --target {whole['best_cost']}", "2x1")
    assert (resumed["status"], resumed["cycles"]) == ("solved", whole["best_cycles"])
    assert result("trace summary trace")["options"]["target"] == whole["best_cost"]


def test_a_target_that_was_met_before_the_checkpoint_ends_the_resume_at_once():
    before = result(f"{TILED} --cycles 80 --checkpoint saved")
    assert before["best_cost"] < before["cost"]
    resumed = on_layout(f"resume saved --cycles 999 --target {before['best_cost']}", "1x2")
    assert (resumed["status"], resumed["cycles"], resumed["cost"]) == ("solved", 80, before["best_cost"])
    assert resumed["solution"] == before["best_solution"] and best_of(resumed) == best_of(before)


def test_a_target_counts_only_after_the_last_addition():
    parsed = result("solve crowded.cnf --target 1000 --add 7:" + write("more.cnf", "p cnf 40 1 / 1 0"))
    assert (parsed["status"], parsed["cycles"], parsed["best_cycles"]) == ("solved", 7, 7)


@pytest.mark.parametrize("system", ["sat", "probsat"])
def test_a_target_can_allow_for_empty_clauses(system):
    line = f"solve {write('void.cnf', 'p cnf 2 4 / 0 / 1 0 / -2 0 / 0')} --system {system} --cycles 50"
    assert result(line)["status"] == "unsatisfiable"
    assert [(parsed["status"], parsed["solution"]) for parsed in (result(f"{line} --target {target}")
            for target in (1, 2))] == [("unknown", [1, -2]), ("solved", [1, -2])]


def test_a_sweep_varies_the_target():
    write("study.toml", 'inputs = ["crowded.cnf"] / seeds = 1 / cycles = 30 / [vary] / target = [0, 40.5]')
    output("sweep study.toml -o swept")
    table = list(csv.DictReader(Path("swept/results.csv").read_text().splitlines()))
    assert [(row["target"], row["status"]) for row in table] == [("0", "unknown"), ("40.5", "solved")]
    assert all(float(row["best_cycles"]) <= 30 for row in table)


@pytest.mark.parametrize("line, cause", [
    ("solve crowded.cnf --target -1", "never below 0"),
    ("solve crowded.cnf --target nan", "must be a number"),
    ("solve cities.tsp --target 5", "does not stop at a cost"),
    ("run latch.toml --cycles 5 --target 5", "does not stop at a cost"),
    ("solve crowded.col --colors 3 --system sat-spiking --target 5", "not its edges")])
def test_targets_that_mean_nothing_are_refused(line, cause):
    assert cause in refusal(line)
