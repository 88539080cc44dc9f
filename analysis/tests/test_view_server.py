"""The viewer without a browser: its command, whom it answers, and each question on each kind of trace."""

import errno
import http.client
import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import numpy as np
import pytest
from true_causes import unfinished

from oscillon import Trace, oscillator_phases
from oscillon._floor_plan import floor_plan
from oscillon._index import NodeIndex
from oscillon.view.command import main
from oscillon.view.run import Run
from oscillon.view.server import Server
from oscillon.view.viewer import Viewer

ROOT = Path(__file__).resolve().parents[2]
SMALL = "solve sat.cnf --tile-size 100 --placement quick --cycles 6"
MORE_RECIPES = {
    "mesh": f"{SMALL} --fabric mesh --fabric-param link.loss=0.05 --record packets",
    "torus": f"{SMALL} --fabric torus --fabric-param link.rate_mhz=2000 --record packets",
    "bus": f"{SMALL} --fabric bus",
    "ideal": "solve sat.cnf --cycles 6 --fabric ideal --record packets",
    "tree of three": f"{SMALL} --fabric-param arity=3",
    "real time": f"{SMALL} --engine realtime --period-ms 5 --record events",
    "spiking": "solve graph.col --colors 3 --system sat-spiking --cycles 6 --record events",
    "tour": "solve cities.tsp --cycles 100 --record events",
    "addition": f"{SMALL} --add 3:sat.cnf --record events",
    "another seed": "solve sat.cnf --tile-size 64 --seed 2 --cycles 30 --record events",
}
KINDS = ["filtered", "begun at a resume", "quiet and lossy", "network on three ranks", "one silent node",
         "graph", "poisson", "never recorded", "no nodes", "solved at once", "killed", "a user's system",
         "empty tiles", "chips", "ring", "disturbed and filtered", "disturbed without phases"]
RELEASED = sorted(path.parent for path in (ROOT / "tests/fixtures/format-1").glob("**/manifest.h5"))


def trace_of(workshop, name):
    if name == "killed":
        return unfinished(trace_of(workshop, "mesh"), workshop.folder / "viewed killed")
    if name == "a user's system":
        trace = trace_of(workshop, "addition")
        trace.options["system"] = "mine"
        return trace
    if name not in MORE_RECIPES:
        return Trace(name) if isinstance(name, Path) else workshop.trace(name)
    if not (folder := workshop.folder / f"viewed {name}").exists():
        (workshop.folder / "cities.tsp").write_bytes((ROOT / "examples/cities.tsp").read_bytes())
        workshop.run(MORE_RECIPES[name], "--trace", folder)
    return Trace(folder)


@cache
def shared_server():
    """With one address for all tests, the browser compiles Plotly only once."""
    server = Server(0, {})
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return server


@contextmanager
def served(*traces, prepared=True):
    """With slabs so small that even these traces need their indexes. Unless `prepared`, no job is run."""
    runs = {trace: Run(trace, slab_rows=1) for trace in traces}
    server, viewer = shared_server(), Viewer([runs[trace] for trace in traces])
    before, server.questions = server.questions, viewer.questions()
    server.jobs = list(dict.fromkeys(viewer.jobs()))
    for job in server.jobs if prepared else ():
        job.run()
    try:
        yield server
    finally:
        server.questions = before


