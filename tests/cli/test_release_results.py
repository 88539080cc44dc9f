"""A sample of the release's results, which `scripts/compare_with_release.py --write-sample` wrote."""

import json
from pathlib import Path

import pytest

from harness import ROOT, output, result

RUNS = json.loads((ROOT / "tests/fixtures/release-results.json").read_text())


def without_new_keys(found, expected):
    if isinstance(found, dict) and isinstance(expected, dict):
        return {key: without_new_keys(found[key], expected[key]) for key in found if key in expected}
    if isinstance(found, list) and isinstance(expected, list) and len(found) == len(expected):
        return list(map(without_new_keys, found, expected))
    return found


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
    assert without_new_keys(result(run["command"]), run["result"]) == run["result"], run["command"]
