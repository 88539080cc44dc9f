"""Studies: their rows, their refusals, and stopping and resuming."""

import contextlib
import csv
import json
import math
import os
import re
import shutil
import signal
import statistics
import subprocess
from pathlib import Path

import pytest
from harness import PATIENCE, command, contents, output, refusal, result, run, wait_until, write

SMALL = 'inputs = "formula.cnf" / seeds = 2 / cycles = 30 / [vary] / loss = [0, 0.1]'
# Its second run would take days.
STUCK = 'inputs = "formula.cnf" / keep-going = true / [vary] / cycles = [5, 1e11, 6]'


def table(folder="out"):
    with open(f"{folder}/results.csv", newline="", encoding="utf-8") as file:
        return [{key: cell for key, cell in row.items() if not key.startswith("seconds.")}
                for row in csv.DictReader(file)]


def sweep(study, options=""):
    return output(f"sweep {write('study.toml', study)} -o out {options}")


def journal():
    path = Path("out/runs.jsonl")
    return path.read_text().splitlines() if path.exists() else []


def children(process):
    return [*map(int, Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split())]


def is_alive(pid):
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    return False


@contextlib.contextmanager
def sweeping(study, done, jobs=1):
    with subprocess.Popen(command(f"sweep {write('study.toml', study)} -o out --jobs {jobs}"), text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True) as process:
        try:
            wait_until(lambda: process.poll() is not None or len(journal()) >= done and children(process))
            assert process.poll() is None, process.stderr.read()
            yield process
        finally:
            process.kill()


def test_rows_are_the_results_of_solve_whatever_the_jobs():
    Path("lab/deep/er").mkdir(parents=True)
    shutil.move("formula.cnf", "lab/deep/er/f.cnf")
    shutil.move("boards.toml", "lab")
    write("lab/study.toml", 'inputs = ["**/*.cnf", "deep/er/f.cnf"] / seeds = [7, 3] / cycles = 2e1 / '
          'tile_size = 16 / [vary] / fabric = ["tree", "boards.toml"] / param.skip = [2, 3] / '
          '"fabric.link.loss" = [0.01]')
    output("sweep lab/study.toml -o out --jobs 3")
    rows = table()
    assert list(rows[0])[:6] == ["input", "seed", "fabric", "param.skip", "fabric.link.loss", "status"]
    assert [(row["seed"], row["fabric"], row["param.skip"]) for row in rows] == [
        (seed, fabric, skip) for seed in "73" for fabric in ("tree", "boards.toml") for skip in "23"]
    alone = result("solve lab/deep/er/f.cnf --seed 3 --cycles 20 --tile-size 16 --fabric lab/boards.toml "
                   "--param skip=3 --fabric-param link.loss=0.01")
    assert (rows[-1]["digest"], int(rows[-1]["events.sent"])) == (alone["digest"], alone["events"]["sent"])
    assert rows[-1]["error"] == "" and "solution" not in rows[-1]
    output("sweep lab/study.toml -o serial --jobs 1")
    assert table("serial") == rows


@pytest.mark.parametrize("line", [
    '"fabric-param.link.loss" = 0.5', "Fabric_Param.link.loss = 0.5", "link.loss = 0.5",
    'fabric-param = ["link.loss=0.5", "arity=4"]', "[fabric.link] / loss = 0.5"])
def test_spellings_of_a_fabric_key(line):
    sweep(f'inputs = "formula.cnf" / cycles = 5 / tile-size = 16 / {line}')
    alone = result("solve formula.cnf --cycles 5 --tile-size 16 --fabric-param link.loss=0.5")
    assert int(table()[0]["events.dropped"]) == alone["events"]["dropped"] > 0


