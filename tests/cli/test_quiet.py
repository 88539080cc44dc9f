"""The quiet SAT network, and its baseline probSAT."""

import random
import re
from pathlib import Path

import pytest

from checks import printed_values, violated_clauses
from harness import model_part, on_layout, output, refusal, result, rows, run, write

QUIET = "solve formula.cnf --system sat-quiet --tile-size 32"
PROBSAT = "solve formula.cnf --system probsat"
NOISE = ["--loss 0.2", "--delay 2", "--fabric-param link.loss=0.05", "--delay 0.3 --loss 0.1 --ticks poisson"]
both_systems = pytest.mark.parametrize("system", ["sat-quiet", "probsat"])


def solved(line, formula="formula.cnf", **options):
    parsed = result(line, **options)
    assert (parsed["status"], parsed["cost"]) == ("solved", 0)
    assert violated_clauses(formula, parsed["solution"]) == 0
    return parsed


def planted(lengths, variables=200, hub=False):
    """A formula that a hidden assignment satisfies. With `hub`, every clause holds variable 1 as well."""
    chance = random.Random(1)
    hidden = {chance.choice((1, -1)) * variable for variable in range(1, variables + 1)}
    lines = [f"p cnf {variables} {len(lengths)}"]
    for length in lengths:
        clause = []
        while hidden.isdisjoint(clause):
            chosen = [1] * hub + chance.sample(range(2, variables + 1), length)
            clause = [chance.choice((1, -1)) * variable for variable in chosen]
        lines.append(" ".join(map(str, [*clause, 0])))
    return write("planted.cnf", " / ".join(lines))


@both_systems
@pytest.mark.parametrize("lengths, hub", [
    ([2, 3, 3, 4, 5, 6, 7, 9] * 120, False), ([1, 2, 3, 3] * 100, False), ([3] * 600 + [150] * 20, False),
    ([3] * 1200, True)], ids=["mixed", "units", "long", "hub"])
def test_shapes_of_formula(system, lengths, hub):
    formula = planted(lengths, hub=hub)
    assert solved(f"solve {formula} --system {system} --cycles 1e6", formula)["flips"] > 0


@both_systems
def test_a_long_clause_that_only_its_last_literal_can_fulfil(system):
    units = " / ".join(f"-{variable} 0" for variable in range(1, 300))
    write("long.cnf", f"p cnf 300 300 / {' '.join(map(str, range(1, 301)))} 0 / {units}")
    write("start", f"v {' '.join(map(str, range(-1, -301, -1)))} 0")
    assert solved(f"solve long.cnf --system {system} --init start --cycles 1e6", "long.cnf")["flips"] > 0


@pytest.mark.parametrize("length", [255, 256])
def test_the_judge_counts_every_true_literal_of_a_long_clause(length):
    literals = " ".join(map(str, range(1, length + 1)))
    write("long.cnf", f"p cnf {length} 1 / {literals} 0")
    write("start", f"v {literals} 0")
    assert solved("solve long.cnf --system sat-quiet --init start --cycles 1", "long.cnf")["flips"] == 0


@both_systems
@pytest.mark.parametrize("text, status, line", [
    ("p cnf 0 0", 10, "s SATISFIABLE"), ("p cnf 3 0", 10, "s SATISFIABLE"),
    ("p cnf 3 3 / 1 -1 0 / 2 2 2 0 / -2 -3 -2 0", 10, "s SATISFIABLE"),
    ("p cnf 2 2 / 1 2 0 / 0", 20, "s UNSATISFIABLE"), ("p cnf 1 2 / 1 0 / -1 0", 0, "s UNKNOWN")])
def test_degenerate_formulas(system, text, status, line):
    done = run(f"solve {write('odd.cnf', text)} --system {system} --cycles 100")
    assert (done.returncode, done.stderr) == (status, "") and line in done.stdout.splitlines()
    if status == 10:
        assert violated_clauses("odd.cnf", printed_values(done.stdout)[:-1]) == 0


@pytest.mark.parametrize("condition", ["", "--spread 0", "--loss 0.1",
                                       "--delay 1.5 --ticks poisson --fabric-param link.loss=0.02"])
