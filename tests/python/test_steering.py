"""Poking, saving, interrupting and closing a Simulation."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import oscillon
from harness import contents, model_part, output, refusal, result
from oscillon import Simulation, UserError
from scripting import run

ENDLESS = {"keep_going": True}
COUNTER = {"counter": {"next": [[1, 2, 3], [2, 3, 1]], "emit": [[1, 2, 3], [0, 0, 0]]}}


def test_an_injected_event_comes_at_the_start_of_the_next_cycle():
    network = oscillon.TableNetwork.from_arrays(COUNTER, [0] * 3, frequencies=1, names=["c", "b", "a"])
    simulation = Simulation(network).run(1)
    simulation.inject(nodes=[0, 1], port=1)
    simulation.inject("b", 1)
    assert simulation.values.tolist() == [1, 1, 1] and simulation.cost is None
    assert simulation.run(1).values.tolist() == [2, 3, 1]


@pytest.mark.parametrize("file, options, ports", [
    ("formula.cnf", {"system": "sat"}, 3), ("formula.cnf", {"system": "sat-quiet"}, 2),
    ("formula.cnf", {"system": "sat-quiet", "loss": 0.1}, 2), ("petersen.col", {"colors": 3}, 3),
    ("formula.cnf", {"system": "sat-relaxation"}, 1),
    ("petersen.col", {"problem": "maxcut", "param": {"anneal": 4}}, 1)])
@given(st.lists(st.tuples(st.sets(st.integers(0, 9)), st.integers(0, 5), st.integers(0, 3)), max_size=8),
       st.sampled_from([1, 4]))
def test_injections_break_no_promise_of_the_rules(file, options, ports, pokes, tiles):
    results = []
    for host in {"engine": "reference"}, {"threads": 1}, {"threads": 2}:
        simulation = Simulation(file, **options, **host, **ENDLESS, tiles=tiles, quiet=True)
        for nodes, port, cycles in pokes:
            simulation.inject(nodes, 1 + port % ports)
            simulation.run(cycles)
        results.append(model_part(simulation.run(5).result()))
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("system", ["sat", "sat-quiet"])
def test_inputs_1_and_2_set_a_variable(system):
    simulation = Simulation(oscillon.Cnf.from_clauses([], 4), system=system, init=[1, -2, 3, -4], **ENDLESS)
    simulation.inject([0, 1], 1)
    simulation.inject([2, 3], 2)
    assert simulation.run(1).values.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("options, nodes, port, message", [
    ({}, [0], 4, "node 0 has no input 4"), ({}, [0], 0, "no input 0"), ({}, [0, -1], 3, "no node -1"),
    ({}, [10**6], 1, "no node 1000000"), ({}, [200], 1, "only the 100 variables"),
    ({}, ["x"], 1, "name or label"), ({}, np.ones(2, bool), 1, "turn a mask into ids"),
    ({"fixed": [2]}, [1], 1, "node 1 is fixed"), ({"system": "sat-chip"}, [0], 1, "take no events from")])
def test_an_injection_is_checked(options, nodes, port, message):
    simulation = Simulation(oscillon.read("formula.cnf"), **options)
    with pytest.raises(UserError, match=message):
        simulation.inject(nodes, port)
    assert simulation.run(2).result()["digest"] == oscillon.solve(
        oscillon.read("formula.cnf"), cycles=2, **options)["digest"]


def test_a_checkpoint_replaces_only_this_simulations_own():
    simulation, other = (Simulation("formula.cnf", **ENDLESS).run(3) for _ in range(2))
    simulation.checkpoint("saved")
    simulation.run(2).checkpoint(Path("saved").absolute())
    before = contents("saved")
    with pytest.raises(UserError, match="already holds a checkpoint"):
        other.checkpoint("saved")
    resumed = oscillon.resume("saved").run(4)
    resumed.result()
    assert contents("saved") == before
    resumed.checkpoint("saved")
    assert oscillon.resume("saved").cycle == 9
    with pytest.raises(UserError, match="already holds a checkpoint"):
        simulation.run(1).checkpoint("saved")
    with pytest.raises(UserError, match="rule"):
        simulation.checkpoint("rule")


def test_what_cannot_be_saved_is_refused_and_leaves_no_folder():
    simulation = Simulation("formula.cnf")
    simulation.inject(0, 3)
    with pytest.raises(UserError, match="would lose the events"):
        simulation.checkpoint("saved")
    with pytest.raises(UserError, match="has its answer"):
        simulation.run().checkpoint("saved")
    assert not Path("saved").exists()


def test_the_checkpoint_option_keeps_its_folder_until_the_close(monkeypatch):
    with Simulation("formula.cnf", checkpoint="kept", checkpoint_every=4, **ENDLESS) as simulation:
        simulation.run(3).run(3)
        assert oscillon.resume("kept").cycle == 4
        assert "kept" in refusal("resume kept --cycles 9")
        monkeypatch.chdir("rule")
    assert oscillon.resume("../kept", checkpoint="../kept").run(1).cycle == 7
    assert oscillon.resume("../kept").cycle == 7
    with pytest.raises(UserError, match="closed"):
        simulation.run(1)


def test_a_given_limit_holds_and_a_stored_one_is_the_default():
    simulation = Simulation("formula.cnf", cycles=10, **ENDLESS)
    simulation.run(4).checkpoint("saved")
    assert simulation.run(100).cycle == 10 == oscillon.resume("saved").run().cycle
    oscillon.resume("saved").run(20).checkpoint("later")
    assert result("resume later")["cycles"] == 24


def test_the_time_limit_is_for_each_call_and_the_time_between_is_not_counted():
    simulation = Simulation("formula.cnf", time_limit=0.1, **ENDLESS)
    first = simulation.run().cycle
    time.sleep(0.5)
    assert simulation.run().cycle > first > 0
    seconds = simulation.result()["seconds"]
    assert sum(seconds[key] for key in ("compute", "exchange", "judge", "wait")) < seconds["run"] + 0.4


@pytest.mark.parametrize("options", [{"system": "probsat"}, {"engine": "realtime"}])
def test_what_cannot_be_stepped_says_so(options):
    with pytest.raises(UserError, match="cannot be stepped.*use solve"):
        Simulation("formula.cnf", **options)


def interrupt_soon(cycle, _):
    """For `progress`. The timer's thread runs only if the lock is released."""
    if cycle == 0:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()


