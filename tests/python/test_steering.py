"""Poking, saving, interrupting and closing a Simulation."""

import os
import shutil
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


def test_a_fork_leaves_the_trace_of_the_run_that_went_on():
    with Simulation("formula.cnf", trace="trace", **ENDLESS) as simulation:
        simulation.run(3).checkpoint("saved")
        with pytest.warns(UserWarning, match="records none"):
            early = oscillon.resume("saved")
        went_on = simulation.run(4).result()
    before = contents("trace")
    with pytest.warns(UserWarning, match="records none"):
        late = oscillon.resume("saved")
    assert early.run(4).result()["digest"] == late.run(4).result()["digest"] == went_on["digest"]
    assert contents("trace") == before


def test_a_trace_goes_on_only_with_the_injections_that_it_had():
    run("""
        simulation = oscillon.Simulation("formula.cnf", trace="trace", keep_going=True)
        simulation.run(3).checkpoint("before")
        simulation.inject(range(50), 3)
        simulation.run(5).checkpoint("after")
        os._exit(0)
    """)
    assert "belongs to another run" in refusal("resume before --cycles 20")
    assert result("resume after --cycles 20") == oscillon.Trace("trace").result


def test_it_can_be_saved_once_the_folder_that_it_came_from_is_gone():
    Simulation("formula.cnf", **ENDLESS).run(3).checkpoint("saved")
    simulation = oscillon.resume("saved").run(2)
    shutil.rmtree("saved")
    simulation.checkpoint("saved")
    assert model_part(result("resume saved --cycles 9")) == model_part(simulation.run(4).result())


def test_a_checkpoint_that_fails_withholds_no_answer():
    simulation = Simulation("formula.cnf", checkpoint="kept", checkpoint_every=4, **ENDLESS).run(3)
    Path("kept/checkpoint/in the way").mkdir(parents=True)
    with pytest.raises(UserError, match="kept"):
        simulation.run(5)
    with pytest.raises(UserError, match="kept") as late:
        simulation.result()
    assert (simulation.cycle, simulation.cost) == (4, late.value.result["cost"])
    shutil.rmtree("kept/checkpoint")


def test_folders_that_were_removed_are_left_to_the_next_run():
    old = Simulation("formula.cnf", checkpoint="kept", trace="trace", **ENDLESS).run(3)
    old.result()
    for folder in "kept", "trace":
        shutil.rmtree(folder)
    oscillon.solve("small.qubo", cycles=9, checkpoint="kept", trace="trace")
    before = contents("kept"), contents("trace")
    with pytest.warns(UserWarning, match="moved or removed"):
        assert old.run(2).result()["cycles"] == 5
    old.close()
    assert (contents("kept"), contents("trace")) == before


@pytest.mark.parametrize("standing", [None, "saved"])
def test_a_checkpoint_holds_the_injections_that_wait(standing):
    with Simulation("formula.cnf", checkpoint=standing, trace="trace", **ENDLESS) as simulation:
        simulation.run(3).checkpoint("saved")
        simulation.inject(range(50), 3)
        simulation.checkpoint("saved")
    unbroken = Simulation("formula.cnf", **ENDLESS).run(3)
    unbroken.inject(range(50), 3)
    resumed = result("resume saved --cycles 9", ranks=2)
    assert model_part(resumed) == model_part(unbroken.run(6).result())
    assert oscillon.Trace("trace").result == resumed


@pytest.mark.parametrize("file, options", [
    ("formula.cnf", {}), ("formula.cnf", {"target": 5}), ("formula.cnf", {"target": 400}),
    ("petersen.col", {"colors": 3, "system": "coloring-chip"}), ("cities.tsp", {"param": {"tours": 3}}),
    ("petersen.col", {"problem": "mis", "target": 4}),
    (oscillon.Cnf.from_clauses([[1, 2], [1, -2], [-1, 2], [-1, -2]]), {"system": "sat-complete"})])
def test_a_settled_run_is_saved_with_its_answer(file, options):
    simulation = Simulation(file, **options).run()
    simulation.checkpoint("saved")
    resumed = oscillon.resume("saved")
    assert resumed.is_settled and resumed.cost == simulation.cost
    assert model_part(result("resume saved", ranks=2)) == model_part(simulation.result())


def test_a_settled_run_takes_no_events():
    simulation = Simulation(oscillon.Cnf.from_clauses([[1, -2], [2, 3]]), seed=7, loss=0.1).run(100)
    with pytest.warns(UserWarning, match="has its answer"):
        simulation.inject(nodes=[0, 1], port=1)
    assert simulation.run(5).result()["status"] == "solved"


@pytest.mark.parametrize("labels, nodes", [((3, 1, 0, 2), [3]), ("wxyz", [0]), ("wxyz", "w"),
                                           ([(2, 2), (0, 1), (0, 2), (0, 3)], (2, 2))])
def test_labels_name_the_nodes(labels, nodes):
    qubo = oscillon.Qubo.from_matrix(np.eye(4), labels)
    with Simulation(qubo, trace="trace", record_nodes=[labels[0]]) as simulation:
        simulation.inject(nodes, 1)
    with Simulation(oscillon.Qubo.from_matrix(np.eye(4)), trace="by id") as simulation:
        simulation.inject(0, 1)
    trace = oscillon.Trace("trace")
    assert trace.options["injections"] == oscillon.Trace("by id").options["injections"] != 0
    assert trace.recorded_nodes.tolist() == trace.node_ids(str(labels[0])).tolist() == [0]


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


def test_the_end_of_a_script_stops_a_background_thread_in_order():
    done = run("""
        import threading
        has_begun = threading.Event()
        simulation = oscillon.Simulation("formula.cnf", trace="trace", keep_going=True,
                                         progress=lambda cycle, _: cycle is None or has_begun.set())
        threading.Thread(target=simulation.run, daemon=True).start()
        has_begun.wait()
    """)
    assert (done.returncode, done.stderr) == (0, "") and oscillon.Trace("trace").complete


def test_reading_a_trace_loads_no_engine():
    output("solve formula.cnf --trace trace --exit-zero")
    done = run('import sys; oscillon.Trace("trace").problem; sys.exit("_oscillon.engine" in sys.modules)')
    assert done.returncode == 0, done.stderr
