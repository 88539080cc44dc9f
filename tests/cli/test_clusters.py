"""What goes wrong under launchers, limits and shared file systems: nothing hangs, and no answer is lost."""

import json
import os
import shlex
import signal
import subprocess
from pathlib import Path

import h5py
import pytest

from harness import (PATIENCE, PROGRAM, contents, local_mpirun, model_part, mpirun, output, ranks_of, refusal,
                     result, run, running, write)

SOLVE = "solve formula.cnf --tile-size 32"
ENDLESS = "solve petersen.col --colors 2 --tile-size 4"
FAULTY_HOST = os.environ.get("OSCILLON_FAULTY_HOST", PROGRAM.parent / "tests/cli/libfaulty_host.so")
SANITIZED = b"__asan_init" in PROGRAM.read_bytes()
needs_own_memory = pytest.mark.skipif(SANITIZED, reason="the sanitizer has its own memory and threads")


def under(**settings):
    return ["env", *(f"{name}={value}" for name, value in settings.items())]


def on_faulty_host(**faults):
    return under(LD_PRELOAD=FAULTY_HOST, ASAN_OPTIONS="verify_asan_link_order=0:detect_leaks=0", **faults)


def launched(*lines, prefix=()):
    """A job with a rank for each command line."""
    words = mpirun(1)[:-2]
    for line in lines:
        words += ["-n", "1", *prefix, str(PROGRAM), *shlex.split(line), ":"]
    done = subprocess.run(words[:-1], capture_output=True, text=True, input="", timeout=PATIENCE + 20)
    return done, [line for line in done.stderr.splitlines() if line.startswith("oscillon:")]


def assert_result_or_cause(done, engine):
    if done.returncode == 0:
        assert json.loads(done.stdout)["engine"] == engine
    else:
        assert done.returncode == 1, done.stderr
        assert any(cause in done.stderr for cause in ("so many threads", "of memory")), done.stderr


@needs_own_memory
@pytest.mark.parametrize("engine", ["virtual", "realtime"])
@pytest.mark.parametrize("megabytes", [300, 600, 1000])
def test_many_threads_under_a_limit_on_memory(engine, megabytes):
    done = run(f"solve formula.cnf --tile-size 1 --threads 64 --cycles 1 --engine {engine} --json",
               prefix=["prlimit", f"--as={megabytes << 20}", f"--stack={8 << 20}"])
    assert_result_or_cause(done, engine)
    assert done.returncode == {300: 1, 1000: 0}.get(megabytes, done.returncode)


@needs_own_memory
@pytest.mark.parametrize("engine", ["virtual", "realtime"])
def test_whichever_thread_fails_to_start(engine):
    statuses = set()
    for most in range(18):
        done = run(f"{SOLVE} --threads 3 --cycles 1 --engine {engine} --json",
                   prefix=on_faulty_host(FAULTY_THREADS=most))
        assert_result_or_cause(done, engine)
        statuses.add(done.returncode)
    assert statuses == {0, 1}


@needs_own_memory
def test_threads_that_one_rank_cannot_start_end_all_ranks():
    limit_second_rank = ["sh", "-c", '[ "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" = 0 ] || '
                                     '{ ulimit -s 100000; ulimit -v 3000000; }; exec "$@"', "sh"]
    done, messages = launched(*["solve formula.cnf --tile-size 1 --threads 64 --quiet"] * 2,
                              prefix=limit_second_rank)
    assert done.returncode == 1 and len(messages) == 1 and "so many threads" in messages[0]


def test_tasks_of_srun_without_mpi_are_warned():
    step = under(SLURM_PROCID=0, SLURM_STEP_NUM_TASKS=2)
    done = run(SOLVE, prefix=step)
    assert done.returncode == 10 and "warning: srun started 2 tasks without MPI" in done.stderr
    assert run(SOLVE + " --no-mpi", prefix=step).stderr == ""
    for alone in (under(SLURM_PROCID=0, SLURM_STEP_NUM_TASKS=1), under(SLURM_PROCID=0, SLURM_NTASKS=2)):
        assert run(SOLVE, prefix=alone).stderr == ""


