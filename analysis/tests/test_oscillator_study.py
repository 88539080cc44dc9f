"""The study in examples/oscillators: its files sweep, and its statistics are sound."""

import math
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
STUDY = ROOT / "examples/oscillators"


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(STUDY / "draw.py"))


def draw(results):
    return subprocess.run([sys.executable, "-B", STUDY / "draw.py", results], text=True, capture_output=True,
                          env=os.environ | {"PYTHONPATH": str(ROOT / "analysis")})


def test_the_studies_make_the_plots_of_the_docs(workshop, tmp_path):
    for study in shutil.copytree(STUDY, tmp_path / "study").glob("*.toml"):
        text = re.sub(r"(?m)^seeds = .*", "seeds = 1", study.read_text().replace("/*.", "/01."))
        study.write_text(re.sub(r"(?m)^cycles = .*", "cycles = 30", text))
        workshop.run("sweep --jobs 1", study, "-o", tmp_path / study.stem)
    done = draw(tmp_path)
    assert (done.returncode, done.stderr) == (0, "") and "unsolved" in done.stdout
    shown = re.findall(r"images/(oscillators-(?!report)\w+\.png)", (ROOT / "docs/oscillators.md").read_text())
    assert {path.name for path in tmp_path.glob("*.png")} == set(shown)

    journal = tmp_path / "sat-jitter/runs.jsonl"
    journal.write_text(journal.read_text().partition("\n")[2])
    assert "sat-jitter: some runs failed or are not done" in draw(tmp_path).stderr


def test_unsolved_runs_rank_last(script):
    point = script["point_of"]([[1, math.inf], [2, 3], [4, math.inf]])
    assert point == ((3.5, 2.5, math.inf), (pytest.approx(100 / 3), 0, 50))
    assert script["cell"](script["point_of"]([[1, math.inf, math.inf]])) == "unsolved; 67%"


def test_the_intervals_hold_the_true_median_though_the_inputs_differ(script):
    chance = np.random.default_rng(2)
    points = [script["point_of"](np.exp(chance.normal(size=(20, 1)) + chance.normal(size=(20, 4))))
              for _ in range(200)]
    assert 0.88 < np.mean([low <= 1 <= high for (_, low, high), _ in points]) < 0.99
