"""Fabric files with tiers, graphs, faults and single links, and the figures that name a bottleneck."""

import gzip
import re
from pathlib import Path

import pytest

from harness import model_part, on_layout, output, refusal, result, run, write

CHIPS = ('[[tiers]] / topology = "mesh" / width = 2 / height = 2 / '
         '[[tiers]] / topology = "torus" / width = 3 / height = 2 / link = { latency_ns = 40 }')
MACHINES = {
    "chips": "dead_tiles = [3] / dead_link_share = 0.15 / " + CHIPS,
    "abutting": 'routing = "adaptive" / multicast = "source" / dead_links = [[7, 8]] / '
                + CHIPS + ' / join = "edges"',
    "four": '[[tiers]] / topology = "bus" / count = 2 / [[tiers]] / topology = "torus" / width = 3 / '
            'height = 1 / [[tiers]] / topology = "bus" / count = 2 / [[tiers]] / arity = 2 / count = 2',
    "graph": 'topology = "graph" / edges = "petersen.col" / [[links]] / from = 0 / to = 1 / latency_ns = 300',
}
SOLVE = "solve formula.cnf --fabric machine.toml --keep-going"
RATE = "--fabric-param link.rate_mhz=150 --fabric-param link.buffer=2"


def params(*settings):
    return " ".join(f"--fabric-param '{setting}'" for setting in settings)


@pytest.mark.parametrize("links", [params("link.loss=0.01"), RATE])
@pytest.mark.parametrize("name", MACHINES)
def test_a_machine_is_exact_on_any_layout_across_resumes_and_in_a_replay(name, links):
    write("machine.toml", MACHINES[name])
    line = f"{SOLVE} {links} --link-interval 4"
    unbroken = on_layout(f"{line} --cycles 10", "reference")
    assert unbroken["fabric"]["packets"] > 0 and unbroken["fabric"]["dropped"] > 0
    assert (unbroken["fabric"]["max_stall"] > 0) == (links == RATE)
    result(f"{line} --cycles 3 --trace trace --record events --checkpoint kept")
    # The checkpoint holds all of the fabric.
    Path("machine.toml").unlink()
    Path("petersen.col").unlink()
    for cycles, layout in ((5, "3x1"), (7, "reference"), (10, "1x2")):
        resumed = on_layout(f"resume kept --cycles {cycles}", layout)
    assert model_part(resumed) == model_part(unbroken)
    assert result("replay trace")["fabric"] == unbroken["fabric"]


@pytest.mark.parametrize("name", MACHINES)
def test_show_prints_a_machine_as_it_was_read(name):
    write("machine.toml", MACHINES[name])
    shown = output("fabric show machine.toml --links")
    Path("shown.toml").write_text(shown, encoding="utf-8")
    assert output("fabric show shown.toml --links") == shown


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("name", MACHINES)
def test_the_realtime_engine_runs_a_machine(name, ranks):
    write("machine.toml", MACHINES[name])
    parsed = result(f"{SOLVE} --engine realtime --cycles 4 --period-ms 10", ranks=ranks)
    assert parsed["events"]["delivered"] > 0 and parsed["events"]["dropped"] == parsed["realtime"]["shed"]


def test_no_node_is_placed_on_a_dead_tile_and_no_packet_takes_a_dead_link():
    write("machine.toml", "dead_tile_share = 0.2 / multicast = 'flood' / " + MACHINES["chips"])
    shown = output("fabric show machine.toml --links")
    dead_tiles = re.search(r"# dead tiles \(6\): (.*)", shown)[1].split(", ")
    dead_links = set(re.findall(r"# +(\w+) +(\w+) .* dead$", shown, re.MULTILINE))
    assert "3" in dead_tiles and len(dead_links) == 2 * 5
    result(f"{SOLVE} --cycles 3 --trace trace")
    heading, *links = (line.split(",") for line in output("trace links trace").splitlines())
    for link in (dict(zip(heading, row)) for row in links):
        ends = (link["source"], link["target"])
        is_idle = ends in dead_links or any(f"tile{tile}" in ends for tile in dead_tiles)
        assert link["packets"] == "0" if is_idle else link["packets"] != "0" or link["level"] != "0"


