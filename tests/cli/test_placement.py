"""`--tiles`, placement files, tiles with no nodes, and what a compiled file leaves open."""

import csv
import gzip
import os
import shutil
from collections import Counter
from pathlib import Path

import pytest

from checks import violated_clauses
from harness import ROOT, model_part, on_layout, output, refusal, result, run, write

PETERSEN = "petersen.col --colors 3"
QUEUES = "--fabric-param link.rate_mhz=300 --fabric-param link.buffer=2"
# The first and the last tiles, a whole subtree and some single ones stay empty.
SPARSE = "--placement sparse.txt --tiles 23"


def write_tiles(name, tiles):
    return write(name, " / ".join(map(str, tiles)))


def tiles_in(source):
    return [int(line) for line in output(f"placement {source}").splitlines()]


@pytest.fixture
def sparse():
    write_tiles("sparse.txt", [(2, 3, 9, 11, 12, 18)[node * node % 11 % 6] for node in range(500)])


@pytest.mark.parametrize("options, sizes", [
    ("--tiles 7", {71, 72}), ("--tiles 7 --fabric torus --placement quick", {71, 72}), ("--tiles 1", {500}),
    ("--tiles 600 --fabric mesh", {1})])
def test_tiles_share_the_nodes_evenly(options, sizes):
    asked = int(options.split()[1])
    assert result(f"compile formula.cnf {options} -o net.h5")["tiles"] == asked
    counts = Counter(tiles_in("net.h5"))
    assert set(counts) == set(range(min(asked, 500))) and set(counts.values()) == sizes


def test_a_placement_file_decides_the_cut_and_the_hops():
    write("path.col", "p edge 3 2 / e 1 2 / e 2 3")
    write_tiles("tiles.txt", [0, 0, 4])
    parsed = result("solve path.col --colors 2 --placement tiles.txt --cycles 5 --keep-going"
                    " --fabric mesh --fabric-param width=5")
    # Four links between routers and one at each end, of 0.01 cycle each.
    assert (parsed["tiles"], parsed["cut"]) == (5, 0.5)
    assert parsed["fabric"]["mean_latency_cycles"] == pytest.approx(0.06)


def test_a_printed_placement_gives_the_same_run_and_need_not_be_kept():
    model = "--fabric mesh --cycles 9 --keep-going"
    expected = model_part(result(f"solve formula.cnf --tile-size 40 {model} --trace trace"))
    output("placement trace -o tiles.txt")
    assert "already exists" in refusal("placement trace -o tiles.txt")
    text = Path("tiles.txt").read_text()
    assert model_part(result(f"solve formula.cnf --placement - {model}", input=text, ranks=2)) == expected
    output("compile formula.cnf --placement tiles.txt --fabric mesh -o net.h5")
    output("solve net.h5 --placement tiles.txt --keep-going --cycles 4 --checkpoint saved")
    write_tiles("tiles.txt", text.split()[::-1])
    assert "tiles.txt has changed" in refusal("resume saved --placement tiles.txt")
    os.remove("tiles.txt")
    assert model_part(result("resume saved --cycles 9")) == expected


@pytest.mark.parametrize("form", [
    lambda text: b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode(), lambda text: text.encode("utf-16"),
    lambda text: gzip.compress(text.encode()), lambda text: text.replace("\n", ".0 ,\n\n").encode(),
    lambda text: ("# by gpmetis\n" + text.strip()).encode()], ids=["crlf", "utf-16", "gzip", "sheet", "note"])
def test_a_file_is_read_as_people_save_it(form):
    tiles = [3, 0, 0, 1, 12, 3, 1, 0, 3, 3]
    Path("tiles.txt").write_bytes(form("".join(f"{tile}\n" for tile in tiles)))
    output(f"compile {PETERSEN} --placement tiles.txt -o net.h5")
    assert tiles_in("net.h5") == tiles


