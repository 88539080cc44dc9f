"""Resuming after a kill, and from a checkpoint that its trace has left behind."""

import json
import shutil

import h5py
import pytest

from harness import contents, model_part, output, refusal, result, rows, run, running

ENDLESS = "solve petersen.col --colors 2 --tile-size 4"
KEEP = "--trace run/trace --record events --checkpoint run/checkpoint"


def mark_incomplete(trace):
    """As a kill leaves it."""
    with h5py.File(f"{trace}/manifest.h5", "r+") as manifest:
        manifest.attrs.modify("complete", 0)


def result_and_warnings(line, **options):
    done = run(line + " --json", **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), done.stderr


@pytest.mark.parametrize("killed", [False, True])
def test_an_old_checkpoint_does_not_cut_the_trace(killed):
    result(f"{ENDLESS} --cycles 5 {KEEP}")
    result("resume run/checkpoint --cycles 30 --checkpoint run/later" + " --checkpoint-every 10" * killed)
    if killed:
        mark_incomplete("run/trace")
    before = contents("run")
    message = refusal("resume run/checkpoint --cycles 30 --time-limit 0")
    assert "goes on to cycle 30" in message and "--trace NEW_DIR" in message
    assert contents("run") == before
    result("resume run/checkpoint --cycles 30 --trace new")
    assert result("resume run/later --cycles 40")["cycles"] == 40


def test_a_backup_warns_of_the_absolute_path_and_does_not_cut_the_trace():
    result(f"{ENDLESS} --cycles 5 {KEEP}")
    shutil.copytree("run/checkpoint", "backup/checkpoint")
    result("resume run/checkpoint --cycles 30")
    before = contents(".")
    done = run("resume backup/checkpoint --cycles 30")
    assert done.returncode == 1 and "first place" in done.stderr and "is not cut back" in done.stderr
    assert contents(".") == before


def test_one_commit_past_the_checkpoint_is_recorded_again_with_a_warning():
    result(f"{ENDLESS} --cycles 5 {KEEP}")
    result("resume run/checkpoint --cycles 30 --checkpoint lost")
    before = rows("run/trace", "events")
    mark_incomplete("run/trace")
    assert "from cycle 5 to 30" in result_and_warnings("resume run/checkpoint --cycles 30")[1]
    assert rows("run/trace", "events") == before
    assert result_and_warnings("resume run/checkpoint --cycles 40")[1] == ""


@pytest.mark.parametrize("ranks", [None, 2])
def test_the_trace_of_a_solved_run_is_left_as_it_is(ranks):
    result(f"solve formula.cnf --cycles 2 {KEEP}")
    solved = result("resume run/checkpoint --cycles 1e6")
    assert solved["status"] == "solved"
    before = contents("run/trace")
    # The first of these leaves a checkpoint in the middle of the trace's last part.
    for options in ("--time-limit 0", "--record events"):
        resumed, warnings = result_and_warnings(f"resume run/checkpoint {options}", ranks=ranks)
        assert "left as it is" in warnings and contents("run/trace") == before
    assert model_part(resumed) == model_part(solved)


def test_a_new_trace_at_the_limit_is_remembered():
    result(f"{ENDLESS} --cycles 5 {KEEP}")
    before = contents("run/trace")
    result("resume run/checkpoint --trace new")
    result("resume run/checkpoint --cycles 9")
    assert contents("run/trace") == before and result("trace summary new")["cycles"] == 9


def test_a_new_limit_and_trace_outlive_an_early_kill():
    result(f"{ENDLESS} --cycles 5 {KEEP} --checkpoint-every 1")
    with running("resume run/checkpoint --cycles 1e12 --checkpoint-every 1e11 --trace new"):
        pass
    assert result("resume run/checkpoint --time-limit 0")["cycles"] == 6
    result("resume run/checkpoint --cycles 20")
    # With the old interval, there would be a part for each cycle.
    summary = result("trace summary new")
    assert summary["cycles"] == 20 and summary["parts"] == 2


def test_a_kill_before_the_first_checkpoint_says_how_to_start_again():
    with running(f"{ENDLESS} {KEEP}"):
        pass
    assert "repeat its command with new or emptied" in refusal("resume run/checkpoint")
    assert "remove this folder and its trace" in refusal(f"{ENDLESS} {KEEP}")
    shutil.rmtree("run")
    output(f"{ENDLESS} {KEEP} --cycles 5")