def test_a_launcher_of_another_mpi_is_refused():
    # Each MPI ignores the other's variables, and starts alone.
    from_other = (under(OMPI_COMM_WORLD_RANK=0, OMPI_COMM_WORLD_SIZE=2) if local_mpirun.flavour() == "MPICH"
                  else under(PMI_RANK=0, PMI_SIZE=2))
    done = run(SOLVE, prefix=from_other)
    assert (done.returncode, done.stdout) == (1, "")
    assert "the launcher started 2 processes, but MPI joined 1" in done.stderr


@pytest.mark.parametrize("line", [SOLVE, "systems", "generate graph --vertices 4 --degree 2 -o -"])
def test_no_mpi_runs_as_without_a_launcher(line):
    def outcome(done):
        return done.returncode, done.stderr, [row for row in done.stdout.splitlines() if row[:2] != "c "]

    stale = under(OMPI_COMM_WORLD_RANK=3, OMPI_COMM_WORLD_SIZE=8, PMIX_RANK=3, PMI_RANK=3, PMI_SIZE=8)
    for form in (f"{line} --no-mpi", f"{line} --no-mpi=true", f"--no-mpi {line}"):
        assert outcome(run(form, prefix=stale)) == outcome(run(line))


def test_ranks_run_apart_with_no_mpi():
    done, messages = launched(*(f"{SOLVE} --seed {seed} --no-mpi --json -o {seed}.json" for seed in (1, 2)))
    assert (done.returncode, messages) == (0, [])
    for seed in (1, 2):
        own = json.loads(Path(f"{seed}.json").read_text())
        assert own["ranks"] == 1 and model_part(own) == model_part(result(f"{SOLVE} --seed {seed}"))


def test_one_launched_process_runs_the_program_twice():
    text = output(f"""-c '"$0" {SOLVE} --seed 1 && "$0" {SOLVE} --seed 2' {PROGRAM}""", ranks=1, program="sh")
    assert text.count("s SATISFIABLE") == 2


def test_commands_for_one_rank_leave_mpi_to_a_later_one():
    script = '"$0" --version && "$0" generate sat --variables 50 --ratio 2 -o f.cnf && "$0" solve f.cnf'
    done = run(f"-c '{script}' {PROGRAM}", 2, program="sh")
    assert done.returncode == 0 and done.stdout.count("s SATISFIABLE") == 1
    assert done.stderr.count("rank 0 alone does this command") == 1


@pytest.mark.parametrize("first, second, cause", [
    (SOLVE + " --seed 1", SOLVE + " --seed 2", "rank 1 has other arguments than rank 0"),
    (SOLVE, SOLVE + " --sead 2", "--sead 2`"), (SOLVE, "slove formula.cnf", "`slove formula.cnf`"),
    (SOLVE + " --seed x", SOLVE, "--seed x: "), (SOLVE + " --seed x", SOLVE + " --seed x", "--seed x: "),
    (SOLVE, "compile formula.cnf -o f.h5", "other arguments")])
def test_ranks_must_have_the_same_arguments(first, second, cause):
    done, messages = launched(first, second)
    assert (done.returncode, done.stdout) == (1, "") and len(messages) == 1 and cause in messages[0]


def test_a_rank_that_never_joins_ends_the_job():
    linger = ["sh", "-c", '"$@" && exec sleep 100', "sh"]
    done, messages = launched(SOLVE, "systems", prefix=[*under(OSCILLON_JOIN_SECONDS=1), *linger])
    assert done.returncode != 0 and "have not started MPI in time" in messages[0]


@pytest.mark.parametrize("ranks", [None, 2])
def test_output_holds_the_result_though_standard_output_is_full(ranks):
    with open("/dev/full", "w") as full:
        assert run(SOLVE + " --json --output answer.json", ranks, stdout=full).returncode == 0
    assert model_part(json.loads(Path("answer.json").read_text())) == model_part(result(SOLVE))


