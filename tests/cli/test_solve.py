"""Answers, results and each model option."""

import bz2
import gzip
import lzma
import re
from pathlib import Path

import pytest

from checks import printed_values, read_cnf, read_graph, violated_clauses, violated_edges
from harness import ROOT, model_part, output, result, rows, run, write

BRIEFLY = "solve formula.cnf --keep-going --cycles 20"


def test_text_has_the_competitions_form_and_status():
    done = run("solve formula.cnf")
    assert (done.returncode, done.stderr) == (10, "")
    assert re.fullmatch(r"(c .*\n)+s SATISFIABLE\n(v( -?\d+)+\n)+", done.stdout)
    *literals, end = printed_values(done.stdout)
    assert end == 0 and violated_clauses("formula.cnf", literals) == 0
    assert literals == result("solve formula.cnf")["solution"]


@pytest.mark.parametrize("options, ranks", [("--exit-zero", None), ("", 1), ("", 3)])
def test_status_is_0_on_request_and_under_a_launcher(options, ranks):
    assert output(f"solve formula.cnf {options}", ranks=ranks).count("s SATISFIABLE") == 1


def test_json_has_every_key_and_the_manual_explains_it():
    parsed = result("solve formula.cnf --seed 7 --tile-size 100")
    expected = {"status": "solved", "system": "sat", "engine": "virtual", "seed": 7, "ranks": 1, "threads": 1,
                "nodes": 500, "tiles": 5, "cost": 0, "best_cost": 0, "cross_rank_events": 0}
    assert {key: parsed[key] for key in expected} == expected
    assert parsed["cycles"] > 0 and parsed["flips"] > 0 and 0 < parsed["cut"] < 1
    assert re.fullmatch("[0-9a-f]{16}", parsed["digest"])
    assert 0 < parsed["events"]["emitted"] < parsed["events"]["sent"]
    assert list(parsed["seconds"]) == "load place run fabric compute exchange judge wait".split()
    assert min(parsed["seconds"].values()) >= 0
    assert len(parsed["peak_memory_bytes"]) == 1 and parsed["peak_memory_bytes"][0] > 1e6
    manual = (ROOT / "docs/commands.md").read_text()
    assert [key for key in (*parsed, *parsed["events"], *parsed["seconds"]) if f"`{key}`" not in manual] == []


def test_an_unsolved_run_gives_the_values_at_its_end():
    assert output("solve formula.cnf --cycles 2").endswith("s UNKNOWN\n")
    parsed = result("solve formula.cnf --cycles 2")
    assert (parsed["status"], parsed["cycles"]) == ("unknown", 2)
    assert 0 < parsed["best_cost"] <= parsed["cost"] == violated_clauses("formula.cnf", parsed["solution"])


def test_colouring():
    text = output("solve petersen.col --colors 3")
    assert "s COLORED\n" in text and violated_edges("petersen.col", printed_values(text), 3) == 0
    parsed = result("solve petersen.col --colors 2 --cycles 50 --system coloring")
    assert parsed["status"] == "unknown"
    assert parsed["cost"] == violated_edges("petersen.col", parsed["solution"], 2) > 0


@pytest.mark.parametrize("text", [
    "p cnf 2 1 / 1 -2 0 / % / 0", "p cnf 2 2 / 1 /  / 2 0 -1 0", "p cnf 4 1 / -2 0",
    "p cnf 44 3 / 1 1 2 0 / 4 44 -44 0 / -1 -1 0", "p cnf 3 0", "p cnf 0 0"])
def test_odd_formulas(text):
    done = run(f"solve {write('odd.cnf', text)}")
    *literals, end = printed_values(done.stdout)
    assert (done.returncode, end, violated_clauses("odd.cnf", literals)) == (10, 0, 0)


