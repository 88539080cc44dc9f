"""The benchmark scripts run to their last table. No test here looks at a time."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

BENCH = Path(__file__).resolve().parents[2] / "bench"
BUILD = os.environ.get("OSCILLON_BUILD", BENCH.parent / "build")


@pytest.mark.parametrize("script, last_row", [
    ("speed.py", "| 5,200 nodes |"),
    ("scale.py", "| Memory to compile, B |"),
    ("traces.py", "| `trace values`, cycle 19 |"),
    ("solve_statistics.py", ("| asynchronous, 0.2 |", "| `gsat` |")),
    ("quiet.py", "| Late answers, scrambled count |"),
    ("tsp.py", "| Spoilt by delay, 8 random cities"),
    ("complete.py", "| Ratio 6"),
    ("realtime.py", "| Clean endings on an actor's error | 2 of 2 |"),
    ("cost_model.py", "| 10^9 | 4,096 |"),
])
def test_quick_mode(script, last_row):
    done = subprocess.run([sys.executable, "-B", BENCH / script, "--quick", "--build", BUILD],
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.strip().splitlines()[-1].startswith(last_row)


@pytest.mark.parametrize("text, colors, right, wrong", [
    ("p cnf 2 2\n1\n-2 0 2 0\n%\n0\n", None, [1, 2], [[-1, 2], [1], [1, -1, 2]]),
    ("c a path\np edge 3 2\ne 1 2\ne 2 3\n", 2, [1, 2, 1], [[1, 2, 2], [1, 2, 3], [1, 2]]),
])
def test_the_checker_refuses_wrong_answers(tmp_path, monkeypatch, text, colors, right, wrong):
    monkeypatch.syspath_prepend(BENCH)
    answers = importlib.import_module("answers")
    (problem := tmp_path / "problem").write_text(text)
    claim = {"status": "solved", "cost": 0, "seed": 1}
    answers.check_answer(problem, {**claim, "solution": right}, colors)
    for solution in wrong:
        with pytest.raises(answers.Failure):
            answers.check_answer(problem, {**claim, "solution": solution}, colors)
