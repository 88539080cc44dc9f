"""Runs on fabrics with contention, and the commands `replay` and `fabric`."""

import tomllib
from pathlib import Path

import pytest

from harness import model_part, on_layout, output, refusal, result, run, write

SAT = "solve formula.cnf --tile-size 32"
EVENTS = "--trace trace --record events"
PRESETS = ["prototype", "loihi", "spinnaker"]


def fabric(name, *params):
    return " ".join([f"--fabric {name}", *(f"--fabric-param {param}" for param in params)])


CROWDED = [
    fabric("tree", "link.rate_mhz=100", "link.buffer=2", "link.loss=0.02"),
    fabric("mesh", "link.rate_mhz=100", "link.buffer=3", "multicast=source", "when_full=drop"),
    fabric("torus", "link.rate_mhz=100", "link.buffer=1", "multicast=flood") + " --delay 0.3 --loss 0.1",
    fabric("bus", "levels.1.rate_mhz=200", "link.buffer=4", "local=routed") + " --spread 0"]


def assert_crowded(parsed):
    assert parsed["fabric"]["dropped"] > 0 and parsed["fabric"]["max_queue"] > 0
    assert parsed["events"]["in_flight"] > 0 and parsed["events"]["delivered"] > 0


def assert_replays(parsed):
    done = run("replay trace")
    warns = parsed["fabric"]["lost_to_queues"] > 0.01 * parsed["events"]["sent"]
    assert (done.returncode, done.stderr.count("\n")) == (0, warns)
    assert ("full queues dropped" in done.stderr) == warns
    replayed = result("replay trace")
    assert replayed["fabric"] == parsed["fabric"] and parsed["fabric"]["packets"] > 0
    assert replayed["emitted"] == parsed["events"]["emitted"]


@pytest.mark.parametrize("options", CROWDED)
def test_virtual_equals_reference_under_contention(options):
    line = f"{SAT} --cycles 12 {options}"
    reference = on_layout(line, "reference")
    assert_crowded(reference)
    for layout in ("1x1", "2x2", "3x1"):
        assert model_part(on_layout(line, layout)) == model_part(reference), layout


@pytest.mark.parametrize("options", CROWDED)
def test_a_run_resumed_with_full_queues_equals_the_unbroken_one_and_its_replay(options):
    unbroken = result(f"{SAT} --cycles 12 {options}")
    assert_crowded(result(f"{SAT} --cycles 3 {options} {EVENTS} --checkpoint checkpoint"))
    for cycles, layout in ((6, "2x1"), (8, "reference"), (12, "1x2")):
        resumed = on_layout(f"resume checkpoint --cycles {cycles}", layout)
    assert model_part(resumed) == model_part(unbroken)
    assert_replays(unbroken)


@pytest.mark.parametrize("options", [
    "", fabric("mesh", "link.loss=0.05", "multicast=source"),
    fabric("torus", "link.rate_mhz=20", "link.loss=0.05", "link.energy_pj=2")])
@pytest.mark.parametrize("line", [
    SAT + " --param restart=40", SAT + " --system sat-quiet", "solve petersen.col --colors 2 --tile-size 2",
    SAT + " --system sat-chip", SAT + " --system sat-relaxation --param mode=asynchronous",
    "solve petersen.col --colors 3 --system coloring-chip --tile-size 4",
    "run latch.toml --tile-size 1 --ticks poisson"])
def test_replay_gives_the_figures_of_every_system(line, options):
    assert_replays(result(f"{line} --cycles 15 --seed 7 {options} {EVENTS}"))


def test_replay_of_a_solved_run_covers_its_last_cycle():
    bus = fabric("bus", "link.rate_mhz=50")
    parsed = result(f"solve petersen.col --colors 3 --tile-size 2 {bus} {EVENTS}")
    assert parsed["status"] == "solved"
    assert_replays(parsed)


@pytest.mark.parametrize("preset", PRESETS)
def test_presets_run_and_say_what_they_assume(preset):
    parsed = result(f"{SAT} --fabric {preset} --cycle-ns 2e6 --cycles 10 {EVENTS}")
    assert parsed["events"]["delivered"] > 0 and parsed["events"]["dropped"] == 0
    assert_replays(parsed)
    assert "# Assumed: " in output(f"fabric show {preset}")


def test_replay_through_another_fabric():
    # Nothing feeds back into the sources, and the latch has no target, so the traffic is the same on any.
    line = "run latch.toml --cycles 200 --tile-size 1 --placement linear"
    result(f"{line} {EVENTS}")
    for options in (fabric("bus", "link.rate_mhz=2", "link.buffer=1"), "--fabric-param link.loss=0.3"):
        assert result(f"replay trace {options}")["fabric"] == result(f"{line} {options}")["fabric"]
    assert result("replay trace --fabric ideal")["fabric"]["packets"] == 0
    assert output("replay trace", ranks=2) == output("replay trace")