def test_medians_count_unsolved_runs_as_unsolved():
    times = sorted(result(f"solve formula.cnf --seed {seed}")["cycles"] for seed in range(1, 6))
    limits = [math.ceil(times[1]), math.ceil(times[2])]
    assert limits[0] < times[2] and limits[1] < times[3]
    lines = sweep(f'inputs = "formula.cnf" / seeds = 5 / [vary] / cycles = {limits}').splitlines()
    assert lines[0].split()[:6] == "cycle_limit runs solved failed median cycles".split()
    assert lines[1].split()[1:5] == ["5", "2", "0", "unsolved"]
    assert lines[2].split()[2] == "3"
    assert float(lines[2].split()[4]) == pytest.approx(statistics.median(times), rel=1e-5)


def test_a_search_for_tours_has_no_time_to_solution():
    write("square.tsp", "TYPE: TSP / DIMENSION: 4 / EDGE_WEIGHT_TYPE: EUC_2D / NODE_COORD_SECTION / "
          "1 0 0 / 2 0 10 / 3 10 10 / 4 10 0")
    write("bad.tsp", "TYPE: TSP")
    summary = sweep('inputs = ["square.tsp", "bad.tsp"] / cycles = 200')
    assert summary.splitlines()[1].split() == ["2", "1", "1", "-", "40"]


def test_the_summary_has_the_figures_of_a_fabric():
    lines = sweep('inputs = "formula.cnf" / cycles = 300 / tile-size = 16 / link-interval = 5 / '
                  'link.energy_pj = 1 / fabric.energy.lookup_pj = 3 / [vary] / link.rate_mhz = [20, 1e6]')
    headings, slow, fast = (re.split(r"  +", line.strip()) for line in lines.splitlines())
    keys = {"joules": "energy.links", "total joules": "energy.total", "stall": "fabric.max_stall",
            "peak load": "fabric.peak_link_load", "lost to queues": "fabric.lost_to_queues"}
    assert headings[-5:] == [f"median {name}" for name in keys]
    assert slow[-5:-3] == ["unsolved"] * 2 and float(slow[-1]) > 0
    for cells, row, count in zip((slow, fast), table(), (3, 5)):
        expected = [float(row[key]) for key in keys.values()]
        assert list(map(float, cells[-count:])) == pytest.approx(expected[-count:], rel=1e-5)


@pytest.mark.parametrize("setting", ['fabric = "rings/ring.toml"',
                                     'fabric.topology = "graph" / fabric.edges = "rings/edges.txt"'])
def test_a_fabrics_edges_are_among_the_files_of_a_study(setting):
    Path("rings").mkdir()
    write("rings/ring.toml", 'topology = "graph" / edges = "edges.txt"')
    write("rings/edges.txt", "1 2 / 2 3 / 3 1")
    sweep(f'inputs = "formula.cnf" / cycles = 5 / {setting}')
    assert table()[0]["tiles"] == "3"
    write("rings/edges.txt", "1 2 / 2 3")
    assert "other content in rings/edges.txt" in refusal("sweep study.toml -o out")


def test_a_figure_that_runs_lack_has_no_median():
    write("never.cnf", "p cnf 1 2 / 1 0 / -1 0")
    write("bad.cnf", "p cnf 1 1 / x 0")
    lines = sweep('inputs = ["formula.cnf", "never.cnf", "bad.cnf"] / cycles = 5000 / tile-size = 16 / '
                  'link.energy_pj = 1 / [vary] / system = ["sat", "probsat"]')
    assert [line.split()[-1] for line in lines.splitlines()] == ["joules", "unsolved", "-"]
    shutil.rmtree("out")
    lines = sweep('inputs = "formula.cnf" / cycles = 5 / tile-size = 16 / [vary] / link.loss = [0, 1]')
    heading, sound, cut_off = (line.split()[-1] for line in lines.splitlines())
    assert (heading, cut_off) == ("latency", "-") and float(sound) > 0


@pytest.mark.parametrize("lines, warns", [
    ('[vary] / fabric = ["ideal", "mesh"]', True), ("link.loss = 0.1", True), ("loss = 0.1", False),
    ('fabric = "ideal"', False), ('fabric = "mesh" / [vary] / tile-size = [2048, 16]', False)])
