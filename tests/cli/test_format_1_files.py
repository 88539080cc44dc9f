"""Files of earlier formats still open, and mean the same."""

import json
import shutil

import pytest

from harness import ROOT, model_part, on_layout, output, result, rows

MODEL = "--keep-going --delay 0.5 --loss 0.05 --ticks poisson"
# From the reference engine, on the source file and without a stop.
AT_CYCLE_40 = {"digest": "ccbb8b135fea367b", "flips": 56, "cost": 1, "events": {
    "emitted": 1995, "sent": 16372, "delivered": 15493, "dropped": 793, "in_flight": 86}}
RUNS = json.loads((ROOT / "tests/fixtures/format-1/systems/runs.json").read_text())


@pytest.fixture(autouse=True)
def format_1(scratch):
    shutil.copytree(ROOT / "tests/fixtures/format-1", ".", dirs_exist_ok=True)


@pytest.mark.parametrize("layout", ["reference", "1x1", "3x1"])
def test_the_checkpoint_and_the_compiled_file_lead_to_the_pinned_result(layout):
    resumed = on_layout("resume checkpoint --cycles 40", layout)
    assert {key: resumed[key] for key in AT_CYCLE_40} == AT_CYCLE_40
    unbroken = on_layout(f"solve compiled.h5 {MODEL} --cycles 40", layout)
    # The checkpoint lacks the best values, so they are those of the next time that their cost was met.
    assert unbroken["best_cycles"] < 10 < resumed["best_cycles"]
    best = {key: resumed[key] for key in ("best_cycles", "best_solution")}
    assert model_part(unbroken) | best == model_part(resumed)


def test_the_trace_opens_and_equals_a_new_one():
    summary = result("trace summary trace --verify")
    assert (summary["complete"], summary["values"], summary["events"]) == (True, 31, 567)
    assert summary["result"]["digest"] == "f22fb7389356993f"
    result(f"solve compiled.h5 {MODEL} --cycles 10 --trace new --record events")
    assert output("trace diff trace new") == "identical: 567 events\n"
    assert rows("trace", "values") == rows("new", "values")


@pytest.mark.parametrize("name", RUNS)
def test_every_system_goes_on_from_its_checkpoint(name):
    resumed, expected = result(f"resume systems/{name} --cycles 200"), RUNS[name]["at_cycle_200"]
    assert {key: resumed[key] for key in expected} == expected


def test_the_packets_and_links_equal_those_of_a_new_trace(monkeypatch):
    monkeypatch.chdir("systems")
    output("placement ../packets -o tiles.txt")
    new = result(RUNS["crowded"]["command"] + " --placement tiles.txt --cycles 4 --trace new"
                 " --record packets")
    assert new["fabric"]["dropped"] > 0
    assert result("replay ../packets")["fabric"] == new["fabric"]
    assert output("trace packets ../packets") == output("trace packets new")
    # The release did not count what the last four columns hold.
    assert [row[:-4] for row in rows("../packets", "links")] == [row[:-4] for row in rows("new", "links")]


@pytest.mark.parametrize("name", ["crowded", "sat-chip"])
def test_a_resume_that_only_changes_a_setting_keeps_the_checkpoint_whole(name):
    output(f"resume systems/{name} --cycles 4 --checkpoint-every 50")
    resumed, expected = result(f"resume systems/{name} --cycles 200"), RUNS[name]["at_cycle_200"]
    assert {key: resumed[key] for key in expected} == expected
