"""The colouring network whose vertices sleep."""

import pytest

from checks import violated_edges
from harness import model_part, on_layout, output, refusal, result, run, write

LINE = "solve graph.col --colors 4 --system coloring-quiet --tile-size 64"


@pytest.fixture(autouse=True)
def graph_beyond_the_papers_rule(scratch):
    output("generate graph --vertices 400 --degree 6.5 -o graph.col")


@pytest.mark.parametrize("options", [
    "", "--fabric ideal", "--fabric torus --fabric-param link.latency_ns=100", "--delay 1.5", "--loss 0.3",
    "--ticks poisson --delay 0.1 --loss 0.1", "--fabric bus --fabric-param link.loss=0.05",
    "--fabric mesh --fabric-param link.rate_mhz=400 --fabric-param when_full=drop"])
def test_it_solves_whatever_happens_to_its_events(options):
    parsed = result(f"{LINE} --cycles 20000 {options}")
    assert parsed["status"] == "solved" and violated_edges("graph.col", parsed["solution"], 4) == 0


def test_it_solves_in_real_time():
    parsed = result("solve petersen.col --colors 3 --system coloring-quiet --engine realtime --period-ms 2")
    assert violated_edges("petersen.col", parsed["solution"], 3) == 0


def test_a_solved_network_falls_silent():
    early, late = (result(f"{LINE} --keep-going --cycles {cycles}") for cycles in (3000, 6000))
    assert early["cost"] == 0 and early["events"] == late["events"]
    assert early["events"]["emitted"] == early["flips"]


@pytest.mark.parametrize("noise", ["", "--delay 0.7 --loss 0.1"])
def test_every_layout_and_a_resume_give_one_result(noise):
    whole = on_layout(f"{LINE} {noise} --cycles 30", "reference")
    on_layout(f"{LINE} {noise} --cycles 11 --checkpoint saved", "2x1")
    assert model_part(on_layout("resume saved --cycles 30", "1x3")) == model_part(whole)


def test_the_papers_rule_points_to_it_once_it_stalls():
    stalled = run("solve graph.col --colors 4 --cycles 2000")
    assert stalled.stderr.count("--system coloring-quiet") == 1
    assert run("solve graph.col --colors 7").stderr == ""


def test_it_takes_as_many_colours_and_neighbours_as_its_ports_allow():
    def star(leaves):
        edges = " / ".join(f"e 1 {leaf + 2}" for leaf in range(leaves))
        return write("star.col", f"p edge {leaves + 1} {leaves} / {edges}")

    write("same.txt", " ".join(["65535"] * 4))
    parsed = result(f"solve {star(3)} --colors 65535 --system coloring-quiet --init same.txt")
    assert violated_edges("star.col", parsed["solution"], 65535) == 0
    line = f"compile {star(4097)} --colors 32768 --system coloring-quiet -o star.h5"
    assert "at most 4096 neighbours" in refusal(line)
