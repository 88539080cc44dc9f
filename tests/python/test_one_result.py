"""Python and the command line give one result, however a run is stepped, and resume each other."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import oscillon
from harness import model_part, output, result, rows, write
from scripting import words

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SAT = {"tile_size": 64, "keep_going": True}
COLORS = {"colors": 3, "tile_size": 4, "keep_going": True}
RUNS = {
    "sat": ("formula.cnf", {**SAT, "loss": 0.1, "jitter": 0.05, "param": "restart=300"}),
    "sat-quiet": ("formula.cnf", {**SAT, "fabric": "mesh", "link_interval": 7}),
    "sat-complete": ("hard.cnf", {}),
    "sat-chip": ("formula.cnf", SAT),
    "sat-spiking": ("formula.cnf", {"keep_going": True}),
    "sat-relaxation": ("formula.cnf", {"keep_going": True}),
    "coloring": ("petersen.col", {**COLORS, "delay": 0.3}),
    "coloring-quiet": ("petersen.col", {**COLORS, "coupling": 0.1}),
    "coloring-chip": ("petersen.col", COLORS),
    "tsp": ("cities.tsp", {}),
    "network": ("latch.toml", {"ticks": "poisson"}),
    "ising": ("small.qubo", {"param": "anneal=30", "maximize": True}),
}


def line_of(system):
    file, options = RUNS[system]
    return f"run {file} {words(options)}" if system == "network" else (
        f"solve {file} --system {system} {words(options)}")


def test_every_network_system_is_tried():
    assert oscillon.systems().keys() - RUNS.keys() == {"probsat", "walksat", "gsat", "anneal"}


@pytest.mark.parametrize("system", RUNS)
def test_a_system(system):
    output("generate sat --variables 60 --ratio 4.6 -o hard.cnf")
    file, options = RUNS[system]
    problem, options = oscillon.read(file), {**options, "system": system}
    expected = model_part(result(f"{line_of(system)} --cycles 100"))
    assert expected["cycles"] == 100
    assert model_part(oscillon.solve(problem, cycles=100, **options)) == expected
    assert model_part(oscillon.solve(file, cycles=100, **options)) == expected

    simulation = oscillon.Simulation(problem, **options)
    for cycle in range(100):
        assert simulation.cycle == cycle
        if cycle in (0, 33):
            simulation.checkpoint(f"python-{cycle}")
            simulation.result()
        simulation.run(1)
    assert model_part(simulation.result()) == expected
    for cycle in 0, 33:
        assert model_part(result(f"resume python-{cycle} --cycles 100")) == expected

    output(f"{line_of(system)} --cycles 40 --checkpoint program --exit-zero")
    assert model_part(oscillon.resume("program").run(60).result()) == expected
    assert model_part(oscillon.resume("program", cycles=100, engine="reference").run().result()) == expected


@pytest.mark.parametrize("file, options", [
    ("formula.cnf", {"system": "probsat"}),
    ("petersen.col", {"system": "anneal", "problem": "mis", "cycles": 9}),
    ("petersen.col", {"problem": "maxcut", "target": 12}),
    ("formula.cnf", {"engine": "reference", "seed": 2**64 - 1})])
def test_other_ways_to_solve(file, options):
    assert model_part(oscillon.solve(oscillon.read(file), **options)) == model_part(
        result(f"solve {file} {words(options)}"))


def test_the_realtime_engine_solves():
    assert oscillon.solve("petersen.col", colors=4, engine="realtime", period_ms=1)["status"] == "solved"


@given(st.lists(st.integers(0, 12), max_size=6), st.integers(0, 99), st.sampled_from(["sat", "sat-quiet"]),
       st.sampled_from(["ideal", "tree", "torus"]), st.integers(1, 2))
def test_any_steps_equal_one_run(steps, seed, system, fabric, threads):
    options = {**SAT, "system": system, "seed": seed, "fabric": fabric}
    simulation = oscillon.Simulation("formula.cnf", threads=threads, **options)
    for step in steps:
        simulation.run(step).result()
    whole = oscillon.solve("formula.cnf", cycles=sum(steps), **options)
    assert model_part(simulation.result()) == model_part(whole)
    assert simulation.cost == whole["cost"]
    assert simulation.values.tolist() == [int(literal > 0) for literal in whole["solution"]]


def test_a_solved_simulation_shows_its_solution_and_stays():
    solved = result("solve formula.cnf")
    simulation = oscillon.Simulation("formula.cnf").run(10**6).run(5)
    assert simulation.is_settled and simulation.cycle == int(solved["cycles"]) + 1 and simulation.cost == 0
    assert np.array_equal(simulation.values, np.array(solved["solution"]) > 0)
    assert model_part(simulation.result()) == model_part(solved)


def test_contents_stand_for_files():
    start = [-variable for variable in range(1, 51)]
    write("start.txt", " ".join(map(str, start)))
    write("fixed.txt", "60 -61")
    write("more.cnf", "p cnf 3 2 / 1 2 0 / -3 0")
    write("fabric.toml", 'topology = "mesh" / width = 2 / link = {latency_ns = 30}')
    line = "solve formula.cnf --fixed fixed.txt --add 5:more.cnf"
    nodes = result(f"{line} --cycles 0")["nodes"]
    placement, frequencies = np.arange(nodes) % 4, np.linspace(0.9, 1.1, nodes)
    np.savetxt("tiles.txt", placement, "%d")
    np.savetxt("chip.txt", frequencies)
    expected = result(f"{line} --init start.txt --fabric fabric.toml --fabric-param link.loss=0.01 "
                      "--placement tiles.txt --frequencies chip.txt --param skip=2 --cycles 30")
    simulation = oscillon.Simulation(
        oscillon.read("formula.cnf"), init=start, fixed=[60, -61], add={5: [[1, 2], [-3]]},
        fabric={"topology": "mesh", "width": np.int64(2), "link": {"latency_ns": 30}},
        fabric_param={"link": {"loss": 0.01}}, placement=placement, frequencies=frequencies,
        param={"skip": 2}, loss=None)
    simulation.run(3).checkpoint("saved")
    assert model_part(simulation.run(27).result()) == model_part(expected)
    assert model_part(result("resume saved --cycles 30")) == model_part(expected)
    oscillon.resume("saved", frequencies=frequencies)
    with pytest.raises(oscillon.UserError, match="--frequencies contradicts"):
        oscillon.resume("saved", frequencies=frequencies[::-1])


def test_a_machine_of_tiers_as_a_dictionary():
    tiers = [{"topology": "mesh", "width": 2, "height": 2}, {"topology": "bus", "count": 2}]
    write("two.toml", 'dead_tiles = [3] / [[tiers]] / topology = "mesh" / width = 2 / height = 2 / '
                      '[[tiers]] / topology = "bus" / count = 2')
    oscillon.Simulation("formula.cnf", fabric={"tiers": tiers, "dead_tiles": [3]}).run(4).checkpoint("saved")
    assert model_part(result("resume saved --cycles 9")) == model_part(
        result("solve formula.cnf --fabric two.toml --cycles 9"))


def test_a_stepped_trace_is_the_unbroken_one_whenever_it_is_read():
    options = {**SAT, "record": "events", "jitter": 0.1}
    output(f"solve formula.cnf {words(options)} --cycles 20 --trace whole --exit-zero")
    with oscillon.Simulation("formula.cnf", trace="stepped", **options) as simulation:
        so_far = simulation.run(7).result()
        assert oscillon.Trace("stepped").result == so_far
        simulation.run(1)
        assert not oscillon.Trace("stepped").complete
        files = sorted(Path("stepped").glob("*.h5"))
        for _ in range(5):
            simulation.run(1)
        assert sorted(Path("stepped").glob("*.h5")) == files
        simulation.checkpoint("saved")
    oscillon.resume("saved").run(7)
    assert oscillon.Trace("stepped").complete
    for table in "events", "values":
        assert rows("stepped", table) == rows("whole", table)


@pytest.mark.parametrize("line", ["solve formula.cnf", "run latch.toml", "solve small.qubo --maximize"])
def test_what_a_trace_and_a_compiled_file_hold_can_be_run(line):
    expected = model_part(result(f"{line} --cycles 20 --trace trace"))
    simulation = oscillon.Simulation("trace/network.h5", cycles=20)
    for problem in oscillon.Trace("trace").problem, oscillon.read("trace/network.h5"), "trace/network.h5":
        assert model_part(oscillon.solve(problem, cycles=20)) == expected
    simulation.run(5).checkpoint("saved")
    assert model_part(result("resume saved")) == expected


def test_the_output_file_is_the_result():
    assert oscillon.solve("formula.cnf", output="answer.json") == json.loads(Path("answer.json").read_text())
    with pytest.raises(oscillon.UserError, match="answer.json"):
        oscillon.solve("formula.cnf", output="answer.json")