@pytest.mark.parametrize("lines, options, cause", [
    ("0 / 1", "", "tiles.txt: places 2 nodes, but the network has 10"),
    ("", "", "tiles.txt: places 0 nodes"),
    (" / ".join("0" * 11), "", "tiles.txt:11: the network has only 10 nodes"),
    ("0 / -1", "", "tiles.txt:2: there is no tile -1 for node 1"),
    ("0 / 4", "--tiles 4", "tiles.txt:2: there is no tile 4 for node 1: tiles run from 0 to 3"),
    ("67108864", "", "tiles.txt:1: there is no tile 67108864"),
    ("0 / 1.5", "", "tiles.txt:2: "),
    ("tile / 0", "", "tiles.txt:1: expected a tile's number"),
    ("0 0 / 1 0", "", "tiles.txt:1: expected one tile on each line"),
    ("1 / 0 / 1 / 1", "--tile-size 2", "tiles.txt:4: node 3 overfills tile 1"),
    ("0", "--tiles 2 --tile-size 5", "give only one of them")])
def test_a_bad_placement_is_refused(lines, options, cause):
    assert cause in refusal(f"compile {PETERSEN} --placement {write('tiles.txt', lines)} {options} -o net.h5")
    assert not Path("net.h5").exists()


def test_the_ideal_fabric_says_that_it_takes_no_tiles():
    assert "--tiles does nothing" in run(f"solve {PETERSEN} --fabric ideal --tiles 4").stderr


@pytest.mark.parametrize("options", [
    "--fabric-param link.loss=0.01", f"--fabric mesh {QUEUES}", "--fabric torus --system sat-quiet",
    f"--fabric bus --fabric-param multicast=flood --fabric-param local=routed {QUEUES}"])
def test_empty_tiles_change_nothing_between_layouts_or_across_a_resume(sparse, options):
    line = f"solve formula.cnf {SPARSE} {options} --keep-going --record packets"
    expected = model_part(on_layout(f"{line} --cycles 8 --trace whole", "reference"))
    assert expected["tiles"] == 23
    on_layout(f"{line} --cycles 3 --trace parts --checkpoint saved", "3x3")
    on_layout("resume saved --cycles 5", "1x2")
    assert model_part(on_layout("resume saved --cycles 8", "2x1")) == expected
    assert output("trace diff whole parts").startswith("identical")
    assert result("trace summary parts --verify")["tiles"] == 23
    assert result("replay parts")["fabric"] == expected["fabric"]


@pytest.mark.parametrize("ranks", [None, 2])
def test_empty_tiles_in_real_time(ranks):
    output("generate sat --variables 10 --ratio 3 --planted -o easy.cnf")
    write_tiles("tiles.txt", [1, 6] * 20)
    parsed = result("solve easy.cnf --engine realtime --placement tiles.txt --tiles 9", ranks=ranks)
    assert parsed["status"] == "solved" and violated_clauses("easy.cnf", parsed["solution"]) == 0


@pytest.mark.parametrize("links", [
    QUEUES, "--fabric mesh --fabric-param link.loss=0.1 --fabric-param arity=2",
    "--fabric-param multicast=source --fabric-param local=routed --fabric-param levels.1.latency_ns=90"])
def test_a_compiled_file_takes_any_link_settings(links):
    layout = "--tiles 12 --system sat-quiet"
    output(f"compile formula.cnf {layout} --fabric mesh -o net.h5")
    source = f"solve formula.cnf {layout} {links} --cycles 9" + " --fabric mesh" * ("mesh" not in links)
    expected = model_part(result(source))
    assert expected != model_part(result("solve net.h5 --cycles 9"))
    on_layout(f"solve net.h5 {links} --cycles 4 --checkpoint saved --trace trace --record events", "2x1")
    assert "contradicts" in refusal("resume saved --fabric-param link.latency_ns=77")
    assert model_part(result("resume saved --cycles 9")) == expected
    assert result("replay trace")["fabric"] == expected["fabric"]


@pytest.mark.parametrize("option", ["--fabric torus", "--fabric-param width=2", "--tiles 5", "--tile-size 9"])
def test_a_compiled_file_keeps_its_shape(option):
    output("compile formula.cnf --tiles 12 --fabric mesh -o net.h5")
    assert refusal(f"solve net.h5 {option}").startswith(f"net.h5: {option.split()[0]} contradicts")


