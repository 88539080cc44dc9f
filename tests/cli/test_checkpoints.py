"""Stopping and resuming, and checkpoints that cannot be resumed."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness import PROGRAM, ROOT, contents, model_part, on_layout, output, refusal, result, rows, run

SOLVE = "solve formula.cnf --tile-size 32 --delay 1.5"
KEEP = "--trace run/trace --record events --checkpoint run/checkpoint"


def assert_same_trace(left, right):
    for table in ("values", "events"):
        assert rows(left, table) == rows(right, table) != []


@pytest.mark.parametrize("line", [
    "solve formula.cnf --tile-size 32 --param restart=60",
    SOLVE + " --loss 0.1 --ticks poisson --fabric boards.toml",
    "solve petersen.col --colors 2 --tile-size 2 --delay 0.7",
    "run latch.toml --tile-size 1 --ticks poisson --delay 3"])
def test_a_run_resumed_on_other_layouts_equals_the_unbroken_one(line):
    unbroken = result(f"{line} --cycles 30 --trace unbroken --record events")
    on_layout(f"{line} --cycles 0 {KEEP} --checkpoint-every 4", "1x1")
    for cycles, layout in ((7, "3x1"), (8, "reference"), (17, "2x2"), (30, "1x2")):
        resumed = on_layout(f"resume run/checkpoint --cycles {cycles}", layout)
    assert model_part(resumed) == model_part(unbroken)
    assert_same_trace("run/trace", "unbroken")
    summary = result("trace summary run/trace --verify")
    assert summary["complete"] and summary["result"] == resumed and summary["options"]["cycles"] == 30
    assert sorted(path.name for path in Path("run/checkpoint").iterdir()) == [
        "checkpoint", "cycle-30-rank-0.state", "network.h5"]


def test_a_checkpoint_needs_no_source_and_resumes_to_the_solution():
    line = "solve formula.cnf --tile-size 100"
    unbroken = result(line)
    assert result(line + " --time-limit 0 --checkpoint checkpoint")["status"] == "unknown"
    Path("formula.cnf").unlink()
    assert model_part(result("resume checkpoint")) == model_part(unbroken)
    assert run("resume checkpoint").returncode == 10


def test_a_recording_that_starts_after_the_resume():
    line = f"{SOLVE} --record-from 8 --record-to 15 --record-nodes 0-199"
    result(f"{line} --cycles 20 --trace unbroken --record events")
    result(f"{line} --cycles 5 {KEEP}")
    result("resume run/checkpoint --cycles 20")
    assert_same_trace("run/trace", "unbroken")


def test_a_copied_run_goes_on_with_its_own_trace():
    result(f"{SOLVE} --cycles 5 {KEEP}")
    shutil.copytree("run", "copy")
    before = contents("run")
    result("resume copy/checkpoint --cycles 10")
    assert contents("run") == before and result("trace summary copy/trace")["cycles"] == 10


def test_resuming_into_new_folders_leaves_the_old_ones():
    result(f"{SOLVE} --cycles 12 --trace unbroken")
    result(f"{SOLVE} --cycles 5 {KEEP}")
    before = contents("run")
    result("resume run/checkpoint --cycles 9 --checkpoint new/checkpoint --trace new/trace")
    result("resume new/checkpoint --cycles 12")
    assert contents("run") == before
    assert rows("new/trace", "values") == rows("unbroken", "values", "--from 5")


def test_a_moved_trace_must_be_named():
    result(f"{SOLVE} --cycles 5 {KEEP}")
    shutil.move("run/trace", "moved")
    assert "trace is missing" in refusal("resume run/checkpoint --cycles 9")
    result("resume run/checkpoint --cycles 9 --trace moved")
    assert result("trace summary moved")["cycles"] == 9


def test_the_same_options_may_be_repeated_and_the_limit_is_kept():
    stopped = result(f"{SOLVE} --cycles 5 {KEEP}")
    line = f"resume run/checkpoint --tile-size 32 --delay 1.5 --param skip=3 {KEEP}"
    assert "already at its limit" in run(line).stderr
    assert model_part(result(line)) == model_part(stopped)


@pytest.mark.parametrize("line, cause", [
    ("resume run/checkpoint --seed 2", "--seed contradicts"),
    ("resume run/checkpoint --delay 0", "--delay contradicts"),
    ("resume run/checkpoint --keep-going", "--keep-going contradicts"),
    ("resume run/checkpoint --param skip=2", "--param contradicts"),
    ("resume run/checkpoint --record values", "contradicts this trace"),
    ("resume run/checkpoint --cycles 4", "is before this checkpoint"),
    ("resume run/checkpoint --trace other", "belongs to another run"),
    ("resume run/checkpoint --checkpoint other", "already exists"),
    (SOLVE + " --checkpoint run/checkpoint", "oscillon resume"),
])
def test_a_contradiction_changes_nothing(line, cause):
    result(f"{SOLVE} --cycles 5 {KEEP}")
    result(f"{SOLVE} --cycles 5 --seed 2 --trace other --record events")
    before = contents(".")
    assert cause in refusal(line)
    assert contents(".") == before


def change_byte(position, value=None):
    def change(path):
        data = bytearray(path.read_bytes())
        data[position] = data[position] ^ 1 if value is None else value
        path.write_bytes(data)
    return change


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-1])


def swap_network(path):
    path.unlink()
    output(f"compile formula.cnf --tile-size 32 --placement linear -o {path}")


@pytest.mark.parametrize("name, harm, cause, ranks", [
    ("checkpoint/checkpoint", change_byte(0), "damaged", None),
    ("checkpoint/checkpoint", change_byte(16, 3), "newer", 2),
    ("checkpoint/checkpoint", change_byte(16, 1), "checksum", None),
    ("checkpoint/checkpoint", change_byte(31, 127), "damaged", None),
    ("checkpoint/checkpoint", change_byte(-1), "checksum", 2),
    ("checkpoint/checkpoint", cut_short, "cut short", None),
    ("checkpoint/cycle-5-rank-1.state", change_byte(-1), "checksum", 3),
    ("checkpoint/cycle-5-rank-1.state", cut_short, "cut short", None),
    ("checkpoint/cycle-5-rank-1.state", Path.unlink, "No such file", 2),
    ("checkpoint/network.h5", Path.unlink, "No such file", None),
    ("checkpoint/network.h5", swap_network, "not the network", None),
    ("trace/events-000000000000-0001.h5", Path.unlink, "missing", 2),
])
def test_damage_is_named_and_nothing_is_changed(name, harm, cause, ranks):
    result(f"{SOLVE} --cycles 5 {KEEP}", ranks=2)
    harm(Path("run", name))
    before = contents("run")
    message = refusal("resume run/checkpoint --cycles 10", ranks)
    assert name in message and cause in message
    assert contents("run") == before


@pytest.mark.parametrize("folders", ["--checkpoint new", "--trace new"])
def test_damage_is_found_before_new_folders_are_made(folders):
    result(f"{SOLVE} --cycles 5 {KEEP}")
    change_byte(-1)(Path("run/checkpoint/cycle-5-rank-0.state"))
    assert "checksum" in refusal(f"resume run/checkpoint --cycles 10 {folders}")
    assert not Path("new").exists()


def test_only_our_own_leftovers_are_removed():
    result(f"{SOLVE} --cycles 5 {KEEP}")
    users = {"paper.draft", "paper.0123abcd.draft", "checkpoint.draft", "cycle-notes.state"}
    for name in users | {"checkpoint.0123abcd.draft", "cycle-7-rank-1.state.0123abcd.draft"}:
        Path("run/checkpoint", name).touch()
    result("resume run/checkpoint --cycles 10")
    assert {path.name for path in Path("run/checkpoint").iterdir()} == users | {
        "checkpoint", "cycle-10-rank-0.state", "network.h5"}


def test_a_few_kills():
    done = subprocess.run([sys.executable, ROOT / "scripts/kill_and_resume.py", "--kills", "3", "--oscillon",
                           PROGRAM], capture_output=True, text=True)
    assert done.returncode == 0 and "3 kills: every trace opened" in done.stdout, done.stderr