def test_a_fabric_that_plays_no_part_is_pointed_out(lines, warns):
    write("study.toml", f'inputs = "formula.cnf" / cycles = 2 / {lines}')
    done = run("sweep study.toml -o out")
    assert done.returncode == 0 and ("fitted one tile" in done.stderr) == warns


def test_a_failed_run_is_a_row_and_names_stay_text():
    names = ['=1+1,"a".cnf', "-x $(touch made).cnf"]
    write(names[0], "p cnf 1 1 / x 0")
    shutil.copy("formula.cnf", names[1])
    write("study.toml", f"inputs = {json.dumps(names + ['latch.toml'])} / cycles = 5")
    done = run("sweep study.toml -o out --progress")
    assert done.returncode == 0 and "1 of 3 runs failed" in done.stderr and "0 of 3 runs done" in done.stderr
    bad, good, network = table()
    assert [bad["input"], good["input"]] == ["'" + name for name in names]
    assert bad["error"].startswith(f"'{names[0]}:2: ") and bad["status"] == ""
    assert (good["status"], network["status"]) == ("unknown", "finished") and not Path("made").exists()


@pytest.mark.parametrize("lines, cause", [
    ("lose = 0.1", ":3: unknown key 'lose'"),
    ('trace = "t"', ":3: unknown key 'trace'"),
    ("loss = [0, 0.1]", ":3: 'loss' takes one value here"),
    ("seeds = 0", ":3: seeds"),
    ("keep-going = 1", ":3: 'keep-going' must be true or false"),
    ('init = "absent"', ":3: 'absent' is not a file"),
    ("[vary] / loss = [0, /  2]", ":5: loss = 2: must be a number from 0 to 1"),
    ("[vary] / loss = []", ":4: 'loss' needs at least one value"),
    ("[vary] / loss = [0, 0.0]", ":4: 'loss' lists '0' twice"),
    ("tile-size = 8 / [vary] / tile_size = [16]", ":5: 'tile_size' sets what line 3 has set"),
    ('param = "skip=2" / [vary] / param.skip = [3]', ":5: 'param.skip' sets what line 3 has set"),
    ("param.patience = 1", ":3: param.patience = 1: --param patience: the system sat "),
    ("colors = 3 / param.x = 1", ":4: param.x = 1: --param x: the system coloring "),
    ('[vary] / "param.skipp" = [2]', ":4: param.skipp = 2: "),
    ('param.skip = 2 / [vary] / system = ["sat", "probsat"]', ":3: param.skip = 2: "),
    ('[vary] / "param.skip" = [-1]', ":4: param.skip = -1: "),
    ('[vary] / fabric = ["tree", "zero.toml"]', ":4: fabric = 'zero.toml': zero.toml:2: latency_ns"),
    ('[vary] / fabric = ["ring"]', ":4: fabric = 'ring': "),
    ('[vary] / "fabric.arity" = [2, 0] / loss = [0]', ":4: fabric.arity = 0: "),
    ('[vary] / "fabric.link.speed" = [1]', ":4: fabric.link.speed = 1: "),
    ('engine = "realtime" / [vary] / "fabric.link.rate_mhz" = [0, 9]',
     ":5: fabric.link.rate_mhz = 9: --engine realtime has no queues"),
    ('system = "sat-spiking" / [vary] / loss = [0, 0.1]', ":5: loss = 0.1: sat-spiking cannot"),
    ('delay = 1 / [vary] / system = ["sat", "sat-complete"]', ":3: delay = 1: the system sat-complete"),
    ("seeds = 100000 / [vary] / loss = [0, 1]", "200000 runs, and a study has at most 100000"),
    (f"[vary] / delay = {[*range(101)]} / colors = {[*range(1, 101)]}", ":5: a study has at most 10000"),
], ids=lambda text: text[:30])
def test_a_bad_study_is_refused_before_any_run(lines, cause):
    write("zero.toml", "[link] / latency_ns = 0")
    write("study.toml", f'inputs = "formula.cnf" / cycles = 5 / {lines}')
    message = refusal("sweep study.toml -o out")
    assert message.startswith("study.toml:") and cause in message and not Path("out").exists()