def test_ctrl_c_stops_at_the_end_of_a_cycle():
    simulation = Simulation("formula.cnf", progress=interrupt_soon, **ENDLESS)
    with pytest.raises(KeyboardInterrupt):
        simulation.run()
    assert model_part(simulation.run(3).result()) == model_part(
        result(f"solve formula.cnf --keep-going --cycles {simulation.cycle}"))


def test_an_interrupted_solve_leaves_its_result_and_its_files():
    with pytest.raises(KeyboardInterrupt) as stop:
        oscillon.solve("formula.cnf", trace="trace", checkpoint="saved", progress=interrupt_soon, **ENDLESS)
    assert oscillon.Trace("trace").result == stop.value.result
    assert oscillon.resume("saved").cycle == stop.value.result["cycles"]


def test_progress_is_shown_and_may_not_touch_the_run(capsys):
    oscillon.solve("formula.cnf", progress=True)
    assert "cycle 0, " in capsys.readouterr().err
    simulation = Simulation("formula.cnf", progress=lambda cycle, _: cycle != 0 or simulation.values)
    with pytest.raises(UserError, match="busy"):
        simulation.run(5)
    assert simulation.cycle == 1


def test_simulations_run_side_by_side_in_threads():
    def digest(seed):
        return oscillon.solve("formula.cnf", seed=seed, cycles=300, trace=f"t{seed}", **ENDLESS)["digest"]

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(digest, range(3))) == [
            result(f"solve formula.cnf --seed {seed} --cycles 300 --keep-going")["digest"]
            for seed in range(3)]


def test_the_end_of_a_script_finishes_its_trace():
    done = run('kept = oscillon.Simulation("formula.cnf", trace="trace").run(3)')
    assert (done.returncode, done.stderr) == (0, "")
    assert oscillon.Trace("trace").result["cycles"] == 3


def test_reading_a_trace_loads_no_engine():
    output("solve formula.cnf --trace trace --exit-zero")
    done = run('import sys; oscillon.Trace("trace").problem; sys.exit("_oscillon.engine" in sys.modules)')
    assert done.returncode == 0, done.stderr