def test_output_keeps_the_exit_status_and_serves_every_command_with_a_result():
    done = run(SOLVE + " --output answer.txt --trace trace --record events")
    assert (done.returncode, done.stdout) == (10, "") and "s SATISFIABLE" in Path("answer.txt").read_text()
    output(f"{ENDLESS} --cycles 2 --checkpoint saved")
    for line in ("resume saved --cycles 4", "run latch.toml --cycles 3", "replay trace"):
        assert output(f"{line} --json -o new.json") == "" and json.loads(Path("new.json").read_text())
        os.remove("new.json")


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("name, cause", [("formula.cnf", "already exists"), ("no/answer", "cannot write")])
def test_an_unusable_output_is_refused_before_the_run(ranks, name, cause):
    before = contents(".")
    assert cause in refusal(f"{ENDLESS} --trace trace --output {name}", ranks)
    assert contents(".") == before


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_result_that_its_file_cannot_take_is_printed(ranks):
    with running(f"{ENDLESS} --output answer.json", ranks) as process:
        write("answer.json", "another's")
        os.kill(ranks_of(process.pid)[0] if ranks else process.pid, signal.SIGTERM)
        text, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 1 and json.loads(text)["status"] == "unknown"
    assert Path("answer.json").read_text() == "another's\n" and not list(Path().glob("*.draft"))
    assert "the result went to standard output" in Path("progress.log").read_text()


def test_ctrl_c_to_the_launcher_keeps_the_output_or_fails():
    with running(f"{ENDLESS} --output answer.json", 2) as launcher:
        launcher.send_signal(signal.SIGINT)
        launcher.communicate(timeout=PATIENCE)
    assert launcher.returncode != 0 or json.loads(Path("answer.json").read_text())["status"] == "unknown"


def test_a_limit_on_processor_time_stops_the_run_in_order():
    done = run(f"{ENDLESS} --checkpoint saved", prefix=["prlimit", "--cpu=1:100"])
    assert done.returncode == 0 and done.stdout.endswith("s UNKNOWN\n") and Path("saved/checkpoint").exists()


def test_a_run_of_a_sweep_that_meets_that_limit_has_failed():
    write("study.toml", 'inputs = "formula.cnf" / keep-going = true / cycles = 1e11')
    output("sweep study.toml -o out", prefix=["prlimit", "--cpu=1:100", "--core=0"])
    assert f"ended by signal {signal.SIGXCPU:d}" in Path("out/results.csv").read_text()


@pytest.mark.parametrize("line", ["resume saved --cycles 9", "resume copy --trace trace --cycles 9"])
def test_locks_hold_between_machines(line):
    output(f"{ENDLESS} --cycles 5 --checkpoint saved --trace trace")
    subprocess.run(["cp", "-r", "saved", "copy"], check=True)
    elsewhere = on_faulty_host(FAULTY_LOCKS="shared")
    with running("resume saved --cycles 1e12", prefix=elsewhere):
        assert "another run is writing" in refusal(line, prefix=elsewhere)


def test_a_file_system_without_locks_draws_a_warning():
    write("study.toml", 'inputs = "formula.cnf" / cycles = 5')
    for line in (f"{ENDLESS} --cycles 5 --checkpoint saved", "resume saved --cycles 9",
                 "sweep study.toml -o out"):
        done = run(line, prefix=on_faulty_host(FAULTY_LOCKS="none"))
        assert done.returncode == 0 and "its file system cannot lock" in done.stderr


def test_the_lock_of_a_killed_run_is_no_obstacle():
    Path("saved").mkdir()
    write("saved/.lock", "")
    output(f"{ENDLESS} --cycles 5 --checkpoint saved")
    assert not Path("saved/.lock").exists()


def test_files_name_the_version_of_metis():
    output(f"{SOLVE} --json --trace trace --checkpoint saved")
    output("compile formula.cnf --tile-size 32 -o net.h5")
    for name in ("net.h5", "trace/network.h5", "saved/network.h5"):
        with h5py.File(name) as file:
            assert file.attrs["metis_version"].decode().startswith("5.")
