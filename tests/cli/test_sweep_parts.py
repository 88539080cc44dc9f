"""A study that several processes share, as the tasks of a job array do."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from harness import PATIENCE, ROOT, command, contents, output, refusal, run, wait_until, write
from test_sweep import table

STUDY = 'inputs = "formula.cnf" / seeds = 6 / cycles = 30 / [vary] / loss = [0, 0.1, 0.2]'


@pytest.fixture(autouse=True)
def study(scratch):
    write("study.toml", STUDY)


def part(share, options=""):
    return output(f"sweep study.toml -o out --part {share} {options}")


def started(share):
    return subprocess.Popen(command(f"sweep study.toml -o out --jobs 1 --part {share}"), text=True,
                            stdout=subprocess.PIPE)


def runs_done():
    return sorted(json.loads(line)["run"] for journal in Path("out").glob("runs*.jsonl")
                  for line in journal.read_text().split("\n")[:-1])


def assert_as_one_sweep(runs):
    assert runs_done() == [*range(runs)]
    assert Path("out/summary.txt").read_text() == output("sweep study.toml -o whole")
    assert table() == table("whole")


def test_the_last_part_to_end_gives_the_summary():
    assert "has done 6 of its 6 runs, and all parts 6 of 18" in part("2/3")
    assert len(table()) == 6 and len({row["loss"] for row in table()}) > 1
    assert "all parts 12 of 18" in part("3/3") and not Path("out/summary.txt").exists()
    assert part("1/3") == Path("out/summary.txt").read_text()
    assert_as_one_sweep(18)


@pytest.mark.parametrize("count", [4, 25])
def test_parts_that_start_at_once_in_a_new_folder(count):
    parts = [started(f"{number}/{count}") for number in range(1, count + 1)]
    texts = [process.communicate(timeout=PATIENCE)[0] for process in parts]
    assert {process.returncode for process in parts} == {0} and Path("out/summary.txt").read_text() in texts
    assert_as_one_sweep(18)
    assert not list(Path("out").glob("*.draft"))


@pytest.mark.parametrize("later", [["1/2", "2/2"], ["3/3", "1/3", "2/3"], ["1/1"]], ids=" ".join)
def test_a_killed_part_goes_on_under_any_number_of_parts(later):
    write("study.toml", 'inputs = "formula.cnf" / seeds = 24 / cycles = 300 / keep-going = true')
    with started("1/2") as process:
        wait_until(runs_done)
        process.kill()
    with open("out/runs.1-of-2.jsonl", "a") as journal:
        journal.write('{"run":15,"ti')
    for share in later:
        part(share)
    assert_as_one_sweep(24)


def test_one_part_is_not_done_twice_at_once():
    write("study.toml", 'inputs = "formula.cnf" / keep-going = true / seeds = 2 / cycles = 1e11')
    with started("1/2") as process:
        try:
            wait_until(lambda: Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text())
            assert "another run is doing part 1/2" in refusal("sweep study.toml -o out --part 1/2")
        finally:
            process.kill()


def test_a_run_that_succeeded_counts_wherever_it_once_failed():
    output("sweep study.toml -o out")
    lines = [json.loads(line) for line in Path("out/runs.jsonl").read_text().splitlines()]
    for line in lines:
        line["row"] = {key: line["row"][key] for key in ("input", "seed", "loss")} | {"error": "no memory"}
    Path("out/runs.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    assert "18 of 18 runs failed" in run("sweep study.toml -o out --part 1/2").stderr
    for share in ("1/2", "2/2"):
        part(share, "--retry-failed")
    assert {row["error"] for row in table()} == {""} and len(table()) == 18

    code = "import oscillon; print(sum('error' not in row for row in oscillon.read_sweep('out').rows))"
    read = subprocess.run([sys.executable, "-B", "-c", code], env={"PYTHONPATH": ROOT / "analysis"},
                          capture_output=True, text=True)
    assert read.stdout == "18\n", read.stderr


def test_parts_under_one_launcher_need_no_mpi():
    assert "give --no-mpi" in refusal("sweep study.toml -o out --part 1/2 --quiet", ranks=2)


def test_a_single_sweep_leaves_a_users_summary_alone():
    output("sweep study.toml -o out")
    write("out/summary.txt", "mine")
    output("sweep study.toml -o out")
    assert Path("out/summary.txt").read_text() == "mine\n"


def test_a_part_of_another_study_is_refused():
    part("1/2")
    before = contents("out")
    write("study.toml", STUDY.replace("30", "31"))
    assert "other fixed options" in refusal("sweep study.toml -o out --part 2/2")
    assert contents("out") == before


@pytest.mark.parametrize("share, cause", [("0/4", "K must be a whole number from 1 to 4"), ("5/4", "K must"),
                                          ("/4", "K must"), ("1/0", "N must"), ("3", "K/N")])
def test_a_bad_part_is_refused(share, cause):
    assert cause in refusal(f"sweep study.toml -o out --part {share}") and not Path("out").exists()
