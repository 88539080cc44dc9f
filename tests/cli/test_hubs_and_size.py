"""What a hub, a large network or an overloaded fabric costs, and what is said of it."""

import json
import os
import random
import signal
import subprocess
from pathlib import Path

import pytest

from checks import violated_clauses
from harness import (final_result, model_part, on_layout, output, peak_megabytes, refusal, result, rows,
                     run, running, write)

FLOOD = "--fabric-param multicast=flood --fabric-param link.rate_mhz=100"


def hub(clauses, signs=(1, -1)):
    """Variable 7 is in all of them."""
    chance = random.Random(1)
    variables = [variable for variable in range(1, clauses + 1) if variable != 7]
    lines = (" ".join(str(each * chance.choice(signs)) for each in [7, *chance.sample(variables, 2)])
             for _ in range(clauses))
    return write(f"hub-{clauses}.cnf", f"p cnf {clauses} {clauses} / " + " 0 / ".join(lines) + " 0")


def test_a_hub_on_the_chip_takes_no_more_memory_than_on_sat():
    name = hub(10_000)
    assert peak_megabytes(f"solve {name} --system sat-chip --cycles 1") < 20 + peak_megabytes(
        f"solve {name} --cycles 1") * 2


def test_a_hub_on_the_chip_takes_the_course_that_it_took_with_a_list_for_each_clause():
    """The digest and the flips are the first release's."""
    parsed = result(f"solve {hub(4000)} --system sat-chip --cycles 30")
    assert (parsed["digest"], parsed["flips"]) == ("b592b33262064ec4", 53)
    assert parsed["cost"] == violated_clauses("hub-4000.cnf", parsed["solution"])


def test_a_hub_on_the_chip_is_exact_on_every_layout_and_across_a_resume():
    line = f"solve {hub(3200)} --system sat-chip --delay 0.3 --loss 0.1"
    output(f"{line} --cycles 2 --checkpoint saved")
    wanted = model_part(result("resume saved --cycles 4"))
    for layout in ("reference", "2x1"):
        assert model_part(on_layout(line + " --cycles 4", layout)) == wanted


@pytest.mark.parametrize("is_compiled, system", [
    (False, "sat"), (True, "sat"), (False, "sat-relaxation --param mode=asynchronous")])
def test_a_hub_whose_events_would_not_fit_is_refused_by_name(is_compiled, system):
    name = hub(100_000)
    if is_compiled:
        output(f"compile {name} --placement linear -o hub.h5")
    message = refusal(f"solve {'hub.h5' if is_compiled else name} --system {system} --delay 100")
    assert "variable 7 is a hub, in 100000 clauses" in message and "sat-quiet" in message


def test_a_hub_of_one_sign_costs_nothing():
    done = run(f"solve {hub(100_000, signs=(1,))} --placement linear --cycles 1 --json")
    assert done.stderr == "" and json.loads(done.stdout)["events"]["sent"] < 2e6


def test_a_hub_gets_a_warning_up_front_and_ctrl_c_an_answer():
    with running(f"solve {hub(40_000)} --keep-going --placement linear") as process:
        before_the_run = Path("progress.log").read_text().split("\ncycle ")[0]
        assert "variable 7 is a hub, in 40000 clauses" in before_the_run
        process.send_signal(signal.SIGINT)
        assert final_result(process)["cycles"] >= 1
    assert "interrupted; stopping at the end of this cycle" in Path("progress.log").read_text()


def test_packets_are_written_as_a_cycle_goes():
    output("generate sat --variables 15000 --ratio 3 -o large.cnf")
    output("compile large.cnf --fabric mesh --tile-size 128 --placement random -o large.h5")
    line = "solve large.h5 --cycles 1 --threads 1 --trace {0} --record {0}"
    assert peak_megabytes(line.format("packets")) < peak_megabytes(line.format("events")) + 60
    assert result("trace summary packets")["packets"] > 2e6


@pytest.mark.parametrize("rate", ["", "--fabric-param link.rate_mhz=4000"])
def test_packets_that_are_written_in_pieces_are_those_of_every_layout(rate):
    output("generate sat --variables 1200 --ratio 3 -o some.cnf")
    line = "solve some.cnf --fabric mesh --tile-size 16 --placement random --cycles 1 --record packets"
    line += " " + rate
    layouts = ["reference", "1x1", "1x2", "2x1"]
    carried = {on_layout(f"{line} --trace {layout}", layout)["fabric"]["packets"] for layout in layouts}
    tables = {output(f"trace packets {layout}") for layout in layouts}
    assert len(tables) == 1 and tables.pop().count("\n") > carried.pop() > 100_000


@pytest.mark.parametrize("fabric", ["tree", "mesh --fabric-param dead_tile_share=0.2"])
def test_an_overloaded_flood_takes_memory_in_proportion_to_the_tiles(fabric):
    """A destination for each tile in each waiting packet would take a gigabyte."""
    line = f"fabric load {fabric} {FLOOD} --tiles 1024 --rates 5000 --events 40 --warm-up 40"
    assert peak_megabytes(line) < 200


def test_a_large_network_gets_a_summary_and_its_json_keeps_all():
    nodes = " / ".join(f"n{number} = {{ type = 'clock', frequency = {1 + (number == 500)} }}"
                       for number in range(1000))
    write("clocks.toml", "types.clock = { next = [[1]], emit = [[1]] } / [nodes] / " + nodes)
    text = output("run clocks.toml --cycles 10")
    assert text.count("\n") < 30 and "990 more nodes" in text and 'busiest node "n500" with 20' in text
    assert len(result("run clocks.toml --cycles 10")["emitted_by_port"]) == 1000


@pytest.mark.parametrize("copy", ["copy", "elsewhere/copy"])
def test_a_copy_of_a_checkpoint_leaves_the_original_its_trace(copy):
    line = "solve formula.cnf --keep-going --record events"
    output(f"{line} --cycles 9 --trace whole")
    output(f"{line} --cycles 3 --trace trace --checkpoint original")
    os.mkdir("elsewhere")
    subprocess.run(["cp", "-r", "original", copy], check=True)
    before = rows("trace", "events")
    for cycles in (6, 9):
        output(f"resume {copy} --cycles {cycles}")
    assert rows("trace", "events") == before
    output("resume original --cycles 9")
    assert rows("trace", "events") == rows(f"{copy}/trace", "events") == rows("whole", "events")


@pytest.mark.parametrize("commands", [
    "mv run moved; cd moved; cp -r original copy; cd ..; mv moved run",
    "mv run/original run/renamed; cp -a run/renamed run/copy; mv run/renamed run/original; mv run moved",
    "cp -r run/original run/copy; mv run/original run/inner; mv run moved; mv moved/inner moved/original"])
def test_so_does_a_copy_of_one_that_was_moved(commands):
    output("solve formula.cnf --keep-going --cycles 3 --trace run/trace --checkpoint run/original")
    subprocess.run(["sh", "-ec", f"sleep 0.02; {commands}; test -d moved || mv run moved"], check=True)
    assert "this is a copy of" in run("resume moved/copy --cycles 6").stderr
    output("resume moved/original --cycles 9")
    assert [result(f"trace summary moved/{name}")["cycles"] for name in ("trace", "copy/trace")] == [9, 6]