def test_a_last_tier_with_no_size_grows_by_whole_rows():
    assert [result(f"solve formula.cnf --fabric spinnaker --tile-size {size} --cycles 0")["tiles"]
            for size in (100, 20, 10)] == [18, 36, 72]
    two_chips = output("fabric show loihi --tiles 129")
    assert "# tier 2: a mesh of 2 x 1 such units, with levels 3 to 4" in two_chips


def test_a_graph_is_read_from_any_graph_file_beside_the_fabric():
    Path("sub").mkdir()
    ring = "\ufeffsource,target\r\n1,2\r\n3,2\r\n3,1\r\n"
    Path("sub/ring.csv.gz").write_bytes(gzip.compress(ring.encode()))
    write("sub/ring.toml", 'topology = "graph" / edges = "ring.csv.gz"')
    assert "edges = [[0, 1], [0, 2], [1, 2]]" in output("fabric show sub/ring.toml")


@pytest.mark.parametrize("text, cause", [
    ('topology = "mesh" / [[tiers]]', ":1: [[tiers]] stand in place of 'topology'"),
    ('[[tiers]] / count = 4 / [[tiers]] / topology = "mesh" / width = 2 / [[tiers]]',
     ":3: tier 1: this mesh needs a 'width' and a 'height'"),
    ('[[tiers]] / topology = "torus" / count = 4', ":1: tier 0: a torus has a 'width'"),
    ('[[tiers]] / count = 4 / [[tiers]] / topology = "mesh" / join = "edges"', ":3: tier 1: join ="),
    ('[[tiers]] / topology = "graph"', ":2: a tier is a tree, mesh, torus or bus"),
    ("[[tiers]] / count = 1e4 / [[tiers]] / count = 1e4", ":3: a fabric joins at most 2^26 tiles"),
    ("[[tiers]] / count = 2 / " * 9, "at most 8 entries"),
    ('topology = "graph"', ":1: a graph needs edges"),
    ("edges = [[0, 1]]", ":1: 'edges' needs topology"),
    ('topology = "graph" / edges = [[0, 1], [2, 3]]', ":2: the graph falls apart"),
    ('topology = "graph" / edges = [[0, 1], [1, 1]]', ":2: router 1 has an edge to itself"),
    ('topology = "graph" / edges = [[0, 4096]]', ":2: a router must be a whole number from 0 to 4095"),
    ('topology = "graph" / edges = "formula.cnf"', "formula.cnf: a fabric's 'edges' must be a graph"),
    ('topology = "graph" / edges = "nothing"', ":2: in 'edges': nothing: "),
    ('routing = "adaptive"', ":1: adaptive routing needs a mesh or torus"),
    ("dead_tiles = [16]", ":1: dead_tiles names tile 16"),
    ("dead_links = [5, 6]", ":1: dead_links must be a list of pairs"),
    ('topology = "mesh" / dead_links = [ / [0, 1], / [0, 5]]',
     ":4: dead_links: on 16 tiles there is no link to"),
    ('topology = "mesh" / dead_links = [[0, 1], [4, 0]]',
     ":2: the dead links cut the fabric in two: without router0-router1, router4-router0, tile 0 is cut off"),
    ("dead_links = [[0, 4]]", "tiles 0, 1, 2, 3 are cut off"),
    ("dead_link_share = 0.5", "none to spare"),
    ("[[links]] / from = 0", ":1: each of [[links]] needs 'from' and 'to'"),
    ('[[links]] / from = "core1" / to = 0', ":2: from must be a router's number"),
    ("[[links]] / from = 0 / to = 99", ":1: [[links]] names router99"),
    ("[energy] / tick_pj = -1", ":2: tick_pj must be from 0")])
def test_refusals(text, cause):
    assert cause in refusal(f"fabric show {write('bad.toml', text)}")


def test_a_table_that_is_too_small_is_refused_before_anything_is_written():
    line = "solve formula.cnf --fabric mesh --tiles 9 --cycles 1"
    figures = result(line)["fabric"]
    most = figures["max_table_entries"]
    assert result(f"{line} {params(f'table_entries={most}')}")["fabric"] == figures
    message = refusal(f"{line} {params(f'table_entries={most - 1}')} --trace trace", ranks=2)
    assert f"the table of {figures['fullest_table']} needs {most} entries" in message
    assert not list(Path("trace").glob("*.h5"))


