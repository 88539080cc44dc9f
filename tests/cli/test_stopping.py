"""Signals, the time limit and the progress line."""

import json
import os
import pty
import re
import select
import signal
import subprocess
from pathlib import Path

import pytest

from harness import (PATIENCE, command, final_result, model_part, ranks_of, refusal, result, run, running,
                     wait_until)

ENDLESS = "solve petersen.col --colors 2 --tile-size 4"


def assert_stopped_in_order(stopped):
    """It is the run with that many cycles, has a whole trace, and can go on."""
    cycles = int(stopped["cycles"])
    assert model_part(stopped) == model_part(result(f"{ENDLESS} --cycles {cycles}"))
    assert result("trace summary trace --verify")["result"] == stopped
    further = f" --cycles {cycles + 10}"
    assert model_part(result("resume checkpoint" + further)) == model_part(result(ENDLESS + further))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU])
def test_a_signal_stops_the_run_in_order(number, threads):
    with running(f"{ENDLESS} --threads {threads} --trace trace --checkpoint checkpoint",
                 prefix=["env", "--default-signal=HUP"]) as process:
        process.send_signal(number)
        assert_stopped_in_order(final_result(process))


def test_sighup_stays_ignored_under_nohup():
    with running(f"{ENDLESS} --checkpoint checkpoint", prefix=["nohup"]) as process:
        status = Path(f"/proc/{process.pid}/status").read_text()
        assert int(re.search(r"SigIgn:\s*(\w+)", status)[1], 16) >> (signal.SIGHUP - 1) & 1


@pytest.mark.parametrize("ranks", [None, 2])
def test_the_result_outlives_its_compiled_file(ranks):
    run("compile petersen.col --colors 2 --tile-size 4 -o petersen.h5")
    # Open MPI 5 may lose some of the standard output of a job that fails.
    with running("solve petersen.h5 --output result.json", ranks) as process:
        Path("petersen.h5").write_bytes(b"")
        os.kill(ranks_of(process.pid)[0] if ranks else process.pid, signal.SIGTERM)
        process.communicate(timeout=PATIENCE)
    assert process.returncode == 1 and json.loads(Path("result.json").read_text())["status"] == "unknown"
    assert re.search("error: petersen.h5: .*could not be checked", Path("progress.log").read_text())


def assert_the_result_outlives_a_failed_last_write(line, ranks):
    with running(f"{line} --trace trace", ranks) as process:
        # Rank 0's own: with the name taken before it begins, the run would fail at its start.
        wait_until(lambda: list(Path("trace").glob("values-000000000000-0000.*.draft")))
        Path("trace/values-000000000000-0000.h5").mkdir()
        os.kill(ranks_of(process.pid)[0] if ranks else process.pid, signal.SIGTERM)
        text, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 1 and json.loads(text)["status"] == "unknown"
    assert "error: trace/values-000000000000-0000.h5" in Path("progress.log").read_text()
    assert not result("trace summary trace")["complete"]


@pytest.mark.parametrize("ranks", [None, 2])
def test_the_result_outlives_a_failed_last_write_of_the_trace(ranks):
    assert_the_result_outlives_a_failed_last_write(f"{ENDLESS} --record-to 100", ranks)


def test_sigterm_to_one_rank_stops_them_all():
    with running(f"{ENDLESS} --trace trace --checkpoint checkpoint", ranks=2) as launcher:
        os.kill(ranks_of(launcher.pid)[-1], signal.SIGTERM)
        assert_stopped_in_order(final_result(launcher))


@pytest.mark.parametrize("ranks", [None, 2])
def test_sigusr1_writes_a_checkpoint_and_the_run_goes_on(ranks):
    with running(f"{ENDLESS} --trace trace --checkpoint checkpoint", ranks) as process:
        process.send_signal(signal.SIGUSR1)
        wait_until(Path("checkpoint/checkpoint").exists)
        assert not result("trace summary trace --verify")["complete"] and process.poll() is None
        os.kill(ranks_of(process.pid)[0] if ranks else process.pid, signal.SIGTERM)
        assert_stopped_in_order(final_result(process))


def test_sigusr1_without_a_folder_only_warns():
    with running(ENDLESS) as process:
        process.send_signal(signal.SIGUSR1)
        wait_until(lambda: "warning: no checkpoint is written" in Path("progress.log").read_text())
        process.send_signal(signal.SIGINT)
        assert final_result(process)["status"] == "unknown"


@pytest.mark.parametrize("ranks", [None, 2])
def test_time_limit(ranks):
    stopped = result(f"{ENDLESS} --time-limit 0.1 --trace trace --checkpoint checkpoint", ranks=ranks)
    assert_stopped_in_order(stopped)
    assert result("resume checkpoint --cycles 1e9 --time-limit 0")["cycles"] == stopped["cycles"] + 11


def test_a_running_checkpoint_folder_is_not_resumed_twice():
    result(f"{ENDLESS} --cycles 5 --checkpoint checkpoint")
    with running("resume checkpoint --cycles 1e12"):
        assert "another run is writing" in refusal("resume checkpoint")


def terminal_output(line, interrupt_at=None):
    """What reaches standard error if that is a terminal."""
    terminal, programs_end = pty.openpty()
    shown = ""
    with subprocess.Popen(command(line), stdout=subprocess.PIPE, stderr=programs_end) as process:
        os.close(programs_end)
        try:
            while select.select([terminal], [], [], PATIENCE)[0]:
                shown += os.read(terminal, 4096).decode()
                if interrupt_at and interrupt_at in shown:
                    process.send_signal(signal.SIGINT)
                    interrupt_at = None
        except OSError:  # How a terminal says that the other end has closed.
            assert process.wait(PATIENCE) == 0 and process.stdout.read().endswith(b"s UNKNOWN\n")
        finally:
            process.kill()
            os.close(terminal)
    return shown


def test_a_terminal_shows_one_line_of_progress_and_then_erases_it():
    shown = terminal_output(ENDLESS, interrupt_at="events/s")
    assert re.search(r"cycle \d+, \d+ violated, [\d.]+ M events/s", shown) and "wiring" in shown
    progress, _, rest = shown.partition("\r\noscillon: interrupted")
    assert "\n" not in progress and rest.count("\n") == 1 and shown.endswith("\r\033[K")


def test_no_progress_if_quiet_or_without_a_terminal():
    assert terminal_output(ENDLESS + " --cycles 10 --quiet") == ""
    assert run(ENDLESS + " --cycles 10").stderr == ""
