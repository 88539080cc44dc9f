"""`--engine realtime`. A slow machine misses ticks, so no test counts on a tick or a time."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from checks import violated_clauses, violated_edges
from harness import (PROGRAM, final_result, output, ranks_of, refusal, result, rows, run, running, wait_until,
                     write)
from test_networks import RELAY, SOURCE, network
from test_stopping import assert_the_result_outlives_a_failed_last_write

REALTIME = "--engine realtime"
ENDLESS = f"solve petersen.col --colors 2 --tile-size 4 {REALTIME}"
LAYOUTS = [(None, ""), (None, "--threads 2 --tile-size 16 --ticks poisson"), (2, "--tile-size 16"),
           (2, "--tile-size 16 --delay 0.1 --loss 0.1"),
           (2, "--threads 2 --tile-size 16 --mismatch gaussian --jitter 0.1 --drift 0.01 --coupling 0.02")]


@pytest.fixture
def easy():
    output("generate sat --variables 30 --ratio 3 --planted -o easy.cnf")
    return "easy.cnf"


@pytest.mark.parametrize("system", ["sat", "sat-quiet"])
@pytest.mark.parametrize("ranks, options", LAYOUTS)
def test_a_formula_is_solved(easy, system, ranks, options):
    parsed = result(f"solve {easy} {REALTIME} --system {system} {options}", ranks=ranks)
    assert parsed["status"] == "solved" and violated_clauses(easy, parsed["solution"]) == 0
    assert (parsed["engine"], parsed["cross_rank_events"] > 0) == ("realtime", ranks == 2)
    for waits in parsed["realtime"]["lateness_ms"], parsed["realtime"]["latency_ms"]:
        assert 0 <= waits["median"] <= waits["p99"] <= waits["max"]


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_graph_is_coloured_from_a_compiled_file(ranks):
    output("compile petersen.col --colors 3 --tile-size 4 -o petersen.h5")
    parsed = result(f"solve petersen.h5 {REALTIME} --delay 0.1 --loss 0.1", ranks=ranks)
    assert violated_edges("petersen.col", parsed["solution"], 3) == 0


def test_a_start_that_is_a_solution_ends_the_run_unless_it_keeps_going(easy):
    Path("start").write_text(output(f"solve {easy} --exit-zero"))
    parsed = result(f"solve {easy} {REALTIME} --init start --period-ms 1e6 --trace trace")
    assert (parsed["status"], parsed["cycles"], parsed["realtime"]["ticks"]) == ("solved", 0, 0)
    parsed = result(f"solve {easy} {REALTIME} --init start --keep-going --cycles 5")
    assert (parsed["status"], parsed["cycles"], parsed["flips"]) == ("solved", 5, 0)


@pytest.mark.parametrize("ranks", [None, 2])
def test_every_tick_is_taken_or_counted_as_missed(ranks):
    line = "run latch.toml --cycles 100 --tile-size 1"
    parsed = result(f"{line} {REALTIME} --period-ms 1", ranks=ranks)
    timing = parsed["realtime"]
    # Each of its nodes emits once on each tick.
    assert sum(map(sum, parsed["emitted_by_port"].values())) == timing["ticks"]
    assert timing["ticks"] + timing["missed_ticks"] == result(line)["events"]["emitted"]
    assert (parsed["status"], parsed["cycles"], timing["period_ms"]) == ("finished", 100, 1)
    assert parsed["seconds"]["run"] >= 0.1


def test_no_cycles_and_the_text_form():
    text = output(f"run latch.toml --cycles 0 {REALTIME} --trace trace")
    assert "c period 2 ms, ticks 0, missed 0, events shed 0\nc timer lateness median" in text


def test_the_time_limit_does_not_wait_for_a_long_cycle():
    parsed = result(f"{ENDLESS} --period-ms 1e7 --time-limit 0.05")
    assert parsed["status"] == "unknown" and parsed["cycles"] < 1


def test_restarts_flip_the_variables_on_every_rank():
    # Nothing but a restart ever flips the variables after the first, which is never at rest.
    write("never.cnf", "p cnf 8 2 / 1 0 / -1 0")
    line = f"solve never.cnf {REALTIME} --param restart=1 --tile-size 5 --placement linear --trace trace"
    # The longer run is for a machine that stalls through the shorter.
    for cycles in 50, 1000, 20000:
        result(f"{line}{cycles} --cycles {cycles}", ranks=2)
        if {node for _, node, _ in rows(f"trace{cycles}", "values")} == set(map(str, range(8))):
            return
    pytest.fail("a variable never flipped")


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_trace_holds_the_run_and_makes_a_report(ranks):
    parsed = result(f"{ENDLESS} --cycles 30 --trace trace --record events", ranks=ranks)
    summary = result("trace summary trace --verify")
    assert summary["result"] == parsed and summary["last_cost"] == parsed["cost"]
    assert (summary["cycles"], summary["values"]) == (30, parsed["flips"])
    times = [int(time) for time, _, _ in rows("trace", "events")]
    assert times == sorted(times) and len(times) == parsed["events"]["emitted"]
    if ranks:
        subprocess.run([PROGRAM.parent / "oscillon-report", "trace", "-o", "report.html"], check=True)
        assert "Event raster" in Path("report.html").read_text()


@pytest.mark.parametrize("ranks, number", [(None, signal.SIGINT), (2, signal.SIGTERM)])
def test_a_signal_stops_the_run_in_order(ranks, number):
    with running(f"{ENDLESS} --trace trace --delay 2", ranks) as process:
        process.send_signal(signal.SIGUSR1)
        wait_until(lambda: "no checkpoint is written" in Path("progress.log").read_text())
        os.kill(ranks_of(process.pid)[-1] if ranks else process.pid, number)
        parsed = final_result(process)
    events = parsed["events"]
    assert events["sent"] == events["delivered"] + events["dropped"] + events["in_flight"]
    assert result("trace summary trace --verify")["result"] == parsed


@pytest.mark.parametrize("ranks", [None, 2])
def test_the_result_outlives_a_failed_last_write_of_the_trace(ranks):
    assert_the_result_outlives_a_failed_last_write(ENDLESS, ranks)


def test_overload_warns_once_with_a_longer_period():
    # No machine takes 500 ticks in a microsecond.
    done = run(f"solve formula.cnf {REALTIME} --period-ms 0.001 --cycles 20000 --keep-going --exit-zero")
    periods = re.findall(r"warning: the machine does not keep up .* --period-ms (\S+) should do", done.stderr)
    assert done.returncode == 0 and len(periods) == 1 and float(periods[0]) >= 2


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_runaway_is_an_error(ranks):
    name = network([SOURCE, RELAY], {"a": 'type = "relay"', "b": 'type = "relay"', "go": 'type = "source"'},
                   {"go.1": ["a.1"], "a.1": ["b.1"], "b.1": ["a.1"]})
    # Long flights lower the budget.
    line = f"run {name} --cycles 1e9 --tile-size 2 --placement linear --fabric-param link.latency_ns=5000"
    assert "multiply without end" in refusal(f"{line} {REALTIME} --quiet", ranks)


@pytest.mark.parametrize("line, reason", [
    (f"solve formula.cnf {REALTIME} --checkpoint kept", "never stand at one instant"),
    (f"resume kept {REALTIME}", "never stand at one instant"),
    (f"solve formula.cnf {REALTIME} --system probsat", "cannot run in real time"),
    (f"solve formula.cnf {REALTIME} --period-ms 0", "--period-ms"),
    ("solve formula.cnf --period-ms 5", "--period-ms needs --engine realtime"),
])
def test_refusals(line, reason):
    assert reason in refusal(line) and not Path("kept").exists()
