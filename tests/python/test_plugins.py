"""Users' rules as plug-ins, from Python and on the command line."""

import itertools
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import oscillon
from harness import PROGRAM, model_part, output, refusal, result, write
from oscillon import UserError
from scripting import told, words

EXAMPLE, FAULTY = (PROGRAM.parent / f"tests/python/lib{name}_plugin.so" for name in ("example", "faulty"))


@pytest.fixture(autouse=True)
def loaded():
    oscillon.load_rules(EXAMPLE)
    oscillon.load_rules(FAULTY)


@pytest.mark.parametrize("file, options", [
    ("petersen.col", {"system": "restless-colors", "colors": 3, "keep_going": True}),
    ("petersen.col", {"system": "restless-bits", "problem": "maxcut", "delay": 0.2}),
    ("small.qubo", {"system": "restless-bits", "param": "noise=0.1"})])
def test_python_the_program_and_the_reference_agree(file, options):
    options = {**options, "tile_size": 3}
    expected = model_part(result(f"solve {file} {words(options)} --cycles 90 --plugin {EXAMPLE}", ranks=2))
    assert expected["flips"] > 0
    assert model_part(oscillon.solve(file, cycles=90, engine="reference", **options)) == expected
    oscillon.Simulation(oscillon.read(file), **options).run(30).checkpoint("saved")
    assert "--plugin" in refusal("resume saved")
    assert model_part(result(f"resume saved --cycles 90 --plugin {EXAMPLE}")) == expected


@given(st.lists(st.integers(-4, 4), min_size=16, max_size=16), st.booleans())
def test_a_users_system_sees_what_is_to_be_minimised(entries, maximize):
    """Without noise it goes downhill, so it ends where no single flip gains."""
    qubo = oscillon.Qubo.from_matrix(np.reshape(entries, (4, 4)), maximize=maximize)
    pairs, weights = np.array(list(itertools.combinations(range(4), 2))), np.array(entries[:6], float)
    for problem in (qubo, oscillon.Quadratic("maxcut", 4, pairs, weights, True),
                    oscillon.Quadratic("mis", 4, pairs[weights > 0], -np.ones((weights > 0).sum()), True)):
        values = oscillon.Simulation(problem, system="restless-bits", param={"noise": 0}).run(30).values
        gains = [problem.objective(values ^ flip) - problem.objective(values)
                 for flip in np.eye(4, dtype=int)]
        assert max(gains) <= 0 if problem.is_maximized else min(gains) >= 0


def test_its_nodes_take_injections_but_not_on_a_latch():
    options = {"system": "restless-colors", "colors": 9, "keep_going": True}
    oscillon.Simulation("petersen.col", **options).run(30).checkpoint("saved")
    simulation = oscillon.resume("saved")
    before = simulation.values
    assert np.array_equal(simulation.run(3).values, before)
    simulation.inject(range(10), 1)
    assert not np.array_equal(simulation.run(2).values, before)
    with pytest.raises(UserError, match="has no input 29"):
        simulation.inject(0, 29)
    with pytest.raises(UserError, match="is a latch"):
        oscillon.Simulation("petersen.col", system="restless-bits", problem="mis").inject(0, 1)


def test_the_other_commands_take_it():
    assert "restless-bits: for a QUBO" in output(f"systems --plugin {EXAMPLE} --plugin {FAULTY}")
    shutil.copy(EXAMPLE, "mine.so")
    output("compile petersen.col --plugin mine.so --system restless-colors --colors 3 --tile-size 2 "
           "-o made.h5")
    digest = result("solve made.h5 --plugin mine.so --record events --trace trace")["digest"]
    assert result("replay trace --plugin mine.so --fabric mesh")
    write("study.toml", 'inputs = ["petersen.col"] / seeds = 1 / cycles = 999 / colors = 3 / '
                        'system = "restless-colors" / tile_size = 2 / plugin = "mine.so"')
    output("sweep study.toml -o results")
    assert digest in Path("results/results.csv").read_text()


@pytest.mark.parametrize("fault, message", [(1, "Vertex gave the value 99, but values run from 0 to 2"),
                                            (2, "Vertex emitted on output 7, but its node has 0"),
                                            (3, "Vertex threw an exception: no such cell")])
def test_a_rules_fault_is_an_exception_on_every_engine_and_rank(fault, message):
    options = {"system": "faulty", "colors": 3, "param": {"fault": fault}, "tile_size": 2}
    for host in {"threads": 2}, {"engine": "reference"}, {"engine": "realtime", "period_ms": 1}:
        with pytest.raises(UserError, match=message):
            oscillon.solve("petersen.col", **options, **host)
    assert told(f"""
        try:
            oscillon.solve("petersen.col", plugin="{FAULTY}", **{options})
        except oscillon.UserError as error:
            tell("{message}" in str(error))
    """, 2) == [True, True]


def test_what_is_no_plugin_is_refused():
    line = "solve formula.cnf --plugin"
    assert "cannot load it" in refusal(f"{line} rule/tug.cpp")
    assert "cannot load it" in refusal(f"{line} absent.so")
    assert "no plug-in of" in refusal(f"{line} {PROGRAM.parent}/tests/cli/libfaulty_host.so")
    stamp = oscillon._native.engine.KERNEL_STAMP.encode()
    Path("old.so").write_bytes(EXAMPLE.read_bytes().replace(stamp, stamp[::-1]))
    assert "compile it again" in refusal(f"{line} old.so")
    shutil.copy(EXAMPLE, "twin.so")
    assert "this name is taken" in refusal(f"{line} {EXAMPLE} --plugin twin.so")


def test_a_plugin_that_has_changed_does_not_pass_for_the_old():
    oscillon.load_rules(shutil.copy(FAULTY, "mine.so"))
    Path(shutil.copy2(EXAMPLE, "new.so")).replace("mine.so")
    with pytest.raises(UserError, match="has changed since"):
        oscillon.load_rules("mine.so")


def test_a_file_is_compiled_once_for_each_content_of_it_and_its_headers(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a cache"))
    # Unoptimised, it compiles sooner.
    write("quick", '#!/bin/sh / exec "${CXX:-c++}" "$@" -O0')
    Path("quick").chmod(0o755)
    monkeypatch.setenv("OSCILLON_CXX", "./quick")
    source = Path("rule/tug.cpp").read_text().replace("0.5", "SLIP")
    Path("my rule.cpp").write_text('#include "slip.hpp"\n' + source)
    write("slip.hpp", "#define SLIP 0.5")
    first = oscillon.load_rules("my rule.cpp")
    written = first.stat().st_mtime_ns
    assert oscillon.load_rules(Path("my rule.cpp")) == first and first.stat().st_mtime_ns == written
    earlier = oscillon.Simulation("formula.cnf", system="tug", tile_size=128)

    write("slip.hpp", "#define SLIP 0.25")
    assert oscillon.load_rules("my rule.cpp") != first
    assert oscillon.systems()["tug"]["param"] == {"slip": 0.25, "budget": 1}
    # The release's, from this file as a program.
    assert earlier.run().result()["digest"] == "c71808ba9b4409e2"


@pytest.mark.parametrize("text, message", [
    ("int main() { / return slip; }", "mine.cpp:2:.*slip"), ("int helper;", "undefined reference to .main"),
    ("int main() {}", "gave no system"), ("#include <absent.hpp>", "absent.hpp")])
def test_the_compilers_message_is_passed_on(text, message):
    with pytest.raises(UserError, match=message):
        oscillon.load_rules(write("mine.cpp", text))