def test_an_empty_clause_is_unsatisfiable_at_once():
    done = run("solve " + write("empty.cnf", "p cnf 3 2 / 0 / 2 3 0"))
    assert done.returncode == 20 and done.stdout.endswith("s UNSATISFIABLE\n")
    parsed = result("solve empty.cnf --keep-going", ranks=2)
    assert (parsed["status"], parsed["cycles"]) == ("unsatisfiable", 0)


def test_lone_vertices_and_dropped_self_loops():
    write("loners.col", "c two loners / p edge 4 2 / e 2 3 / e 2 2")
    parsed = result("solve loners.col --colors 2 --drop-self-loops")
    assert violated_edges("loners.col", parsed["solution"], 2) == 0


@pytest.mark.parametrize("text, options", [("p cnf 0 0", ""), ("p edge 0 0", "--colors 1")])
@pytest.mark.parametrize("ranks", [None, 2])
def test_an_empty_problem_is_solved_at_cycle_0_with_a_valid_trace(text, options, ranks):
    parsed = result(f"solve {write('none', text)} {options} --trace trace --record events", ranks=ranks)
    assert (parsed["status"], parsed["cycles"], parsed["solution"], parsed["cut"]) == ("solved", 0, [], 0)
    assert result("trace summary trace --verify")["complete"] and rows("trace", "events") == []


@pytest.mark.parametrize("problem", ["formula.cnf", "petersen.col --colors 3"])
@pytest.mark.parametrize("form", ["--exit-zero", "--json"])
def test_a_printed_solution_serves_as_start_values(problem, form):
    write("start", output(f"solve {problem} {form}"))
    parsed = result(f"solve {problem} --init start --seed 2 --trace trace")
    assert (parsed["status"], parsed["cycles"], parsed["flips"]) == ("solved", 0, 0)
    assert parsed["solution"] == result(f"solve {problem}")["solution"]
    assert result("trace summary trace --verify")["result"] == parsed


def test_a_variable_in_50000_clauses():
    clauses = " / ".join(f"1 {other} 0" for other in range(2, 50002))
    write("star.cnf", f"p cnf 50001 50001 / {clauses} / -1 0")
    line = "solve star.cnf --placement quick --loss 1"
    parsed = result(line + " --time-limit 0")
    assert parsed["cycles"] == 1 and parsed["peak_memory_bytes"][0] < 1e9
    assert model_part(parsed) == model_part(result(line + " --cycles 1 --engine reference"))


def test_the_break_count_of_a_hub_does_not_wrap():
    """The one violated clause can break 50,000 clauses or 25,000, and has heard from most when it ticks."""
    clauses = " / ".join(f"{1 if other < 50003 else -2} {other} 0" for other in range(3, 75003))
    write("hubs.cnf", f"p cnf 75002 75001 / {clauses} / -1 2 0")
    write("start", " ".join(map(str, [1, *range(-75002, -1)])))
    result("solve hubs.cnf --init start --fabric ideal --param skip=0 --cycles 1 --seed 4 --trace trace")
    time_ps, node, value = rows("trace", "values")[0]
    assert int(time_ps) / 500_000 > 2**15 / 50_000 + 0.1
    assert (node, value) == ("1", "1")


@pytest.mark.parametrize("noise", ["", "--loss 0.01"])
def test_the_break_events_of_a_hub_do_not_fill_memory(noise):
    clauses = " / ".join(f"{(-1) ** other} {other} 0" for other in range(2, 25002))
    write("star.cnf", f"p cnf 25001 25000 / {clauses}")
    line = f"solve star.cnf --placement quick --threads 1 --keep-going {noise} --cycles "
    idle, busy = result(line + "0"), result(line + "1")
    assert busy["events"]["sent"] > 3e7
    assert busy["peak_memory_bytes"][0] - idle["peak_memory_bytes"][0] < 40e6


def test_a_clause_of_10000_literals():
    write("long.cnf", f"p cnf 10000 1 / {' '.join(map(str, range(1, 10001)))} 0")
    write("start", " ".join(map(str, range(-10000, 0))))
    parsed = result("solve long.cnf --init start")
    assert parsed["flips"] > 0 and violated_clauses("long.cnf", parsed["solution"]) == 0
    assert model_part(parsed) == model_part(result("solve long.cnf --init start --engine reference"))


