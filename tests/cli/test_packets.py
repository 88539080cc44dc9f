"""The links and packets of a trace."""

import csv
import shutil
from collections import Counter
from pathlib import Path

import h5py
import pytest

from harness import model_part, on_layout, output, refusal, result, rows, running, wait_until

SOLVE = "solve formula.cnf --tile-size 48 --keep-going"
CYCLE_PS = 500_000


def fabric(*params):
    return "".join(f" --fabric-param {param}" for param in params)


LOSSY_TREE = fabric("link.loss=0.02")
FULL_TORUS = fabric("topology=torus", "link.rate_mhz=60", "link.buffer=2", "link.loss=0.01", "when_full=drop")
FABRICS = {"tree": "", "lossy tree": LOSSY_TREE, "full torus": FULL_TORUS,
           "stalled bus": fabric("topology=bus", "link.rate_mhz=200", "multicast=source")}


def table(trace, name):
    return list(csv.DictReader(output(f"trace {name} {trace}").splitlines()))


@pytest.mark.parametrize("name", FABRICS)
def test_packets_add_up_to_the_links_and_the_result(name):
    line = f"{SOLVE} {FABRICS[name]} --cycles 10"
    parsed = result(line + " --trace trace --record packets")
    assert model_part(parsed) == model_part(result(line + " --trace values"))
    packets, links, figures = table("trace", "packets"), table("trace", "links"), parsed["fabric"]
    assert links == table("values", "links")

    sent = Counter(row["link"] for row in packets if row["fate"] != "dropped")
    gone = Counter(row["link"] for row in packets if row["fate"] != "carried")
    assert (sent.total(), gone.total()) == (figures["packets"], figures["dropped"])
    assert sent and bool(gone) == (name != "tree")
    assert sent == Counter({link["link"]: int(link["packets"]) for link in links})
    assert gone == Counter({link["link"]: int(link["dropped"]) for link in links})
    for level, expected in enumerate(figures["levels"]):
        own = [link for link in links if link["level"] == str(level)]
        assert len(own) == expected["links"]
        for column, key in (("load", "max_link_load"), ("utilization", "max_utilization"),
                            ("queue_peak", "max_queue")):
            assert max(float(link[column]) for link in own) == expected[key]

    events, counts = {}, Counter()
    for time, node, port in rows("trace", "events"):
        events[node, str(counts[node])] = (time, port)
        counts[node] += 1
    assert all(events[row["node"], row["emission"]] == (row["emitted_ps"], row["port"]) for row in packets)

    summary = result("trace summary trace --verify")
    assert summary["packets"] == len(packets)
    assert summary["busiest_links"][0]["load"] == figures["max_link_load"]
    assert f"busiest   link {summary['busiest_links'][0]['link']}, " in output("trace summary values")


def test_a_packets_way_through_two_tiles():
    Path("pair.toml").write_text("""
        types.clock = { next = [[1]], emit = [[1]] }
        types.sink = { next = [[1], [1]], emit = [[0], [0]] }
        nodes."=a,b" = { type = "clock", frequency = 1.0, phase = 0.5 }
        nodes.sink = { type = "sink" }
        connections."=a,b.1" = ["sink.1"]""")
    line = "run pair.toml --cycles 1 --tile-size 1 --placement linear --record packets"
    result(line + " --trace free")
    result(line + " --trace limited" + fabric("link.rate_mhz=100"))
    header, event = "time_ps,link,start_ps,fate,emitted_ps,node,port,emission", "250000,\"'=a,b\",1,0"
    assert output("trace packets free").splitlines() == [
        header, f"250000,0,250000,carried,{event}", f"250000,3,255000,carried,{event}"]
    assert output("trace packets limited").splitlines() == [
        header, f"250000,0,250000,carried,{event}", f"265000,3,265000,carried,{event}"]
    assert output("trace links limited").splitlines()[1:] == [
        "0,tile0,router0,0,1,0,0,1,0.02,5000,100,16,0,0,0,0,0,1,0,0,0,0,0,",
        "1,tile1,router0,0,0,0,0,0,0,5000,100,16,0,0,1,0,0,1,0,0,0,0,0,",
        "2,router0,tile0,0,0,0,0,0,0,5000,100,16,0,0,0,1,0,0,0,0,0,0,0,",
        "3,router0,tile1,0,1,0,0,1,0.02,5000,100,16,0,0,0,1,1,0,0,0,0,0,0,"]


