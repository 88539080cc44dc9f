"""The files of oscillon-export, read back by GTKWave's converters or held against their specifications."""

import errno
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from urllib.parse import unquote

import h5py
import numpy as np
import pytest
from emulator import Run

from oscillon import Trace, _tables
from oscillon._command import Refusal
from oscillon._new_file import new_file
from oscillon._node_list import listed_nodes
from oscillon.export import sonata
from oscillon.export.command import main

ROOT = Path(__file__).parents[2]
RELEASE = ROOT / "tests/fixtures/format-1/trace"
IDS = {"pid", "tid", "id"}
#: A trace of conftest.py, a range of cycles, and nodes.
CHOICES = [("resumed", 38.5, 46.25, "7,0-5,300-330"), ("graph", 1, None, None),
           ("network", 3, 20, None), ("network values", None, 9, "時計,a"),
           ("one silent node", None, None, None), ("no nodes", None, None, None),
           (RELEASE, None, None, None)]


class Export:
    def __init__(self, workshop, tmp_path, form, name, begin=None, end=None, nodes=None):
        self.trace = trace = workshop.trace(name) if isinstance(name, str) else Trace(name)
        self.path, self.cycles = tmp_path / f"out.{form}", (begin, end)
        self.ids = trace.recorded_nodes if nodes is None else listed_nodes(trace, nodes)
        self.variables = self.ids[self.ids < trace.variable_count]
        self.span_ps = trace._span_ps(begin, end)
        options = {"--format": form, "-o": self.path, "--from": begin, "--to": end, "--nodes": nodes}
        words = [str(word) for pair in options.items() if pair[1] for word in pair]
        self.status = main([str(trace.folder), *words])

    def events(self):
        if self.trace.level == "values":
            return []
        events = self.trace.events(*self.cycles, self.ids)
        return list(zip(events.time_ps.tolist(), events.node.tolist(), events.port.tolist()))

    def values(self):
        """Those at the start, and then the changes."""
        first = self.trace.values_at(time_ps=self.span_ps.start, nodes=self.variables)
        changes = self.trace.value_changes(*self.cycles, self.variables)
        return [(self.span_ps.start, *each) for each in zip(self.variables.tolist(), first.tolist())] + list(
            zip(changes.time_ps.tolist(), changes.node.tolist(), changes.value.tolist()))

    def costs(self):
        if self.trace.names:
            return []
        curve = self.trace.cost_curve(*self.cycles)
        return list(zip(curve.time_ps.tolist(), curve.cost.tolist()))

    def name(self, node, prefix):
        return self.trace.names[node] if self.trace.names else f"{prefix}{node}"


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(_tables, "STRIDES_PER_CHUNK", 1)


def read_dump(text):
    """By signal: its times and values, without the unknown ones. Also the last time."""
    head, body = text.split("$enddefinitions $end")
    scopes, names, signals, now = [], {}, defaultdict(list), None
    assert "".join(head.split("$timescale")[1].split("$end")[0].split()) == "1ps"
    for words in filter(None, map(str.split, head.splitlines())):
        if words[0] == "$scope":
            scopes.append(words[2])
        elif words[0] == "$upscope":
            scopes.pop()
        elif words[0] == "$var":
            names[words[3]] = (*scopes[1:], unquote(words[4]))
    for line in filter(None, body.splitlines()):
        if line[0] == "#":
            assert now is None or int(line[1:]) > now
            now = int(line[1:])
        elif line[0] != "$":
            bits, code = line[1:].split() if line[0] == "b" else (line[0], line[1:])
            if "x" not in bits:
                signals[names[code]].append((now, int(bits, 2)))
    return signals, now


@pytest.mark.parametrize("choice", CHOICES, ids=lambda choice: Path(choice[0]).name)
def test_gtkwave_reads_the_dump(workshop, tmp_path, choice):
    export, expected = Export(workshop, tmp_path, "vcd", *choice), defaultdict(list)
    for time_ps, node, value in export.values():
        expected["values", export.name(node, "n")].append((time_ps, value))
    for time_ps, node, port in export.events():
        expected["events", export.name(node, "n")].append((time_ps, 1))
        expected["ports", export.name(node, "n")].append((time_ps, port))
    expected.update({("cost",): costs} if (costs := export.costs()) else {})
    assert export.status == 0 and read_dump(export.path.read_text("ascii")) == (expected, export.span_ps.stop)

    if not (shutil.which("vcd2fst") and shutil.which("fst2vcd")):
        pytest.skip("GTKWave's vcd2fst and fst2vcd must be on PATH")
    converted = subprocess.run(["vcd2fst", export.path, "out.fst"], cwd=tmp_path, capture_output=True)
    assert (converted.returncode, converted.stderr) == (0, b"")
    back = subprocess.run(["fst2vcd", tmp_path / "out.fst"], capture_output=True, check=True, text=True)
    assert read_dump(back.stdout) == (expected, export.span_ps.stop)