@pytest.mark.parametrize("codec", [gzip, lzma, bz2])
def test_compressed_input_is_told_by_its_content(codec):
    Path("packed").write_bytes(codec.compress(Path("formula.cnf").read_bytes()))
    assert model_part(result("solve packed")) == model_part(result("solve formula.cnf"))


@pytest.mark.parametrize("ranks", [None, 2])
def test_standard_input(ranks):
    piped = result("solve - --tile-size 100 --cycles 9", ranks=ranks, input=Path("formula.cnf").read_text())
    assert model_part(piped) == model_part(result("solve formula.cnf --tile-size 100 --cycles 9"))


def test_each_model_option_changes_the_run():
    changes = ["", "--seed 2", "--spread 0.3", "--ticks poisson", "--cycle-ns 100", "--delay 0.2",
               "--loss 0.2", "--param skip=2", "--param restart=50", "--fabric ideal", "--fabric boards.toml",
               "--fabric-param arity=2", "--fabric-param link.loss=0.1", "--placement quick",
               "--placement linear", "--placement random"]
    assert len({result(f"{BRIEFLY} --tile-size 16 {change}")["digest"] for change in changes}) == len(changes)


def test_the_defaults_are_those_stated():
    defaults = ("--system sat --seed 1 --spread 0.1 --ticks periodic --cycle-ns 500 --delay 0 --loss 0 "
                "--fabric tree --placement partition --param skip=3 --param restart=0 --engine virtual")
    line = BRIEFLY + " --tile-size 16 "
    assert model_part(result(line + defaults)) == model_part(result(line))
    sizes = [write(f"{count}.cnf", f"p cnf {count} 0") for count in (2048, 2049)]
    assert [result(f"solve {name}")["tiles"] for name in sizes] == [1, 2]


def test_keep_going_passes_the_solution():
    first = result("solve petersen.col --colors 4")
    later = result("solve petersen.col --colors 4 --keep-going --cycles 100")
    assert first["cycles"] < later["cycles"] == 100 and later["best_cost"] == 0


def test_loss_and_delay_show_in_the_counts():
    assert result(BRIEFLY + " --loss 1")["events"]["delivered"] == 0
    events = result(BRIEFLY + " --loss 0.25 --delay 2")["events"]
    assert events["dropped"] / events["sent"] == pytest.approx(0.25, abs=0.02) and events["in_flight"] > 0


def test_quiet_hides_warnings():
    line = "solve formula.cnf --fabric ideal --tile-size 8"
    assert "warning: the ideal fabric is one tile" in run(line).stderr
    assert run(line + " --quiet").stderr == ""


def test_generated_formulas():
    line = "generate sat --variables 60 --ratio 6 --k 4 --seed 5 --planted -o "
    assert output(line + "f.cnf.xz", ranks=2) == ""
    assert lzma.decompress(Path("f.cnf.xz").read_bytes()).decode() == output(line + "-")
    variables, clauses = read_cnf("f.cnf.xz")
    assert (variables, len(clauses), {len(clause) for clause in clauses}) == (60, 360, {4})
    assert violated_clauses("f.cnf.xz", result("solve f.cnf.xz")["solution"]) == 0


def test_generated_graphs_and_their_cut():
    cuts = []
    for name, shape in (("random.col", ""), ("geometric.col", "--geometric")):
        output(f"generate graph --vertices 3000 --degree 6 {shape} -o {name}")
        vertices, edges = read_graph(name)
        parsed = result(f"solve {name} --colors 16 --tile-size 512")
        assert (vertices, len(edges), violated_edges(name, parsed["solution"], 16)) == (3000, 9000, 0)
        cuts.append(parsed["cut"])
    assert cuts[1] < 0.03 < cuts[0]