def test_replay_says_what_a_trace_lacks():
    whole = result(f"{SAT} --cycles 6")["fabric"]
    result(f"{SAT} --cycles 9 --trace values")
    assert "--record events" in refusal("replay values")
    assert "no such trace folder" in refusal("replay nothing")
    for folder, (options, warning) in enumerate([
            ("--record-to 6", "only cycles 0 to 6 of 9"), ("--record-from 4", "the queues start empty"),
            ("--record-nodes 0-9", "only nodes 0-9"), ("--record-from 20", "no cycles"),
            ("--fabric ideal", "another --fabric"), ("--tile-size 2048", "smaller --tile-size")]):
        line = "solve formula.cnf" if "--tile-size" in options else SAT
        result(f"{line} --cycles 9 --trace {folder} --record events {options}")
        done = run(f"replay {folder}")
        assert done.returncode == 0 and warning in done.stderr
    assert result("replay 0")["fabric"] == whole
    assert result("replay 1")["cycles"] == 5


@pytest.mark.parametrize("options", [fabric("tree", "link.rate_mhz=10"), fabric("prototype")])
def test_the_realtime_engine_refuses_what_it_cannot_run(options):
    assert "use --engine virtual" in refusal(f"{SAT} --engine realtime {options} --trace trace")
    assert not Path("trace").exists()


@pytest.mark.parametrize("name", ["tree", "ideal", "mesh", "torus", "bus", "boards.toml", *PRESETS])
def test_show_prints_a_file_of_the_same_fabric(name):
    Path("shown.toml").write_text(output(f"fabric show {name}"), encoding="utf-8")
    assert tomllib.loads(output("fabric show shown.toml")) == tomllib.loads(output(f"fabric show {name}"))
    shown, named = (model_part(result(f"{SAT} --cycles 2 --fabric {each}")) for each in ("shown.toml", name))
    assert shown == named


def test_show_gives_the_size_latencies_and_bisection():
    # A hop takes 15 ns. Between two of the 4 x 2 tiles there are 2 hops on average, and 2 to the routers.
    text = output("fabric show mesh --tiles 8 --fabric-param width=4 --fabric-param link.rate_mhz=100")
    assert text.endswith("# tiles: 8\n# grid: 4 wide, 2 high\n# routers: 8\n"
                         "# one-way links: 36, by level 16 + 12 + 8\n"
                         "# zero-load latency between tiles: least 45 ns, mean 60 ns, greatest 90 ns\n"
                         "# bisection: 200 packets a microsecond each way\n"
                         "# credits allow each level its full rate\n")


def test_load_gives_a_row_for_each_rate():
    line = "fabric load bus --fabric-param link.rate_mhz=100 --tiles 10 --fanout 3 --rates '0.01, 5,20'"
    idle, half, full = rows = result(line)["rows"]
    assert idle["mean_latency_ns"] == pytest.approx(30, abs=0.05) and idle["p99_latency_ns"] <= 30.3
    assert half["carried_mhz"] == pytest.approx(5, rel=0.03) and half["dropped"] == 0
    assert full["carried_mhz"] == pytest.approx(10, rel=0.001) and full["max_queue"] == 16
    assert full["dropped"] == pytest.approx(5000, rel=0.06) and all(row["settled"] for row in rows)
    heading, *lines = (text.split() for text in output(line).splitlines())
    for words, row in zip(lines, rows, strict=True):
        assert list(map(float, words)) == pytest.approx([row[key] for key in heading], rel=1e-4)
    assert result(line)["rows"] == rows != result(line + " --seed 2")["rows"]


def test_load_warns_of_a_short_warm_up():
    line = "fabric load prototype --tiles 4 --rates 10"
    assert "raise --warm-up" in run(line).stderr
    assert "--warm-up" not in run(line + " --warm-up 10000").stderr


@pytest.mark.parametrize("line, cause", [
    ("show ring", "'ring' is unknown; use tree, "), ("show bad.toml", "bad.toml:2: buffer"),
    ("show tree --tiles 1", "--tiles 1: "), ("show tree --fabric-param arity=0", "arity"),
    ("show mesh --tiles 1e6 --fabric-param width=1", "rows"),
    ("load ideal --tiles 4 --rates 1", "no links"), ("load tree --rates 1", "--tiles"),
    ("load tree --tiles 4 --rates 1,,2", "--rates 1,,2: "), ("load tree --tiles 4 --rates 0", "--rates 0: "),
    ("load tree --tiles 4 --rates 1 --fanout 4", "--fanout 4: "),
    ("load tree --tiles 4 --rates 1e-6 --events 1e9", "end of model time")])
def test_refusals(line, cause):
    write("bad.toml", "[link] / buffer = 0")
    assert cause in refusal("fabric " + line)


def test_a_fabric_that_no_event_enters_gets_a_warning():
    line = "solve formula.cnf --fabric mesh --cycles 1"
    assert "fits one tile" in run(line).stderr
    assert run(line + " --tile-size 499").stderr == run(line + " --fabric-param local=routed").stderr == ""
