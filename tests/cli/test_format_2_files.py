"""Files of format 2 open, and mean what they did when they were written."""

import json
import shutil

import pytest

from harness import ROOT, on_layout, output, result

FOLDER = ROOT / "tests/fixtures/format-2"
RUNS = json.loads((FOLDER / "runs.json").read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def format_2(scratch):
    shutil.copytree(FOLDER, ".", dirs_exist_ok=True)


@pytest.mark.parametrize("layout", ["reference", "1x1"])
@pytest.mark.parametrize("name", RUNS)
def test_each_checkpoint_leads_to_its_pinned_result(name, layout):
    resumed, expected = on_layout(f"resume {name} --cycles 200", layout), RUNS[name]["at_cycle_200"]
    resumed["fabric"] = {key: resumed["fabric"][key] for key in expected["fabric"]}
    assert {key: resumed[key] for key in expected} == expected


def test_the_trace_opens_and_equals_a_new_one():
    assert result("trace summary trace --verify")["complete"]
    output("solve trace/network.h5 --jitter 0.05 --cycles 10 --trace new --record packets")
    for table in ("values", "events", "packets", "links"):
        assert output(f"trace {table} trace") == output(f"trace {table} new")
    assert ",Zoë," in output("trace events trace")