def test_energy_adds_up_from_its_parts():
    costs = params("link.energy_pj=3", "energy.tick_pj=5", "energy.delivery_pj=7", "energy.lookup_pj=11",
                   "energy.tile_static_mw=2", "dead_tiles=[1]")
    parsed = result(f"solve formula.cnf --fabric bus --tiles 5 --cycles 4 {costs}")
    to_arbiter, shared = (level["packets"] for level in parsed["fabric"]["levels"])
    parts = {"links": 3e-12 * (to_arbiter + shared), "lookups": 11e-12 * to_arbiter,
             "nodes": 5e-12 * 4 * parsed["nodes"] + 7e-12 * parsed["events"]["delivered"],
             "static": 2e-3 * 4 * 4 * 500e-9}
    assert parsed["energy"] == pytest.approx({**parts, "total": sum(parts.values())}, rel=1e-9, abs=0)
    assert parsed["fabric"]["energy_joules"] == parsed["energy"]["links"]


def test_intervals_are_the_differences_between_shorter_runs():
    # All events take the bus's one link.
    line = "solve formula.cnf --system sat-quiet --fabric bus --tiles 8"
    packets = [0] + [result(f"{line} --cycles {cycles}")["fabric"]["levels"][1]["packets"]
                     for cycles in (2, 4, 5)]
    figures = result(f"{line} --cycles 5 --link-interval 2")["fabric"]
    loads = [(packets[1] - packets[0]) / 2, (packets[2] - packets[1]) / 2, packets[3] - packets[2]]
    assert figures["interval_loads"] == loads and figures["interval_cycles"] == 2
    assert figures["peak_link_load"] == max(loads) > figures["max_link_load"]
    assert result(f"{line} --cycles 5")["fabric"]["peak_link_load"] is None


def test_a_mesh_that_lacks_credits_is_told_what_buffer_would_do():
    mesh = f"mesh --tiles 64 {params('link.rate_mhz=6000')}"
    shown = output(f"fabric show {mesh}")
    assert "a buffer of 16 allows 1573.7 packets a microsecond, of 6000; one of 61" in shown
    done = run(f"fabric load {mesh} --rates 1500")
    assert "Its credits are the limit: a buffer of 61" in done.stderr
    assert run(f"fabric load {mesh} --rates 1500 {params('link.buffer=61')}").stderr == ""


def test_a_run_that_drops_warns_and_one_with_an_endless_source_queue_loses_nothing():
    line = f"solve formula.cnf --fabric bus --tiles 8 --cycles 20 {params('link.rate_mhz=100')}"
    warning = run(line).stderr
    assert re.search(r"full queues dropped \d\d.*% of the events, most of all at the source queue of tile\d",
                     warning)
    assert "the link from router0 to all" in warning and "Its rate of 100 MHz is the limit" in warning
    endless = run(f"{line} {params('source_queue=0')}")
    assert re.fullmatch(r"oscillon: warning: the fabric does not keep up: .*\n", endless.stderr)
    assert ", dropped 0, " in endless.stdout


def test_the_quiet_network_sleeps_where_nothing_can_be_lost():
    line = f"solve formula.cnf --system sat-quiet --tiles 8 --keep-going {params('link.rate_mhz=2000')}"

    def emitted_late(options):
        early, late = (result(f"{line} {options} --cycles {cycles}") for cycles in (3000, 3200))
        assert early["best_cost"] == 0
        return late["events"]["emitted"] - early["events"]["emitted"]

    assert emitted_late(params("source_queue=0")) == 0 < emitted_late("")


def test_load_takes_the_usual_patterns():
    line = f"fabric load mesh --tiles 16 --rates 1 --events 200 {params('link.rate_mhz=1000')}"
    # Hops of 6 ns: from (x, y) to (3 - x, 3 - y) there are 4 on average, and 2 to the routers.
    assert result(f"{line} --pattern complement")["rows"][0]["mean_latency_ns"] == pytest.approx(36, rel=0.02)
    assert result(f"{line} --pattern transpose")["rows"][0]["offered_mhz"] == pytest.approx(0.75, rel=0.06)
    assert "a square of tiles" in refusal(f"{line} --pattern transpose {params('width=8')}")
    assert "--fanout needs the uniform pattern" in refusal(f"{line} --pattern tornado --fanout 2")


