"""The benchmark scripts run to their last table. No test here looks at a time."""

import importlib
import math
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

BENCH = Path(__file__).resolve().parents[2] / "bench"
BUILD = os.environ.get("OSCILLON_BUILD", BENCH.parent / "build")


@pytest.mark.parametrize("command, last_row", [
    ("speed.py", "| 5,200 nodes |"),
    ("python_engine.py", "| 900 table nodes on a torus, from arrays to a `Simulation`, placed by `quick`"),
    ("oscillators.py", "| `sat-quiet`, `--coupling 0.05` |"),
    ("baselines.py", "| `gsat` |"),
    ("fabrics.py", "| bus |"),
    ("fabric_study.py", "| coloring, "),
    ("machine_study.py", "| `transpose` |"),
    ("scale.py", "| Memory to compile, B |"),
    ("reading.py", "| Placement |"),
    ("traces.py", "| `trace values`, cycle 19 |"),
    pytest.param("viewer.py", "| `violations` over", marks=pytest.mark.skipif(
        not shutil.which("chromedriver"), reason="chromium and chromedriver must be on PATH")),
    ("solve_statistics.py", ("| asynchronous, 0.2 |", "| `gsat` |")),
    ("quiet.py", "| Late answers, scrambled count |"),
    ("coloring.py", "| `--loss 0.3` |"),
    ("optimisation.py", "| `--loss 0.3` |"),
    ("tsp.py", "| Spoilt by delay, 8 random cities"),
    ("complete.py", "| Ratio 6"),
    ("additions.py", "| 5 colours"),
    ("realtime.py", "| Clean endings on an actor's error | 2 of 2 |"),
    ("cluster.py --only messages parallel", "| The formula on two threads, against one |"),
])
def test_quick_mode(command, last_row):
    script, *options = command.split()
    done = subprocess.run([sys.executable, "-B", BENCH / script, *options, "--quick", "--build", BUILD],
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


def reproduce(*words):
    return subprocess.run([sys.executable, "-B", BENCH / "reproduce.py", "--build", BUILD, *words],
                          capture_output=True, text=True)


def test_reproduce_makes_the_plots_of_the_docs_and_goes_on_from_its_cache(tmp_path):
    done = reproduce("--quick", "--tiny", "-o", tmp_path)
    assert done.returncode == 0, done.stderr
    results = (tmp_path / "results.md").read_text()
    plots = set(re.findall(r"[\w-]+\.png", results))
    assert plots == set(re.findall(r"[\w-]+\.png", (BENCH.parent / "docs/papers.md").read_text()))
    assert all((tmp_path / name).read_bytes().startswith(b"\x89PNG") for name in plots)
    assert "| 15, 7, 30 | 225 | 1,499 (1,499) |" in results

    cache = tmp_path / "cache/results.jsonl"
    with cache.open("a") as file:
        file.write('\n["cut sho')
    again = reproduce("--quick", "--tiny", "-o", tmp_path, "--only", "loihi")
    assert " 0 results were not in the cache" in again.stdout
    assert (tmp_path / "results-loihi.md").read_text() in results
    assert (tmp_path / "results.md").read_text() == results


def test_reproduce_refuses_a_folder_without_the_data(tmp_path):
    done = reproduce("--data", tmp_path, "-o", tmp_path / "out")
    assert done.returncode == 1 and "has no satlib/" in done.stderr
    assert not (tmp_path / "out").exists()


def test_unsolved_runs_rank_last_however_few_their_flips(monkeypatch):
    monkeypatch.syspath_prepend(BENCH)
    runs = importlib.import_module("papers.runs")
    quick, slow, stuck = runs.Run(True, 1, 10, 0, 0), runs.Run(True, 2, 30, 0, 0), runs.Run(False, 9, 1, 0, 0)
    assert runs.median([quick, slow], "flips") == 20
    assert runs.median_cell([stuck, quick, slow], "flips") == "30 (1)"
    assert runs.median([quick, stuck], "flips") == math.inf
    assert runs.wins_cell([slow, stuck], [stuck, stuck], "flips") == "1 to 0"
    assert runs.mean_cell([quick, stuck]) == "over 5"
