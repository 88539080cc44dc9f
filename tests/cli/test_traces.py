"""Recording a trace, and reading it back."""

import subprocess
from pathlib import Path

import h5py
import pytest

from checks import violated_clauses
from harness import ROOT, contents, model_part, on_layout, output, refusal, result, rows, run

SOLVE = "solve formula.cnf --tile-size 32 --cycles 20"
CYCLE_PS = 500_000


def test_h5py_alone_leads_from_the_start_to_the_result():
    parsed = result(SOLVE + " --trace trace")
    assert model_part(parsed) == model_part(result(SOLVE))
    with h5py.File("trace/start.h5") as start, h5py.File("trace/values-000000000000-0000.h5") as part:
        values = list(start["state/value"])
        for node, value in zip(part["values/node"][:], part["values/value"][:]):
            assert values[node] != value
            values[node] = value
        assert len(part["values/node"]) == parsed["flips"]
        cost = part["cost/cost"][-1]
    literals = [variable if value else -variable for variable, value in enumerate(values, start=1)]
    assert literals == parsed["solution"] and cost == violated_clauses("formula.cnf", literals)


def test_h5dump_reads_every_file():
    result(SOLVE + " --trace trace --record events")
    done = subprocess.run(["h5dump", *Path("trace").iterdir()], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "") and 'DATASET "port"' in done.stdout


def test_summary_and_rows_agree_with_the_result():
    parsed = result(SOLVE + " --trace deep/trace --record events")
    summary = result("trace summary deep/trace --verify")
    assert summary["complete"] and summary["result"] == parsed and summary["options"]["tile_size"] == 32
    assert summary["values"] == parsed["flips"] == len(rows("deep/trace", "values"))
    assert summary["events"] == parsed["events"]["emitted"] == len(rows("deep/trace", "events"))
    assert parsed["digest"] in output("trace summary deep/trace")
    assert output("trace events deep/trace").startswith("time_ps,node,port\n")
    assert output("trace values deep/trace", ranks=2).count("time_ps,node,value\n") == 1


@pytest.mark.parametrize("options", ["", "--delay 0.5 --param restart=40"])
def test_every_layout_records_the_same_rows(options):
    layouts = ("reference", "1x2", "3x1")
    for layout in layouts:
        on_layout(f"{SOLVE} {options} --trace {layout} --record events", layout)
    for table in ("values", "events"):
        assert rows("reference", table) == rows("1x2", table) == rows("3x1", table) != []
    assert output("trace diff reference 3x1").startswith("identical")


@pytest.mark.parametrize("table", ["values", "events"])
def test_filters_when_recording_and_when_reading(table):
    result(SOLVE + " --trace whole --record events")
    result(SOLVE + " --trace part --record events --record-nodes 0-49,300 --record-from 2 --record-to 9",
           ranks=2)
    expected = [(time, node, what) for time, node, what in rows("whole", table)
                if 2 <= int(time) // CYCLE_PS < 9 and (int(node) < 50 or node == "300")]
    assert rows("part", table) == rows("whole", table, "--nodes 0-49,300 --from 2 --to 9") == expected != []


def test_nodes_go_by_name():
    result("run latch.toml --cycles 100 --trace trace --record events --record-nodes slow,latch")
    assert {node for _, node, _ in rows("trace", "events")} == {"slow", "latch"}
    assert len(rows("trace", "events", "--nodes slow")) == 37


def test_diff_shows_the_first_difference():
    result(SOLVE + " --trace a --record events")
    result(SOLVE + " --trace b --record events --loss 0.01")
    pairs = list(zip(rows("a", "events"), rows("b", "events")))
    index = next(index for index, (a, b) in enumerate(pairs) if a != b)
    a, b = map(",".join, pairs[index])
    assert output("trace diff a b") == (f"first difference at event {index + 1} (time_ps,node,port)\n"
                                        f"a: {a}\nb: {b}\n")


def test_diff_compares_what_both_recorded():
    result(SOLVE + " --trace a --record events --record-nodes 0-49,70-99 --record-from 2")
    result(SOLVE + " --trace b --record events --record-nodes 40-79 --record-to 9")
    result(SOLVE + " --trace late --record events --record-from 9")
    result("solve formula.cnf --tile-size 32 --cycles 12 --trace short --record events")
    common = rows("a", "events", "--nodes 40-49,70-79 --to 9")
    done = run("trace diff a b")
    assert common and done.stdout == f"identical: {len(common)} events\n"
    assert "nodes 40-79 from cycle 0 to 9" in done.stderr
    assert output("trace diff b late").startswith("nothing to compare")
    assert output("trace diff a short").endswith("short: has ended\n")
    assert run("trace diff a a").stderr == ""


def test_diff_warns_of_different_networks():
    result("solve formula.cnf --cycles 0 --trace a")
    result("solve petersen.col --colors 2 --cycles 0 --trace b")
    assert "different networks" in run("trace diff a b").stderr


def test_asking_for_what_was_not_recorded_warns():
    result(SOLVE + " --trace trace --record events --record-nodes 0-9,300 --record-from 2")
    for table in ("values", "events"):
        for query in ("--to 2", "--from 1", "--from 20", "--to 21", "--nodes 9-10"):
            done = run(f"trace {table} trace {query}")
            assert done.returncode == 0 and "nodes 0-9,300 from cycle 2 to 20" in done.stderr, query
        for query in ("", "--from 2 --to 20 --nodes 3,9"):
            assert run(f"trace {table} trace {query}").stderr == ""
    assert "not variables" in run("trace values trace --nodes 300").stderr


def test_the_manual_explains_every_key_of_the_summary():
    result("solve formula.cnf --cycles 1 --trace brief")
    manual = (ROOT / "docs/commands.md").read_text().partition("`trace summary --json` gives")[2]
    assert [key for key in result("trace summary brief") if f"`{key}`" not in manual] == []


def test_the_summary_reads_as_english():
    result("solve formula.cnf --cycles 2 --trace trace")
    text = output("trace summary trace")
    assert "on 1 tile\n" in text and "values of all nodes," in text


def test_bad_queries():
    result(SOLVE + " --trace trace")
    assert "--record events" in refusal("trace events trace")
    assert "no node 500" in refusal("trace values trace --nodes 500")
    assert "--to must not come before" in refusal("trace values trace --from 3 --to 2")


@pytest.mark.parametrize("ranks", [None, 2])
def test_an_existing_trace_is_not_overwritten(ranks):
    result(SOLVE + " --trace trace")
    before = contents("trace")
    assert "trace: the trace folder already exists" in refusal(SOLVE + " --trace trace --seed 2", ranks)
    assert contents("trace") == before


@pytest.mark.parametrize("name", ["manifest.h5", "network.h5", "start.h5", "values-000000000000-0000.h5",
                                  "events-000000000000-0000.h5"])
def test_a_cut_or_missing_file_is_named(name):
    result(SOLVE + " --trace trace --record events")
    path = Path("trace", name)
    path.write_bytes(path.read_bytes()[:-10])
    assert name in refusal("trace summary trace --verify")
    path.unlink()
    assert name in refusal("trace summary trace")


@pytest.mark.parametrize("name, line", [("manifest.h5", "trace values trace"),
                                        ("network.h5", "solve trace/network.h5")])
def test_a_newer_format_is_refused(name, line):
    result(SOLVE + " --trace trace")
    with h5py.File(f"trace/{name}", "r+") as file:
        file.attrs.modify("format_version", 3)
    message = refusal(line)
    assert name in message and "newer" in message