@pytest.mark.parametrize("options", ["", FULL_TORUS], ids=["tree", "full torus"])
def test_every_layout_and_a_resumed_run_record_the_same(options):
    line = f"{SOLVE} {options} --record packets"
    for layout in ("reference", "2x2"):
        on_layout(f"{line} --cycles 9 --trace {layout}", layout)
    result(f"{line} --cycles 5 --trace resumed --checkpoint saved --checkpoint-every 2", ranks=3)
    result("resume saved --cycles 9")
    for name in ("packets", "links"):
        assert rows("reference", name) == rows("2x2", name) == rows("resumed", name) != []
    assert len({Path(trace, "fabric.h5").read_bytes() for trace in ("reference", "2x2", "resumed")}) == 1
    assert output("trace diff reference resumed").startswith("identical")


@pytest.mark.parametrize("options", ["", FULL_TORUS], ids=["tree", "full torus"])
def test_filters_and_late_traces_leave_the_links_whole(options):
    line = f"{SOLVE} {options} --cycles 9"
    result(line + " --trace whole --record packets")
    result(line + " --trace part --record packets --record-nodes 0-49,300 --record-from 2 --record-to 7")
    expected = [row for row in rows("whole", "packets")
                if 2 <= int(row[0]) // CYCLE_PS < 7 and (int(row[5]) < 50 or row[5] == "300")]
    assert rows("part", "packets") == rows("whole", "packets", "--nodes 0-49,300 --from 2 --to 7") == expected

    result(f"{SOLVE} {options} --cycles 4 --checkpoint saved")
    result("resume saved --cycles 9 --trace late --record packets")
    assert expected and rows("late", "packets") == rows("whole", "packets", "--from 4")
    assert rows("whole", "links") == rows("part", "links") == rows("late", "links")


def test_a_killed_run_keeps_its_packets_and_gets_its_links_on_resuming():
    line = f"{SOLVE} {FULL_TORUS} --record packets --record-nodes 0-3"
    with running(line + " --trace trace --checkpoint saved --checkpoint-every 5"):
        wait_until(Path("saved/checkpoint").exists)
    # As if the kill had come between this file and the last manifest.
    Path("trace/fabric.h5").write_text("not listed")
    summary = result("trace summary trace --verify")
    assert not summary["complete"] and summary["busiest_links"] is None
    assert "no links yet" in refusal("trace links trace")
    killed, end = rows("trace", "packets"), summary["cycles"]

    result(f"resume saved --cycles {end + 3}")
    result(f"{line} --cycles {end + 3} --trace unbroken")
    assert killed == rows("unbroken", "packets", f"--to {end}") != []
    for name in ("packets", "links"):
        assert rows("trace", name) == rows("unbroken", name)


def test_what_is_not_there_is_refused():
    line = SOLVE + " --cycles 2"
    result(line + " --trace events --record events")
    assert "--record packets" in refusal("trace packets events")
    assert "does not follow packets" in refusal(line + " --engine realtime --trace live --record packets")
    assert not Path("live").exists()
    result(line + " --engine realtime --period-ms 20 --trace live")
    assert "realtime engine" in refusal("trace links live")
    result(line + " --fabric ideal --trace ideal --record packets")
    assert rows("ideal", "links") == rows("ideal", "packets") == []


@pytest.mark.parametrize("name, column, command", [
    ("fabric.h5", "latencies/count", "links"), ("packets-000000000000-0000.h5", "packets/link", "packets")])
def test_damage_is_named(name, column, command):
    for trace, seed in (("trace", 1), ("other", 2)):
        result(f"{SOLVE} --cycles 3 --seed {seed} --trace {trace} --record packets")
    path = Path("trace", name)
    with h5py.File(path) as file:
        offset = file[column].id.get_chunk_info(0).byte_offset
    content = bytearray(path.read_bytes())
    content[offset + 9] ^= 1
    path.write_bytes(content)
    assert refusal("trace summary trace --verify").startswith(f"{path}: ")
    shutil.copy(Path("other", name), path)
    assert refusal(f"trace {command} trace").startswith(f"{path}: ")
    path.unlink()
    assert refusal("trace summary trace") == f"{path}: this part of the trace is missing"