def read_records(path):
    """Checks each against the Trace Event Format. Returns them by phase, and the names of the threads."""
    document, by_phase = json.loads(path.read_text("ascii"), parse_float=Decimal), defaultdict(list)
    assert document.keys() == {"traceEvents", "displayTimeUnit"} and document["displayTimeUnit"] == "ns"
    required = {"M": "args", "C": "ts args", "X": "ts tid dur cat", "s": "ts tid id cat",
                "f": "ts tid id cat bp"}
    for record in document["traceEvents"]:
        assert {"name", "pid", *required[record["ph"]].split()} <= record.keys()
        assert all(type(record[key]) is int and record[key] > 0 for key in record.keys() & IDS)
        by_phase[record["ph"]].append(record)
    names = {kind: {(record["pid"], record.get("tid")): record["args"]["name"]
                    for record in by_phase["M"] if record["name"] == f"{kind}_name"}
             for kind in ("process", "thread")}
    assert len(by_phase["M"]) == len(names["process"]) + len(names["thread"])
    assert not {pid for pid, _ in names["process"]} & {tid for _, tid in names["thread"]}
    return by_phase, {place: (names["process"][place[0], None], name)
                      for place, name in names["thread"].items()}


def microseconds(time_ps):
    return Decimal(time_ps // 1000) / 1000


@pytest.mark.parametrize("choice", CHOICES, ids=lambda choice: Path(choice[0]).name)
def test_perfetto_gets_slices_and_counters(workshop, tmp_path, choice):
    export = Export(workshop, tmp_path, "perfetto", *choice)
    records, threads = read_records(export.path)
    shown, ends = [], {}
    for record in records["X"]:
        place = record["pid"], record["tid"]
        # The slices of a thread may nest, but not overlap. Ours do neither.
        assert record["ts"] >= ends.get(place, 0)
        ends[place] = record["ts"] + record["dur"]
        assert {microseconds(time_ps) for time_ps in record["args"]["time_ps"]} == {record["ts"]}
        shown += [(threads[place], *event) for event in zip(*map(record["args"].get, ("time_ps", "port")))]
    assert sorted(shown) == sorted(
        ((f"tile {export.trace.tiles[node]}", export.name(node, "node ")), time_ps, port)
        for time_ps, node, port in export.events())
    assert [(record["name"], record["ts"], record["args"]["value"]) for record in records["C"]] == [
        *(("cost", microseconds(time_ps), cost) for time_ps, cost in export.costs()),
        *((export.name(node, "node "), microseconds(time), value) for time, node, value in export.values())]


@pytest.mark.parametrize("choice", [("network", None, None, None), (RELEASE, None, None, None),
                                    (RELEASE, 2.5, 7, "0-15,20-90")])
def test_the_arrows_are_the_true_causes(workshop, tmp_path, choice):
    export = Export(workshop, tmp_path, "perfetto", *choice)
    (records, threads), events = read_records(export.path), Run(export.trace.folder).events
    slices = {(record["pid"], record["tid"], record["ts"]): record for record in records["X"]}

    def end_of(flow):
        """A flow's ends bind to the slices that enclose them."""
        assert (flow["pid"], flow["tid"], flow["ts"]) in slices
        return threads[flow["pid"], flow["tid"]][1], flow["ts"]

    arrows = []
    assert len({start["id"] for start in records["s"]}) == len(records["s"]) == len(records["f"])
    for start, finish in zip(records["s"], records["f"]):
        assert all(start[key] == finish[key] for key in ("id", "cat", "name")) and finish["bp"] == "e"
        arrows.append((end_of(start), end_of(finish), start["name"]))
    pairs = [(events[effect.cause], effect) for effect in events if isinstance(effect.cause, int)]
    assert len(arrows) > 5 and arrows == [
        (*((export.name(each.node, "node "), microseconds(each.time_ps)) for each in pair),
         "port {} causes port {}".format(*(each.port for each in pair)))
        for pair in pairs if all(each.node in export.ids and each.time_ps in export.span_ps for each in pair)]


@pytest.mark.parametrize("choice", [choice for choice in CHOICES if "values" not in str(choice[0])],
                         ids=lambda choice: Path(choice[0]).name)
def test_the_spike_file_is_as_sonata_specifies(workshop, tmp_path, choice):
    export = Export(workshop, tmp_path, "sonata", *choice)
    with h5py.File(export.path) as file:
        assert (file.attrs["magic"], file.attrs["version"].tolist()) == (0x0A7A, [0, 1])
        assert file.attrs["magic"].dtype == file.attrs["version"].dtype == np.uint32
        assert (list(file), list(file["spikes"])) == (["spikes"], ["oscillon"])
        population = file["spikes/oscillon"]
        sortings = h5py.check_enum_dtype(population.attrs.get_id("sorting").dtype)
        assert sortings == {"none": 0, "by_id": 1, "by_time": 2} and population.attrs["sorting"] == 2
        assert {name: dataset.dtype for name, dataset in population.items()} == {
            "timestamps": np.float64, "node_ids": np.uint64}
        assert population["timestamps"].attrs["units"] == "ms"
        times_ms, nodes = population["timestamps"][:], population["node_ids"][:]
    assert (np.diff(times_ms) >= 0).all()
    assert list(zip(np.round(times_ms * 1e9), nodes)) == [event[:2] for event in export.events()]


@pytest.mark.parametrize("name, options, message", [
    ("network values", "--format sonata", "run with --record events"),
    ("one silent node", "--format vcd --nodes 0-7", "node 0 ($\\bad{$) was left out by --record-nodes"),
    ("one silent node", "--format perfetto --from 3", "--record-from"),
    ("never recorded", "--format sonata", "no time was recorded in this range; see --record-from"),
    ("network", "--format vcd --from 200", "no time was recorded"),
    ("network", "--format sonata --to 0", "no time was recorded"),
    ("graph", "--format csv", "invalid choice"),
    ("graph", "", "--format"),
    ("graph", "--format vcd --from 3 --to 3", "--to must come after --from"),
    ("graph", "--format vcd --to nan", "invalid cycle"),
    ("graph", "--format vcd --nodes 30", "there is no node 30"),
    ("graph", "--format vcd --nodes 5-3", "ends before it begins"),
    ("graph", "--format vcd --nodes 1,,2", "is no node's id or name"),
    ("network", "--format vcd --nodes \x1b[2J", "is no node's id or name"),
    ("graph", "--format vcd -o missing/out", "cannot write it: No such file")])
def test_a_refusal_is_one_line_and_no_file(workshop, tmp_path, monkeypatch, capsys, name, options, message):
    monkeypatch.chdir(tmp_path)
    assert main([str(workshop.trace(name).folder), "-o", "out", *options.split()]) == 1
    line = capsys.readouterr().err.removesuffix("\n")
    assert line.startswith("oscillon-export: ") and message in line and line.isprintable()
    assert not list(tmp_path.iterdir())


def test_nothing_is_overwritten(tmp_path, capsys):
    (tmp_path / "kept").write_text("mine")
    (tmp_path / "link").symlink_to(tmp_path / "nowhere")
    for name in ("kept", "link"):
        assert main([str(RELEASE), "--format", "sonata", "-o", str(tmp_path / name)]) == 1
        assert "is not overwritten" in capsys.readouterr().err
    assert (tmp_path / "kept").read_text() == "mine" and not (tmp_path / "nowhere").exists()


@pytest.mark.parametrize("form", ["vcd", "sonata"])
def test_a_write_that_fails_leaves_no_file(tmp_path, form):
    done = subprocess.run(
        [sys.executable, "-Bc", "import sys, oscillon.export.command as command; sys.exit(command.main())",
         RELEASE, "--format", form, "-o", tmp_path / "out"],
        cwd=ROOT / "analysis", capture_output=True, text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)))
    assert done.returncode == 1
    assert done.stderr == f"oscillon-export: {tmp_path}/out: cannot write it: File too large\n"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_inside_hdf5_waits_and_leaves_no_file(workshop, tmp_path, monkeypatch, request, number):
    write, names = sonata._Patient.write, []

    def interrupted(file, data):
        signal.raise_signal(number)
        names.extend(os.listdir(tmp_path))
        return write(file, data)

    # A shell may have started these tests with the signal ignored.
    former = signal.signal(number, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(number, former))
    monkeypatch.setattr(sonata._Patient, "write", interrupted)
    with pytest.raises(SystemExit, match=str(128 + number)):
        Export(workshop, tmp_path, "sonata", "network")
    assert names and "out.sonata" not in names and not os.listdir(tmp_path)
    assert signal.getsignal(number) is signal.default_int_handler


@pytest.mark.parametrize("has_links", [True, False])
def test_a_file_that_appears_meanwhile_is_kept(tmp_path, monkeypatch, has_links):
    def refuse(*_):
        raise OSError(errno.EPERM, "no links")

    if not has_links:
        monkeypatch.setattr(os, "link", refuse)
    with pytest.raises(Refusal, match="File exists"), new_file(tmp_path / "out") as outer:
        outer.write_text("late")
        with new_file(tmp_path / "out") as inner:
            inner.write_text("first")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "first")]


def test_a_list_of_nodes_keeps_its_order_and_prefers_names(workshop):
    trace = workshop.trace("network")
    assert listed_nodes(trace, "mute,3-4,a,3").tolist() == [7, 3, 4, 2]
    assert listed_nodes(trace, " mute, 3-4 ,\ta").tolist() == [7, 3, 4, 2]
    trace.names = ("2", "x,y", *trace.names[2:])
    del trace._naming
    assert [listed_nodes(trace, text).tolist() for text in ("2,3", "x,y")] == [[0, 3], [1]]