def test_a_compiled_file_of_the_release_keeps_its_placement_on_other_links():
    shutil.copytree(ROOT / "tests/fixtures/format-1", "old")
    output("placement old/compiled.h5 -o tiles.txt")
    model = f"{QUEUES} --cycles 9 --keep-going"
    expected = model_part(result(f"solve old/formula.cnf --placement tiles.txt {model}"))
    assert model_part(result(f"solve old/compiled.h5 {model}")) == expected


@pytest.mark.parametrize("layout", [SPARSE, "--placement sparse.txt", "--tiles 6", "--tile-size 30",
                                    "--tiles 9 --placement random"])
def test_replay_places_the_nodes_again(sparse, layout):
    """A clock's events depend on nothing that it hears, so any layout has the same ones."""
    nodes = " / ".join(f'n{node:03} = {{ type = "clock" }}' for node in range(500))
    wires = " / ".join(f'"n{node:03}.1" = ["n{node * 7 % 500:03}.1"]' for node in range(500))
    write("clocks.toml", "[types.clock] / next = [[1], [1]] / emit = [[1], [0]]"
          f" / [nodes] / {nodes} / [connections] / {wires}")
    output("run clocks.toml --cycles 5 --fabric ideal --trace trace --record events")
    fabric = f"--fabric mesh {QUEUES} {layout}"
    expected, replayed = result(f"run clocks.toml --cycles 5 {fabric}"), result(f"replay trace {fabric}")
    assert replayed["fabric"]["packets"] > 0
    assert (replayed["tiles"], replayed["fabric"]) == (expected["tiles"], expected["fabric"])
    assert "give more --tiles" in run("replay trace --fabric mesh").stderr


def test_a_study_varies_tiles_and_placement_files():
    os.mkdir("own")
    shutil.copy("petersen.col", "own")
    write_tiles("own/Mine.txt", [0] * 5 + [2] * 5)
    study = ('inputs = "petersen.col" / colors = 3 / cycles = 5 / [vary] / tiles = [3, 5]'
             ' / placement = ["Linear", "{}"]')
    output(f"sweep {write('own/good.toml', study.format('Mine.txt'))} -o out")
    with open("out/results.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [(row["tiles_asked"], row["tiles"], row["placement"]) for row in rows] == [
        (tiles, tiles, name) for tiles in "35" for name in ("linear", "Mine.txt")]
    assert float(rows[1]["cut"]) == result(f"solve {PETERSEN} --placement own/Mine.txt")["cut"]
    message = refusal(f"sweep {write('own/bad.toml', study.format('gone.txt'))} -o other")
    assert message.startswith("own/bad.toml:6: ") and "gone.txt" in message


def test_a_study_of_a_compiled_file_changes_that_file_s_fabric():
    output(f"compile {PETERSEN} --fabric machine.toml -o machine.h5")
    study = 'inputs = "machine.h5" / cycles = 3 / [vary] / "fabric.tiers.1.link.latency_ns" = [10, 20]'
    output(f"sweep {write('study.toml', study)} -o out")
    with open("out/results.csv", newline="", encoding="utf-8") as file:
        assert [row["tiles"] for row in csv.DictReader(file)] == ["1024", "1024"]


@pytest.mark.parametrize("seed", range(1, 5))
def test_a_placement_file_meets_the_faults_of_all_the_tiles(seed):
    faults = f"--fabric mesh --tiles 25 --fabric-param dead_tile_share=0.4 --fabric-param fault_seed={seed}"
    output(f"compile {PETERSEN} {faults} -o placed.h5")
    write_tiles("tiles.txt", tiles_in("placed.h5"))
    assert result(f"solve {PETERSEN} {faults} --placement tiles.txt --cycles 3")["tiles"] == 25


def test_replay_on_a_machine_keeps_the_recorded_tile_size():
    output("solve formula.cnf --fabric machine.toml --tile-size 600 --cycles 3 --trace trace --record events")
    assert result("replay trace --placement linear")["fabric"]["packets"] == 0
