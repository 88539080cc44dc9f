"""The job scripts, with stand-ins for Slurm, and the check of includes."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from harness import PATIENCE, PROGRAM, ROOT, model_part, mpirun, output, result, rows, write


def submit(arguments, left="1:00:00", launcher=(), **settings):
    """Runs the job, and returns how it ended and what srun was told."""
    Path("bin").mkdir(exist_ok=True)
    write("bin/squeue", f"#!/bin/sh / echo 17 5:00 / echo 7 {left} / echo 70 6:00")
    write("bin/srun", '#!/bin/bash / echo "$@" >srun.log / while [[ $1 == --* ]]; do shift; done / '
                      f'exec {shlex.join(launcher)} "$@"')
    for name in ("bin/squeue", "bin/srun"):
        os.chmod(name, 0o755)
    log = Path(write("srun.log", ""))
    settings = {"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}", "OSCILLON": str(PROGRAM),
                "SLURM_JOB_ID": "7", "SLURM_CPUS_PER_TASK": "1", **settings}
    done = subprocess.run([ROOT / "scripts/job.slurm", *shlex.split(arguments)], capture_output=True,
                          text=True, env={**os.environ, **settings}, timeout=PATIENCE)
    return done, log.read_text().strip()


def job_result(folder="run"):
    return json.loads(Path(folder, "result.json").read_text())


@pytest.fixture(autouse=True)
def compiled(scratch):
    output("compile formula.cnf --tile-size 100 -o net.h5")


def test_a_job_that_runs_out_of_time_goes_on_when_resubmitted():
    arguments = "net.h5 'my run' --seed 3"
    done, told = submit(arguments, left="0:01", launcher=mpirun(2), RECORD="values")
    assert done.returncode == 0 and " solve net.h5 " in told and "--cpu-bind=cores" in told
    assert (job_result("my run")["status"], job_result("my run")["ranks"]) == ("unknown", 2)

    done, told = submit(arguments, RECORD="values")
    assert done.returncode == 0 and " resume " in told
    assert model_part(job_result("my run")) == model_part(result("solve net.h5 --seed 3 --trace unbroken"))
    assert rows("'my run/trace'", "values") == rows("unbroken", "values")

    done, told = submit(arguments, RECORD="values")
    assert (done.returncode, told) == (0, "") and "already holds the answer" in done.stdout


@pytest.mark.parametrize("left, limit", [("2-03:08:09", 183789), ("08:00:00", 28500), ("09:00", 270),
                                         ("UNLIMITED", None)])
def test_the_time_limit_leaves_a_margin(left, limit):
    done, told = submit("net.h5 run --cycles 1", left)
    assert done.returncode == 0
    assert told.endswith(f"--time-limit {limit}") if limit else "--time-limit" not in told


def test_a_job_killed_before_its_first_checkpoint_starts_again():
    Path("run/checkpoint").mkdir(parents=True)
    write("run/checkpoint/network.h5", "left behind")
    done, _ = submit("net.h5 run")
    assert done.returncode == 0 and job_result()["status"] == "solved"
    assert Path("run/checkpoint.abandoned/network.h5").read_text() == "left behind\n"


def test_a_failed_job_keeps_the_last_result():
    submit("net.h5 run --cycles 3")
    done, _ = submit("net.h5 run --cycles 9 --seed 2")
    assert done.returncode == 1 and "--seed contradicts" in done.stderr and job_result()["cycles"] == 3


def test_the_result_comes_by_its_own_file_and_the_tasks_get_cores():
    done, told = submit("net.h5 run", launcher=["sh", "-c", '"$@" >/dev/full', "sh"])
    assert done.returncode == 0 and job_result()["status"] == "solved" and "--threads-per-core=1" in told
    assert "#SBATCH --threads-per-core=1" in (ROOT / "scripts/job.slurm").read_text()


def test_a_launcher_that_reports_success_without_a_result_fails_the_job():
    done, _ = submit("net.h5 run", launcher=["true"])
    assert done.returncode == 1 and not Path("run/result.json").exists()


def test_a_result_that_a_killed_job_left_is_kept():
    Path("run").mkdir()
    output("solve net.h5 --json --output run/new-result.json")
    done, told = submit("net.h5 run")
    assert (done.returncode, told, job_result()["status"]) == (0, "", "solved")


def test_a_job_leaves_the_folder_of_a_running_one_alone():
    Path("run/checkpoint").mkdir(parents=True)
    write("run/job", "17")
    done, told = submit("net.h5 run")
    assert (done.returncode, told) == (1, "") and "Job 17 is still at work" in done.stderr
    assert sorted(os.listdir("run")) == ["checkpoint", "job"]
    write("run/job", "16")
    assert submit("net.h5 run")[0].returncode == 0


def test_each_task_of_an_array_has_its_own_folder_and_seed():
    submit("net.h5 run-%a --seed %a", SLURM_ARRAY_TASK_ID="4")
    assert model_part(job_result("run-4")) == model_part(result("solve net.h5 --seed 4"))


@pytest.mark.parametrize("tasks", [range(1, 4), range(0, 3), range(10, 31, 10)], ids=str)
def test_the_tasks_of_an_array_make_up_a_sweep(tasks):
    write("study.toml", 'inputs = "formula.cnf" / seeds = 7 / cycles = 5')
    for task in tasks:
        array = {"ID": task, "MIN": tasks[0], "MAX": tasks[-1], "STEP": tasks.step, "COUNT": len(tasks)}
        settings = {f"SLURM_ARRAY_TASK_{name}": str(value) for name, value in array.items()}
        assert not Path("out/summary.txt").exists()
        subprocess.run([ROOT / "scripts/sweep.slurm", "study.toml", "out"], check=True, timeout=PATIENCE,
                       env={**os.environ, **settings, "OSCILLON": str(PROGRAM)})
    assert Path("out/summary.txt").read_text() == output("sweep study.toml -o whole")


@pytest.mark.parametrize("folder, header, fault", [
    ("actors", '"router/tree.hpp"', None), ("actors", "<mpi.h>", None), ("bench", "<metis.h>", None),
    ("model", '"io/files.hpp"', "model/ may not use io/"), ("router", "<actors/engine.hpp>", "may not use"),
    ("io", '"../actors/engine.hpp"', "from the root"), ("cli", "<caf/all.hpp>", "only actors/"),
    ("experiment", "<hdf5.h>", "only io/"), ("io", "<metis.h>", "only partition/"),
    ("examples", "<oscillon/system.hpp>", None), ("examples", '"model/rule.hpp"', "may not use model/"),
    ("io", '"oscillon/node.hpp"', "io/ may not use api/"), ("cli", "<pybind11/stl.h>", "only python/")])
def test_the_check_of_includes(folder, header, fault):
    Path(folder).mkdir()
    name = write(f"{folder}/file.cpp", f"#include <vector> / #include {header}")
    done = subprocess.run([sys.executable, ROOT / "scripts/check_includes.py", name], capture_output=True,
                          text=True)
    assert done.returncode == bool(fault)
    assert done.stderr.startswith(f"{name}:2: ") and fault in done.stderr if fault else done.stderr == ""