def test_nodes_that_must_stay_on_a_dead_tile_are_refused():
    result("solve formula.cnf --tiles 4 --cycles 1 --trace trace --record events")
    Path("tiles.txt").write_text(output("placement trace"), encoding="utf-8")
    dead = params("dead_tiles=[2]")
    assert "dead" in refusal(f"solve formula.cnf --placement tiles.txt {dead}")
    assert "tile 2, which is dead" in refusal(f"replay trace {dead}")
    assert result(f"replay trace {dead} --placement partition")["tiles"] == 4


def test_a_compiled_machine_takes_other_links_and_faults_but_no_other_tiles():
    write("machine.toml", CHIPS)
    output("compile formula.cnf --fabric machine.toml -o formula.h5")
    changes = params("tiers.1.link.rate_mhz=500", "dead_link_share=0.1", "routing=adaptive") + " --cycles 5"
    assert model_part(result(f"solve formula.h5 {changes}")) == model_part(
        result(f"solve formula.cnf --fabric machine.toml {changes}"))
    for change in ("dead_tiles=[1]", "tiers.1.width=2"):
        assert "compile the source again" in refusal(f"solve formula.h5 {params(change)}")


def test_a_steady_jam_is_not_blamed_on_bursts():
    table = result(f"fabric load torus --tiles 64 --rates 100 {params('link.rate_mhz=100', 'link.buffer=2')}")
    assert table["rows"][0]["bottleneck"]["cause"] == "credits"


@pytest.mark.parametrize("line", ["solve formula.cnf --tiles 16 --cycles 30 --fabric mesh",
                                  "fabric load mesh --tiles 16 --rates 200"])
def test_an_endless_source_queue_does_not_hide_an_overload(line):
    assert "does not keep up" in run(f"{line} {params('link.rate_mhz=20', 'source_queue=0')}").stderr


@pytest.mark.parametrize("tiles, fault, bisection", [
    (25, "dead_links=[[0,1]]", 500), (16, "dead_tiles=[0,1,2,3,4,5,6,7]", 400),
    (64, f"dead_links={[[router, router + 8] for router in range(24, 31)]}", 100)])
def test_the_bisection_under_faults(tiles, fault, bisection):
    shown = output(f"fabric show mesh --tiles {tiles} {params('link.rate_mhz=100', fault)}")
    assert f"# bisection: {bisection} packets" in shown


def test_show_names_a_single_link_that_lacks_credits():
    slow = params("link.rate_mhz=100", "links=[{from=4,to=5,buffer=1,latency_ns=495}]")
    assert "credits from router4 to router5: a buffer of 1 allows 1 " in output(f"fabric show mesh {slow}")


def test_a_tier_that_is_not_there_takes_no_link_key():
    assert "has no tiers" in refusal(f"fabric show mesh {params('tiers.0.link.rate_mhz=5')}")
    assert "from 0 to 1" in refusal(f"fabric show machine.toml {params('tiers.2.link.rate_mhz=5')}")


@pytest.mark.parametrize("line", ["compile formula.cnf -o cut.h5", "solve formula.cnf", "solve whole.h5"])
def test_a_cut_is_refused_with_its_line_before_any_work(line):
    write("cut.toml", 'topology = "mesh" / dead_links = [[0, 1], [0, 4]]')
    output("compile formula.cnf --fabric mesh --tiles 16 -o whole.h5")
    assert refusal(f"{line} --fabric cut.toml --tiles 16").startswith("cut.toml:2: the dead links cut")


def test_a_dead_tile_does_not_raise_the_bisection_of_a_tree():
    faulty = params("arity=2", "link.rate_mhz=100", "dead_tiles=[63]")
    assert "# bisection: 100 packets" in output(f"fabric show tree --tiles 64 {faulty}")


def test_a_long_delay_is_no_backlog():
    line = f"solve formula.cnf --fabric mesh --tiles 16 --delay 5 --cycles 20 {params('link.rate_mhz=240')}"
    assert run(line).stderr == ""


def test_a_tier_s_links_may_be_set_before_its_topology():
    settings = params("tiers.0.link.rate_mhz=5", "tiers.0.topology=mesh")
    assert "rate_mhz = 5" in output(f"fabric show tree {settings}")