def test_it_equals_the_reference(condition):
    line = f"{QUIET} --cycles 40 --keep-going {condition}"
    reference = on_layout(line, "reference")
    assert reference["flips"] > 40
    for layout in ("1x1", "1x2", "3x1" if condition else "2x2"):
        assert model_part(on_layout(line, layout)) == model_part(reference), layout


def fabric_params(settings):
    return " ".join(f"--fabric-param {setting}" for setting in settings.split())


@pytest.mark.parametrize("settings", [
    "link.latency_ns=0.001", "link.latency_ns=0.008 local=routed",
    "link.latency_ns=0.001 levels.1.latency_ns=0.1 arity=2",
    "link.latency_ns=0.001 link.buffer=64 levels.1.buffer=1 levels.1.rate_mhz=1e6"])
def test_it_equals_the_reference_where_events_and_ticks_coincide(settings):
    # A cycle has only 16 instants for the ticks of 500 nodes.
    line = f"{QUIET} --cycle-ns 0.016 --spread 0 {fabric_params(settings)} --keep-going"
    reference = on_layout(f"{line} --cycles 60", "reference")
    assert reference["flips"] > 20
    assert model_part(on_layout(f"{line} --cycles 60", "1x1")) == model_part(reference)
    on_layout(f"{line} --cycles 25 --checkpoint checkpoint", "1x3")
    assert model_part(on_layout("resume checkpoint --cycles 60", "1x2")) == model_part(reference)


@pytest.mark.parametrize("condition", ["", "--delay 1.5 --loss 0.1"])
def test_compiled_traced_and_resumed_on_other_layouts(condition):
    unbroken = result(f"{QUIET} {condition} --cycles 30 --trace unbroken --record events")
    output("compile formula.cnf --system sat-quiet --tile-size 32 -o net.h5")
    result(f"solve net.h5 {condition} --cycles 7 --trace trace --record events --checkpoint checkpoint")
    for cycles, layout in ((15, "2x1"), (20, "reference"), (30, "1x2")):
        resumed = on_layout(f"resume checkpoint --cycles {cycles}", layout)
    assert model_part(resumed) == model_part(unbroken)
    for table, count in (("values", unbroken["flips"]), ("events", unbroken["events"]["emitted"])):
        recorded = rows("trace", table)
        assert recorded == rows("unbroken", table) and len(recorded) == count > 0


@pytest.mark.parametrize("noise", NOISE)
def test_it_solves_under_noise_without_being_asked_to_repeat(noise):
    formula = planted([3] * 700)
    parsed = solved(f"solve {formula} --system sat-quiet --tile-size 32 --cycles 50000 {noise}", formula)
    assert (parsed["events"]["dropped"] > 0) == ("loss" in noise)


@pytest.mark.parametrize("when_full", ["stall", "drop"])
def test_it_solves_where_full_queues_drop_events(when_full):
    formula = planted([3] * 700)
    fabric = fabric_params(f"link.rate_mhz=1000 link.buffer=1 when_full={when_full}")
    parsed = solved(f"solve {formula} --system sat-quiet --tile-size 32 --cycles 50000 {fabric}", formula)
    assert parsed["events"]["dropped"] > 0


def test_repeating_keeps_a_solved_network_talking():
    write("unit.cnf", "p cnf 1 1 / 1 0")

    def emitted_in_100_cycles(options):
        line = f"solve unit.cnf --system sat-quiet --spread 0 --keep-going {options} --cycles"
        return result(line + " 200")["events"]["emitted"] - result(line + " 100")["events"]["emitted"]

    assert [emitted_in_100_cycles(f"--param repeat={ticks}") for ticks in (0, 1, 10)] == [0, 200, 20]
    assert emitted_in_100_cycles("--loss 0.1") == 100
    assert emitted_in_100_cycles("--fabric-param link.rate_mhz=1000") == 4
    assert "repeat" in refusal(QUIET + " --param repeat=65536")


