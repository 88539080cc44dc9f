"""One script on several ranks."""

import importlib.util
import re

import pytest

import oscillon
from harness import model_part, result
from scripting import run, told

needs_mpi4py = pytest.mark.skipif(not importlib.util.find_spec("mpi4py"), reason="mpi4py is not installed")
OPTIONS = "tile_size=64, keep_going=True"
LINE = "solve formula.cnf --tile-size 64 --keep-going"


def test_all_ranks_get_the_result_of_one():
    first, second = told(f"""
        formula = oscillon.read("formula.cnf")
        one, other = (oscillon.Simulation(formula, seed=seed, trace=f"trace-{{seed}}", {OPTIONS})
                      for seed in (1, 2))
        for _ in range(10):
            one.run(1), other.run(2)
        other.inject([3, 4], 3)
        one.checkpoint("saved")
        alone = one.values.tolist() if RANK == 1 else one.cost
        try:
            oscillon.solve(formula, system="none")
        except oscillon.UserError as error:
            message = str(error)
        tell([one.run(10).result(), other.run(5).result(), oscillon.solve(formula, system="gsat", cycles=9),
              message, alone])
    """, 2)
    assert first[:4] == second[:4] and first[0]["ranks"] == 2 and "no such system" in first[3]
    assert model_part(first[0]) == model_part(result(f"{LINE} --cycles 20"))
    resumed = oscillon.resume("saved", trace="fresh")
    assert (resumed.cost, resumed.values.tolist()) == (first[4], second[4])
    poked = oscillon.Simulation("formula.cnf", seed=2, tile_size=64, keep_going=True).run(20)
    poked.inject([3, 4], 3)
    assert model_part(poked.run(5).result()) == model_part(first[1])
    assert oscillon.Trace("trace-2").complete


@needs_mpi4py
@pytest.mark.parametrize("before, after", [("", ""), ("oscillon.solve('formula.cnf')", ""),
                                           ("", "MPI.Finalize()")])
def test_beside_mpi4py(before, after):
    for digests in told(f"""
        {before}
        from mpi4py import MPI
        world = MPI.COMM_WORLD
        waiting = world.irecv()
        digest = oscillon.solve("formula.cnf", cycles=20, {OPTIONS})["digest"]
        world.send(digest, 1 - world.rank)
        tell([digest, waiting.wait()])
        {after}
    """, 2):
        assert digests == [result(f"{LINE} --cycles 20")["digest"]] * 2


def test_ranks_that_differ_are_refused_unless_they_run_alone():
    for rank, (messages, alone) in enumerate(told("""
        messages = []
        for problem, seed in ("formula.cnf", RANK), (oscillon.Cnf.from_clauses([[1 + RANK]]), 1):
            try:
                oscillon.solve(problem, seed=seed)
            except oscillon.UserError as error:
                messages.append(str(error))
        tell([messages, oscillon.solve("formula.cnf", seed=RANK, no_mpi=True)])
    """, 2)):
        assert ["no_mpi=True" in message for message in messages] == [True, True]
        assert (alone["ranks"], alone["seed"]) == (1, rank)


@pytest.mark.parametrize("ending", ["raise RuntimeError('mine')", "raise SystemExit"])
def test_a_rank_that_ends_leaves_none_waiting(ending):
    done = run(f"""
        simulation = oscillon.Simulation("formula.cnf", {OPTIONS})
        if RANK == 1:
            {ending}
        simulation.run(5)
    """, 2)
    assert done.returncode != 0 and "another rank has ended" in done.stderr


@pytest.mark.parametrize("start", [pytest.param("from mpi4py import MPI", marks=needs_mpi4py),
                                   "import time; time.sleep(RANK * 100)"])
def test_a_rank_that_never_comes_is_not_awaited_for_ever(start, monkeypatch):
    monkeypatch.setenv("OSCILLON_JOIN_SECONDS", "1")
    done = run(f"""
        {start}
        if RANK == 0:
            oscillon.solve("formula.cnf")
    """, 2)
    assert done.returncode != 0 and re.search("the other ranks have not .* in time", done.stderr)


def test_ctrl_c_on_one_rank_stops_all_in_one_cycle():
    first, second = told(f"""
        import signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        simulation = oscillon.Simulation("formula.cnf", quiet=True, {OPTIONS})
        try:
            if RANK == 1:
                threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
            simulation.run()
        except KeyboardInterrupt:
            tell(simulation.run(1).cycle)
    """, 2)
    assert first == second > 0
