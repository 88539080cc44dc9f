"""A system that is added through the public headers, sound and with each mistake of faulty_system.cpp."""

import pytest

from harness import model_part, on_layout, output, refusal, result, write

TINY = "solve tiny.cnf --system walk --tile-size 2 --placement linear --cycles 100"
RANDOM = "solve random.cnf --system walk --tile-size 32"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # It has no solution, so every clause is violated in its turn.
    write("tiny.cnf", "p cnf 2 4 / 1 2 0 / 1 -2 0 / -1 2 0 / -1 -2 0")
    output("generate sat --variables 60 --ratio 2.5 -o random.cnf")


@pytest.mark.parametrize("options", ["", "--fabric ideal", "--delay 0.01 --fabric mesh"])
def test_rules_that_reply_and_sleep_give_one_result(options):
    first, *others = (model_part(on_layout(f"{RANDOM} --cycles 2000 {options}", layout))
                      for layout in ("reference", "1x1", "1x2"))
    assert first["status"] == "solved" and first["flips"] > 0 and others == [first, first]


def test_a_parameter_reaches_its_rule():
    line = f"{RANDOM} --cycles 9"
    assert result(line)["digest"] != result(line + " --param stride=77")["digest"]
    assert "whole number from 1 to 99" in refusal(f"{RANDOM} --param stride=1.5")


def test_the_wiring_sees_no_repeated_literals_or_tautologies():
    write("odd.cnf", "p cnf 3 3 / 1 1 2 0 / 2 -2 0 / -1 0")
    solved = result("solve odd.cnf --system walk --cycles 100")
    assert (solved["nodes"], solved["solution"][:2]) == (5, [-1, 2])


def test_checkpoints_and_sweeps_come_with_it():
    unbroken = result(TINY)
    output(TINY.replace("100", "30") + " --checkpoint saved --exit-zero")
    assert model_part(result("resume saved --cycles 100")) == model_part(unbroken)
    write("study.toml", 'inputs = ["tiny.cnf"] / seeds = 1 / cycles = 100 / [vary] / system = ["walk"] / '
                        'tile_size = [2] / placement = ["linear"]')
    output("sweep study.toml -o study")
    with open("study/results.csv") as table:
        assert unbroken["digest"] in table.read()


@pytest.mark.parametrize("fault, message", [
    ("taken", "system sat: this name is taken"),
    ("reserved", "system sat-mine: names that start with sat- are kept"),
    ("repeated", "system walk: this name is taken"),
    ("name", "the name 'My walk' must be"),
    ("no rules", "system walk: it has no rules"),
    ("no wire", "system walk: it has no wire function"),
    ("budget", "parameter budget: this name is taken"),
    ("default", "parameter stride: its default of 1.5 is not a whole number from 1 to 99"),
    ("undeclared", "system walk: a rule asks for the parameter 'strides'"),
    ("refusal", "system walk: this formula is too long for me"),
    ("no nodes", "the problem has 2 variables, but only 0 nodes were added"),
    ("clause first", "node 0 is one of the 2 variables, which come first, but its rule Walker has no"),
    ("variable last", "node 6 is not one of the 2 variables, which come first, but its rule Bit has a"),
    ("stranger", "Stranger is not among its rules"),
    ("huge", "a node of Walker has more than the limit"),
    ("source", "connect(99, 1, 0, 1): there is no node 99; 6 have been added"),
    ("target", "connect(0, 1, 99, 1): there is no node 99"),
    ("output", "connect(0, 3, 1, 1): node 0 (Bit) has no output 3; it has 2"),
    ("input", "connect(0, 1, 1, 0): node 1 (Bit) has no input 0"),
    ("twice", "output 1 of node 2 (Walker) is connected to node 0 (Bit) twice"),
    ("announcement", "the rule Bit emitted on output"),
    ("echo", "events seem to multiply without end"),
])
def test_a_mistake_is_named(fault, message, monkeypatch):
    monkeypatch.setenv("FAULT", fault)
    assert message in refusal(TINY)


@pytest.mark.parametrize("fault, options, ranks, message", [
    ("emission", "--engine reference", None, "the rule Walker emitted on output 1"),
    ("emission", "--threads 2", None, "but its node has 2"),
    ("emission", "", 2, "but its node has 2"),
    ("output", "", 2, "has no output 3"),
    ("taken", "", 2, "this name is taken"),
])
def test_a_mistake_ends_every_layout_with_one_message(fault, options, ranks, message, monkeypatch):
    monkeypatch.setenv("FAULT", fault)
    assert message in refusal(f"{TINY} {options}", ranks)


@pytest.mark.parametrize("fault, engine, message", [
    ("rule lost", "virtual", "rules have changed"),
    ("rule lost", "reference", "rules have changed"),
    ("rules swapped", "virtual", "rules have changed"),
    ("rules swapped", "reference", "rules have changed"),
])
def test_a_checkpoint_of_other_rules_is_refused(fault, engine, message, monkeypatch):
    output(TINY + " --checkpoint saved --exit-zero")
    monkeypatch.setenv("FAULT", fault)
    assert message in refusal(f"resume saved --cycles 200 --engine {engine}")