@pytest.mark.parametrize("fabric", ["--fabric ideal", "--tile-size 32"])
def test_a_solved_network_falls_silent(fabric):
    line = f"solve {planted([3] * 700)} --system sat-quiet {fabric}"
    settled = int(solved(line + " --cycles 50000", "planted.cnf")["cycles"]) + 100
    soon, late = (solved(f"{line} --keep-going --cycles {cycles}", "planted.cnf")
                  for cycles in (settled, settled + 10**6))
    assert late["cycles"] == settled + 10**6 and late["events"]["in_flight"] == 0
    assert late.pop("fabric")["packets"] == soon.pop("fabric")["packets"]
    assert model_part(late) == model_part(soon) | {"cycles": late["cycles"]}


def test_a_stalled_sat_points_to_it_once():
    output("generate sat --variables 600 --ratio 4.25 -o hard.cnf")
    output("generate sat --variables 600 --ratio 3 -o easy.cnf")
    done = run("solve hard.cnf --cycles 900")
    assert done.returncode == 0 and "sat-quiet" not in done.stdout
    assert re.fullmatch(r"oscillon: warning: the search has stalled .*--system sat-quiet.*\n", done.stderr)
    for line in ("hard.cnf --quiet", "hard.cnf --system sat-quiet", "easy.cnf --keep-going"):
        assert run(f"solve {line} --cycles 900").stderr == "", line


def test_probsat_is_no_network_and_its_cycle_is_a_flip():
    parsed = solved(PROBSAT)
    assert (parsed["engine"], parsed["nodes"], parsed["tiles"]) == ("sequential", 0, 0)
    assert parsed["cycles"] == parsed["flips"] > 1 and not any(parsed["events"].values())
    assert model_part(result(f"{PROBSAT} --cycles {parsed['flips']}")) == model_part(parsed)
    assert result(f"{PROBSAT} --cycles {parsed['flips'] - 1}")["status"] == "unknown"
    assert solved(PROBSAT + " --seed 2")["digest"] != parsed["digest"]


@pytest.mark.parametrize("flips", [0, 1, 4096, 10_000])
def test_probsat_stops_at_its_limit_with_the_true_cost(flips):
    output("generate sat --variables 100 --ratio 8 -o dense.cnf")
    parsed = result(f"solve dense.cnf --system probsat --cycles {flips}")
    assert (parsed["status"], parsed["flips"], parsed["cycles"]) == ("unknown", flips, flips)
    assert parsed["best_cost"] <= parsed["cost"] == violated_clauses("dense.cnf", parsed["solution"])


@both_systems
def test_limits_of_time_and_start_values(system):
    write("odd.cnf", "p cnf 1 2 / 1 0 / -1 0")
    assert result(f"solve odd.cnf --system {system} --time-limit 0")["status"] == "unknown"
    Path("start").write_text(output(PROBSAT + " --exit-zero"))
    parsed = solved(f"solve formula.cnf --system {system} --init start --seed 7")
    assert parsed["flips"] == 0 and parsed["solution"] == printed_values(Path("start").read_text())[:-1]


def test_probsat_under_a_launcher():
    parsed = solved(PROBSAT, ranks=2)
    assert model_part(parsed) == model_part(result(PROBSAT)) and len(parsed["peak_memory_bytes"]) == 2


@pytest.mark.parametrize("line, cause", [
    (PROBSAT + " --trace out", "no traces or checkpoints"),
    (PROBSAT + " --checkpoint out", "no traces or checkpoints"),
    (PROBSAT + " --param skip=1", "skip"),
    ("compile formula.cnf --system probsat -o out", "no network to compile"),
    ("solve petersen.col --colors 3 --system probsat", "probsat")])
def test_probsats_refusals(line, cause):
    assert cause in refusal(line) and not Path("out").exists()


def test_probsat_warns_of_each_option_that_it_ignores():
    ignored = ("--fabric tree --tile-size 5 --placement linear --keep-going --spread 0 --ticks poisson "
               "--cycle-ns 1 --delay 1 --loss 1 --engine reference")
    done = run(f"{PROBSAT} {ignored}")
    assert re.findall(r"takes no notice of (\S+)\n", done.stderr) == re.findall(r"--\S+", ignored)
    assert printed_values(done.stdout) == printed_values(run(PROBSAT).stdout) != []
    assert run(f"{PROBSAT} {ignored} --quiet").stderr == ""