def get(address, path, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", urlsplit(address).port, timeout=60)
    connection.request("GET", path, headers={name.replace("_", "-"): text for name, text in headers.items()})
    with connection.getresponse() as response:
        answer = response.status, response.read(), response.headers
    connection.close()
    return answer


def ask(server, name, status=200, **words):
    words = {"trace": 0, "from": 0, "to": 1000, "at": 1, "node": 0, "change": 1000} | words
    found, body, _ = get(server.address, f"/{server.token}/api/{name}?{urlencode(words)}")
    assert found == status, body
    return json.loads(body)


@pytest.fixture(scope="module")
def server(workshop):
    with served(workshop.trace("network")) as server:
        yield server


def test_it_listens_on_the_loopback_address_and_forbids_all_other_sources(server):
    assert server.socket.getsockname()[0] == "127.0.0.1" and len(server.token) >= 24
    status, body, headers = get(server.address, f"/{server.token}/")
    assert status == 200 and body.startswith(b"<!DOCTYPE html>")
    policy = headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'; script-src 'self';") and "unsafe" not in policy
    assert get(server.address, f"/{server.token}/", Host="localhost:1234")[0] == 200


@pytest.mark.parametrize("path, headers", [
    ("/", {}), ("/api/about", {}), ("/TOKEN", {}), ("/TOKENx/api/about", {}), ("/%C3%A9/", {}),
    ("/TOKEN/api/about", {"Host": "other.invalid"}), ("/TOKEN/", {"Host": "127.0.0.1.other.invalid"}),
    ("/TOKEN/api/about", {"Origin": "http://other.invalid"}), ("/TOKEN/api/about", {"Origin": "null"}),
    ("/TOKEN/api/about", {"Origin": "http://127.0.0.1:1"}),
    ("/TOKEN/main.js", {"Sec_Fetch_Site": "same-site", "Sec_Fetch_Dest": "script"}),
])
def test_only_its_own_page_is_answered(server, path, headers):
    status, body, _ = get(server.address, path.replace("TOKEN", server.token), **headers)
    assert (status, body) == (403, b"Open the address that oscillon-view printed.\n")


@pytest.mark.parametrize("name", ["../server.py", "%2e%2e/server.py", "/main.js", "manifest.h5", "api/",
                                  "about"])
def test_only_the_listed_files_are_served(server, name):
    assert get(server.address, f"/{server.token}/{name}")[0] == 404


@pytest.mark.parametrize("name, words, problem", [
    ("activity", {"from": "nan"}, "'from' must be a number"), ("activity", {"to": "1e400"}, "'to' must be"),
    ("raster", {"from": 5, "to": 5}, "ends before"), ("raster", {"nodes": "a,zz"}, "'zz' is no node's id"),
    ("history", {"node": 9}, "no node 9"), ("cause", {"node": "-1"}, "no node -1"),
    ("busiest", {"tile": "²"}, "no tile"), ("plan", {"trace": 1}, "no trace 1"),
    ("difference", {}, "no second"),
])
def test_a_bad_question_gets_one_line(server, name, words, problem):
    assert problem in ask(server, name, 400, **words)["problem"]


def test_a_failure_of_its_own_is_not_taken_for_its_end(server, monkeypatch, capsys):
    monkeypatch.setitem(server.questions, "cost", lambda _: 1 / 0)
    assert "failed with ZeroDivisionError" in ask(server, "cost", 500)["problem"]
    assert "Traceback" in capsys.readouterr().err


def test_search_finds_names_ids_and_the_numbers_of_the_input(server, workshop):
    def found(server, text):
        return [node["label"] for node in ask(server, "search", text=text)["nodes"]]

    assert found(server, "a") == ["a", "$\\bad{$", "<script>alert(1)</script>", "fast"]
    assert (found(server, "時"), found(server, "2"), found(server, "9")) == (["時計"], ["a"], [])
    trace = workshop.trace("one rank")
    with served(trace) as formula:
        assert found(formula, "X5") == found(formula, "node 4") == ["4 (x5)"]
        literals = np.abs(trace.problem.literals[21:24])
        assert found(formula, "clause 7") == ["307 (clause 7)", *(f"{v - 1} (x{v})" for v in literals)]
    with served(trace_of(workshop, "spiking")) as encoded:
        assert found(encoded, "vertex 2") == [f"{2 + c} (vertex 2, colour {c})" for c in (1, 2, 3)]
        assert found(encoded, "vertex 0") == found(encoded, "vertex 31") == []


@pytest.mark.parametrize("name", [*KINDS, *MORE_RECIPES, *RELEASED], ids=lambda name: Path(name).name)
def test_every_question_gets_an_answer_or_a_reason(workshop, name):
    trace = trace_of(workshop, name)
    cycles = trace.recorded_cycles
    with served(trace, trace) as server:
        for question in server.questions:
            is_of_node = question in ("history", "cause", "neighbours")
            for node in {0, trace.node_count - 1} if is_of_node else [0]:
                status = 400 if is_of_node and not trace.node_count else 200
                answer = ask(server, question, status, at=cycles.start + len(cycles) / 2, node=node)
                assert "pending" not in answer
                if "problem" in answer and cycles and trace.node_count:
                    assert "--record" in answer["problem"] or "has no c" in answer["problem"], question
        if cycles and trace.node_count:
            counted = ask(server, "busiest")
            assert counted["values"]["total"] == len(trace.value_changes())
            assert trace.level == "values" or counted["events"]["total"] == len(trace.events())


@pytest.mark.parametrize("name", ["mesh", "torus", "bus", "ideal", "tree of three", "large graph"])
def test_no_two_tiles_share_a_place_and_links_join_their_stations(workshop, name):
    trace = trace_of(workshop, name)
    links, plan = trace.links, floor_plan(trace)
    tiles, routers = np.split(plan.stations, [trace.tile_count])
    assert len(np.unique(tiles, axis=0)) == len(tiles) and (tiles % 1 == 0).all() and (routers % 1).all()
    plain = ~links.wraps & (links.target >= 0)
    ends = np.hstack([plan.stations[links.source], plan.stations[links.target]])
    assert np.abs(plan.links - ends)[plain].max(initial=0) < 0.4


def test_a_mean_period_is_that_between_the_samples_around_the_range(workshop):
    trace = workshop.oscillators(3, "--cycles 40 --jitter 0.05 --record-phases 10")
    with served(trace) as server:
        mean = ask(server, "history", node=1, **{"from": 12, "to": 21})["mean"]
    assert mean == {"cycles": [10, 30], "period": 1 / oscillator_phases(trace, 10, 30).frequencies[1]}


def test_an_unfinished_run_is_not_said_to_have_ended(workshop, tmp_path):
    with served(unfinished(trace_of(workshop, "mesh"), tmp_path / "trace")) as server:
        assert ask(server, "cost", **{"from": 7})["problem"].endswith("cycle 6; see --checkpoint-every")
        assert ask(server, "machine")["links_problem"] == "its run has not ended"


def test_a_full_disk_is_named_and_short_ranges_still_work(workshop, monkeypatch):
    def store(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(NodeIndex, "_store", store)
    trace = workshop.trace("one rank")
    with served(trace) as server:
        assert "No space left on device; set TMPDIR" in ask(server, "activity")["problem"]
        counts = ask(server, "activity", **{"from": 3, "to": 3.5})["counts"]
        assert np.sum(counts) == len(trace.events(3, 3.5))


def test_a_part_that_goes_missing_is_named(copied):
    with served(Trace(copied), prepared=False) as server:
        (part := min(copied.glob("events-*"))).unlink()
        assert ask(server, "machine", to=2)["problem"].startswith(f"{part}: ")


def test_the_command_prints_its_address_first_and_stops_on_ctrl_c(workshop):
    # A shell ignores the signal in what it starts in the background, as it may have started these tests.
    script = ("import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
              "from oscillon.view.command import main; exit(main())")
    command = [sys.executable, "-B", "-c", script, workshop.trace("graph").folder, "--no-browser"]
    with subprocess.Popen(command, cwd=ROOT / "analysis", stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          text=True) as process:
        try:
            address = process.stdout.readline().strip()
            about = json.loads(get(address, urlsplit(address).path + "api/about")[1])
        finally:
            process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=60), process.returncode) == (("", ""), 130)
    assert about["runs"][0]["headline"].startswith("Solved at cycle")


@pytest.mark.parametrize("words, cause", [
    (["nowhere"], "no such trace folder"), (["TRACE", "--port", "65536"], "invalid port"),
    (["TRACE"] * 3, "unrecognized arguments"), (["TRACE", "--port", "TAKEN"], "cannot listen on port"),
])
def test_bad_usage_gets_one_line(workshop, server, capsys, words, cause):
    meanings = {"TRACE": str(workshop.trace("graph").folder), "TAKEN": str(server.server_address[1])}
    assert main([meanings.get(word, word) for word in words]) == 1
    out, err = capsys.readouterr()
    assert not out and err.startswith("oscillon-view: ") and cause in err and err.count("\n") == 1
