"""A sample of the release's results, which `scripts/compare_with_release.py --write-sample` wrote."""

import json
import sys
from pathlib import Path

import pytest

from harness import ROOT, output, result

sys.path.append(str(ROOT / "bench"))

from equal_results import differences  # noqa: E402

RUNS = json.loads((ROOT / "tests/fixtures/release-results.json").read_text())


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Without the examples, whose names the inputs share."""
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("run", RUNS, ids=[run["result"]["system"] for run in RUNS])
def test_the_result_is_that_of_the_release(run):
    for name, recipe in run["files"].items():
        if recipe.startswith("generate "):
            output(f"{recipe} -o {name}")
        else:
            Path(name).write_text(recipe)
    assert list(differences(run["result"], result(run["command"]), "result")) == [], run["command"]