@pytest.mark.parametrize("study, cause", [
    ('inputs = "formula.cnf"', "needs a limit"), ("cycles = 5", "needs inputs"),
    ('inputs = "formula.cnf" / cycles = 1e15', ":2: cycles = "),
    ('cycles = 5 / inputs = ["formula.cnf", "*.cfn"]', ":2: no file matches '*.cfn'")])
def test_inputs_and_a_limit_are_required(study, cause):
    assert cause in refusal(f"sweep {write('study.toml', study)} -o out")


@pytest.mark.parametrize("name, old, new, cause", [
    ("study.toml", "seeds = 2", "seeds = 3", "other seeds"),
    ("study.toml", "30", "31", "other fixed options"),
    ("study.toml", "0.1", "0.2", "other varied options"),
    ("formula.cnf", " -", " ", "other content in formula.cnf"),
    ("boards.toml", "arity", "#rity", "other content in boards.toml"),
    ("out/runs.jsonl", "{", "", "runs.jsonl:1: this line is damaged"),
])
def test_other_results_are_never_mixed_or_overwritten(name, old, new, cause):
    sweep(f'fabric = "boards.toml" / {SMALL}')
    Path(name).write_text(Path(name).read_text().replace(old, new))
    before = contents("out")
    assert cause in refusal("sweep study.toml -o out")
    assert "not empty" in refusal("sweep study.toml -o .")
    assert contents("out") == before


def test_resuming_after_a_kill_loses_and_repeats_nothing():
    study = 'inputs = "formula.cnf" / seeds = 16 / cycles = 300 / keep-going = true'
    with sweeping(study, done=2, jobs=2):
        pass
    kept = journal()
    assert len(kept) < 16
    with open("out/runs.jsonl", "a") as file:
        file.write('{"run":15,"ti')
    summary = sweep(f"# A comment changes nothing. / {study}")
    assert journal()[:len(kept)] == kept
    assert sorted(json.loads(line)["run"] for line in journal()) == [*range(16)]
    assert output("sweep study.toml -o whole") == summary and table("whole") == table()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopping_leaves_no_orphan_and_no_half_run(stop):
    with sweeping(STUCK, done=1) as process:
        [child] = children(process)
        (os.kill if stop == signal.SIGKILL else os.killpg)(process.pid, stop)
        _, errors = process.communicate(timeout=PATIENCE)
    wait_until(lambda: not is_alive(child))
    assert len(journal()) == 1
    if stop != signal.SIGKILL:
        assert process.returncode == 0 and "stopped after 1 of 3 runs" in errors and len(table()) == 1


def test_a_killed_run_is_one_failed_row_that_can_be_retried():
    with sweeping(STUCK, done=1) as process:
        os.kill(children(process)[0], signal.SIGKILL)
        assert process.wait(PATIENCE) == 0
    assert [row["error"][:17] for row in table()] == ["", "ended by signal 9", ""]
    sweep(STUCK)
    assert len(journal()) == 3

    write("bad.cnf", "p cnf 1 1 / x 0")
    shutil.rmtree("out")
    for options in ("", "--retry-failed"):
        sweep('inputs = ["formula.cnf", "bad.cnf"] / cycles = 5', options)
    assert sorted(json.loads(line)["run"] for line in journal()) == [0, 1, 1] and len(table()) == 2


def test_an_input_that_changes_meanwhile_stops_the_sweep():
    with sweeping(STUCK, done=1) as process:
        write("formula.cnf", "p cnf 1 1 / 1 0")
        # It may have read either content.
        os.kill(children(process)[0], signal.SIGKILL)
        assert process.wait(PATIENCE) == 1 and "formula.cnf: was changed" in process.stderr.read()
    assert len(table()) == 1


def test_under_mpirun_each_run_is_done_once():
    summary = output(f"sweep {write('study.toml', SMALL)} -o out", ranks=2)
    assert len(summary.splitlines()) == 3 and len(journal()) == 4
    assert {(row["ranks"], row["error"]) for row in table()} == {("1", "")}
