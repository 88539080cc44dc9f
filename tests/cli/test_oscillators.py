"""Mismatch, given frequencies, jitter, drift and coupling, and the phases that traces hold."""

import csv
import gzip
import os
from collections import defaultdict
from pathlib import Path

import h5py
import numpy as np
import pytest

from checks import violated_clauses
from harness import model_part, on_layout, output, refusal, result, rows, run, write

CYCLE_PS = 500_000
DISTURBED = "--jitter 0.1 --drift 0.01 --coupling 0.05"
EACH = ["--mismatch gaussian", "--frequencies chip.txt", "--jitter 0.1", "--drift 0.01", "--coupling 0.05"]


@pytest.fixture
def chip():
    """For tiles of 16."""
    frequencies = [0.9 + 0.0123 * place for place in range(16)]
    write("chip.txt", " / ".join(map(repr, frequencies)))
    return np.array(frequencies)


@pytest.fixture
def nodes():
    return result("solve formula.cnf --cycles 0")["nodes"]


def start_of(trace):
    """Each node's tile, frequency and first tick."""
    with h5py.File(f"{trace}/start.h5") as start:
        return start["nodes/tile"][:], CYCLE_PS / start["nodes/period_ps"][:], start["nodes/phase_ps"][:]


def phases_of(trace):
    """In turns, by cycle and then by node. Read by docs/formats.md alone."""
    phases = defaultdict(dict)
    for path in sorted(Path(trace).glob("values-*.h5")):
        with h5py.File(path) as part:
            if "phases" not in part:
                continue
            ids, cycles = part["phases/node"][:].tolist(), part["phases/cycle"][:].tolist()
            assert part.attrs["begin_cycle"] <= cycles[0] and cycles[-1] <= part.attrs["end_cycle"]
            assert part.attrs["phase_samples"] == len(cycles)
            for cycle, row in zip(cycles, part["phases/phase"][:].reshape(len(cycles), len(ids))):
                assert not phases[cycle].keys() & set(ids)
                phases[cycle] |= zip(ids, row / 2**16)
    return dict(phases)


@pytest.mark.parametrize("line", [
    "formula.cnf", "formula.cnf --system sat-quiet", "petersen.col --colors 2",
    "petersen.col --colors 2 --system coloring-quiet", "petersen.col --problem maxcut --param anneal=8"])
def test_all_together_give_one_result_on_any_layout_and_across_a_resume(line):
    write("chip.txt", "0.9 / 1.13 / 1 / 0.97")
    line = f"solve {line} --tile-size 4 --keep-going --frequencies chip.txt {DISTURBED}"
    expected = model_part(on_layout(f"{line} --cycles 20", "reference"))
    assert model_part(on_layout(f"{line} --cycles 20", "2x2")) == expected
    on_layout(f"{line} --cycles 7 --checkpoint checkpoint", "1x2")
    os.remove("chip.txt")
    assert model_part(on_layout("resume checkpoint --cycles 20", "2x1")) == expected


def test_each_changes_the_run_and_a_compiled_network_takes_it(chip):
    output("compile formula.cnf --tile-size 16 -o formula.h5")
    digests = set()
    for options in ["", *EACH, "--ticks poisson", "--ticks poisson --drift 0.1"]:
        parsed = result(f"solve formula.h5 {options} --cycles 20")
        assert model_part(parsed) == model_part(
            result(f"solve formula.cnf --tile-size 16 {options} --cycles 20"))
        digests.add(parsed["digest"])
    assert len(digests) == len(EACH) + 3
    assert result("solve formula.h5 --mismatch uniform --jitter 0 --drift 0 --coupling 0 --cycles 20")[
        "digest"] == result("solve formula.h5 --cycles 20")["digest"]


@pytest.mark.parametrize("system", ["sat", "sat-quiet", "sat-complete", "sat-chip",
                                    "sat-relaxation --param mode=asynchronous"])
def test_a_formula_is_still_solved(system):
    output("generate sat --variables 30 --ratio 3 --planted -o easy.cnf")
    parsed = result(f"solve easy.cnf --system {system} {DISTURBED} --cycles 100000")
    assert parsed["status"] == "solved" and violated_clauses("easy.cnf", parsed["solution"]) == 0


def test_a_study_varies_them(chip):
    write("study.toml", 'inputs = "formula.cnf" / cycles = 10 / tile-size = 16 / frequencies = "chip.txt" / '
          "drift = 0.01 / [vary] / jitter = [0, 0.1] / coupling = [0.05]")
    output("sweep study.toml -o out")
    with open("out/results.csv", newline="", encoding="utf-8") as file:
        last = list(csv.DictReader(file))[-1]
    alone = result(f"solve formula.cnf --cycles 10 --tile-size 16 --frequencies chip.txt {DISTURBED}")
    assert int(last["flips"]) == alone["flips"] and int(last["events.emitted"]) == alone["events"]["emitted"]


def test_frequencies_go_by_node_or_by_place(chip, nodes):
    output("solve formula.cnf --tile-size 16 --frequencies chip.txt --cycles 0 --trace by-place")
    tiles, frequencies, _ = start_of("by-place")
    for tile in set(tiles):
        assert frequencies[tiles == tile] == pytest.approx(chip[:np.sum(tiles == tile)], rel=1e-9)
    each = np.linspace(0.5, 2, nodes)
    np.savetxt("each.txt", each)
    output("solve formula.cnf --tile-size 16 --frequencies each.txt --cycles 0 --trace by-node")
    assert start_of("by-node")[1] == pytest.approx(each, rel=1e-9)


def test_a_chip_may_have_more_places_than_are_in_use(nodes):
    np.savetxt("chip.txt", np.linspace(0.9, 1.1, 2048))
    for layout in "", "--fabric ideal", "--tiles 3":
        output(f"solve formula.cnf --frequencies chip.txt --cycles 1 {layout}")
    np.savetxt("half.txt", np.ones(-(-nodes // 2)))
    output("solve formula.cnf --frequencies half.txt --cycles 1 --tiles 2 --placement linear")
    assert "that are in use" in refusal("solve formula.cnf --frequencies half.txt --tiles 3")


def test_places_that_no_node_takes_change_nothing():
    write("ring.txt", " / ".join(f"{vertex} {vertex % 99 + 1}" for vertex in range(1, 100)))
    line = "solve ring.txt --problem maxcut --cycles 50 --param anneal=40 --fabric-param energy.tick_pj=1"
    line += " --frequencies chip.txt"
    np.savetxt("chip.txt", [2] * 2048)
    even = result(line)
    assert even["energy"]["nodes"] == pytest.approx(99 * 50 * 2e-12, rel=1e-9, abs=0)
    np.savetxt("chip.txt", [2] * 99 + [0.5] * 1949)
    output(line.replace("50", "20") + " --checkpoint saved")
    assert model_part(result(line)) == model_part(even)
    assert model_part(result("resume saved --cycles 50 --frequencies chip.txt")) == model_part(even)


@pytest.mark.parametrize("slow, is_held", [(0.2, True), (0.3, False)])
def test_a_far_faster_neighbour_holds_an_oscillator_still(slow, is_held):
    write("pair.toml", "types.t = {next = [[1]], emit = [[1]]} / "
                       'nodes.a = {type = "t", frequency = 1, phase = 0.1} / '
                       f'nodes.b = {{type = "t", frequency = {slow}, phase = 0.9}}')
    (ticks,) = result("run pair.toml --coupling 0.5 --cycles 1000")["emitted_by_port"]["b"]
    assert ticks == 0 if is_held else ticks > 100


def test_a_node_of_a_network_file_keeps_its_own_frequency():
    write("each.txt", "2 / 3 / 4")
    output("run latch.toml --frequencies each.txt --cycles 0 --trace trace")
    assert start_of("trace")[1] == pytest.approx([1, 3, 0.37])


@pytest.mark.parametrize("content", [
    b"\xef\xbb\xbf1\r\n1.25\r\n0.5", b"# chip 3\n\n+1 # corner\n125e-2\n.5\n\n",
    gzip.compress(b"1\n1.25\n0.5\n"),
    b'"Frequency (ticks a cycle)",\n"1.0",\n1.25,\n0.5,\n,\n', "1\n1.25\n0.5\n".encode("utf-16")])
def test_everyday_forms_of_the_file(content):
    Path("each.txt").write_bytes(content)
    output("run latch.toml --frequencies each.txt --cycles 0 --trace trace")
    assert start_of("trace")[1][1] == 1.25


@pytest.mark.parametrize("lines, line, cause", [
    ("1 / 1", 2, "ends with frequency number 2, but the network needs one for each of its 3 nodes, or for "
                 "each of the 2048 places"),
    ("1 / 1 / # more / 1 / 1 / ", 5, "ends with frequency number 4"),
    ("# none", 2, "holds no frequency"),
    ("1 / 0 / 1", 2, "a frequency of 0 would never tick"),
    ("1 / 1 / -0.5", 3, "must be above 0"),
    ("1 / fast / 1", 2, "expected a frequency, but found 'fast'"),
    ("1 / constant / 1 / 1", 2, "found 'constant'"),
    ("slow / 1 / 1 / 1", 1, "found 'slow'; if this line is a header, put # before it"),
    ("1 / nan / 1", 2, "found 'nan'"),
    ("1 / 1e999 / 1", 2, "found '1e999'"),
    ("1 / 1,05 / 1", 2, "with a point for its decimals"),
    ("0 1.0 / 1 1.1 / 2 0.9", 1, "one frequency on each line"),
    ("1 / 2e6 / 1", 2, "out of range"),
    ("1 / 1 / 1e-9", 3, "out of range"),
])
def test_a_faulty_file_is_refused_with_its_line(lines, line, cause):
    message = refusal(f"run latch.toml --cycles 1 --frequencies {write('each.txt', lines)} --trace trace")
    assert message.startswith(f"each.txt:{line}: ") and cause in message
    assert not Path("trace").exists()


def test_a_resume_refuses_other_frequencies(chip):
    output("solve formula.cnf --tile-size 16 --frequencies chip.txt --cycles 3 --checkpoint checkpoint")
    output("resume checkpoint --frequencies chip.txt --cycles 4")
    write("chip.txt", " / ".join(["1"] * 16))
    assert "--frequencies chip.txt has changed" in refusal("resume checkpoint --frequencies chip.txt")
    assert 'holds those of "chip.txt"' in refusal("resume checkpoint --frequencies other.txt")
    assert "--jitter contradicts" in refusal("resume checkpoint --jitter 0.1")


@pytest.mark.parametrize("line, reason, options", [
    ("formula.cnf --system sat-spiking", "runs on one clock", EACH),
    ("formula.cnf --system sat-relaxation", "runs on one clock", EACH),
    ("formula.cnf --system sat-relaxation --param mode=partial", "runs on one clock", EACH),
    ("square.tsp", "sets its own rhythm", EACH),
    ("formula.cnf --system probsat", "has no oscillators", EACH),
    ("formula.cnf --system sat-chip", "sets its own frequencies", EACH[:2]),
    ("formula.cnf --ticks poisson", "--ticks poisson has no p", ["--jitter 0.1", "--coupling 0.05"]),
])
def test_what_cannot_bear_them_says_why(chip, line, reason, options):
    write("square.tsp", "TYPE: TSP / DIMENSION: 4 / EDGE_WEIGHT_TYPE: EUC_2D / NODE_COORD_SECTION / "
          "1 0 0 / 2 0 10 / 3 10 10 / 4 10 0")
    for option in options:
        message = refusal(f"solve {line} {option} --cycles 1")
        assert reason in message and f"cannot take {option.split()[0]}" in message


@pytest.mark.parametrize("options, cause", [
    ("--coupling 1", "must be under 1"), ("--jitter 1.5", "from 0 to 1"), ("--drift -0.1", "from 0 to 1"),
    ("--mismatch normal", "gaussian|uniform"), ("--frequencies missing.txt", "missing.txt"),
    ("--frequencies - --init -", "standard input can be read only once"), ("--record-phases 1", "--trace"),
    ("--jitter 0.1 --spread 0.99 --cycle-ns 1e8", "0.54 s under jitter")])
def test_values_out_of_range(options, cause):
    assert cause in refusal(f"solve formula.cnf {options}")


@pytest.mark.parametrize("options, warning", [
    ("--frequencies hertz.txt", "if these are in hertz"),
    ("--frequencies each.txt --spread 0.2", "--spread does nothing"),
    ("--trace trace --record-phases 2", "--record-phases does nothing")])
def test_warnings(options, warning):
    write("hertz.txt", "190 / 200 / 215")
    write("each.txt", "1 / 1 / 1")
    done = run(f"run latch.toml --cycles 1 {options}")
    assert done.returncode == 0 and warning in done.stderr


def test_the_phases_count_the_ticks_that_the_events_show():
    output(f"run latch.toml {DISTURBED} --cycles 200 --trace trace --record events")
    phases, events = phases_of("trace"), rows("trace", "events")
    assert sorted(phases) == list(range(201))
    for node, name in enumerate(["fast", "latch", "slow"]):
        ticks = np.array([int(time) for time, source, _ in events if source == name])
        cycles = np.arange(ticks[0] // CYCLE_PS + 1, ticks[-1] // CYCLE_PS)
        # A pull moves a phase by up to half the coupling, at once.
        assert [phases[cycle][node] for cycle in cycles] == pytest.approx(
            np.interp(cycles * CYCLE_PS, ticks, np.arange(len(ticks))), abs=0.06)


def test_barely_disturbed_phases_are_those_of_the_start_file():
    output("solve formula.cnf --jitter 1e-9 --cycles 9 --keep-going --trace trace")
    _, frequencies, firsts = start_of("trace")
    last = phases_of("trace")[9]
    assert [last[node] for node in sorted(last)] == pytest.approx(
        (9 - firsts / CYCLE_PS) * frequencies, abs=2**-15)


@pytest.mark.parametrize("effects", ["--jitter 0.1 --drift 0.01", DISTURBED])
def test_the_phases_depend_on_no_system_engine_or_layout(effects, nodes):
    line = f"solve formula.cnf {effects} --tile-size 100 --placement linear --keep-going --cycles 12"
    output(f"{line} --engine reference --trace expected")
    expected = phases_of("expected")
    assert [len(expected[cycle]) for cycle in range(13)] == [nodes] * 13
    for index, (options, ranks) in enumerate([("--system sat-quiet --threads 2", None), ("", 2),
                                              ("--engine realtime", 2)]):
        output(f"{line} {options} --trace trace{index}", ranks=ranks)
        assert phases_of(f"trace{index}") == expected


@pytest.mark.parametrize("pause, further", [(2, []), (3, []), (8, []), (9, [9]), (14, []), (16, [])])
def test_the_phases_keep_to_the_window_and_the_nodes_across_a_resume(pause, further):
    line = f"solve formula.cnf --system sat-quiet {DISTURBED} --tile-size 32 --keep-going"
    output(f"{line} --cycles 20 --trace whole")
    whole = phases_of("whole")
    output(f"{line} --cycles {pause} --checkpoint checkpoint --trace trace --record-from 3 --record-to 14 "
           "--record-phases 4 --record-nodes 1,100-101")
    output("resume checkpoint --cycles 20", ranks=2)
    assert phases_of("trace") == {cycle: {node: whole[cycle][node] for node in (1, 100, 101)}
                                  for cycle in [3, 4, 8, 12, 14, *further]}
    assert "a sample after each 4 cycles" in output("trace summary trace")
    assert "contradicts this trace" in refusal("resume checkpoint --record-phases 5")


def test_a_large_network_is_sampled_less_often_and_plain_ones_never():
    output("generate sat --variables 2000 --ratio 4 -o large.cnf")
    output("compile large.cnf --placement linear -o large.h5")
    for index, (options, cycles) in enumerate([
            ("--jitter 0.1", [0, 3, 6, 7]), ("--jitter 0.1 --record-nodes 0-4095", range(8)),
            ("--jitter 0.1 --record-phases 0", []), ("--mismatch gaussian", []),
            ("--ticks poisson --drift 0.1", [])]):
        output(f"solve large.h5 {options} --cycles 7 --trace trace{index}")
        assert sorted(phases_of(f"trace{index}")) == list(cycles)
        output(f"trace summary trace{index} --verify")


def test_in_real_time_the_ticks_are_those_of_the_exact_engines():
    """The fast source holds its slow neighbour back for many cycles at a time."""
    write("each.txt", "1 / 0.2 / 1")
    line = "run latch.toml --frequencies each.txt --jitter 0.1 --drift 0.01 --coupling 0.3 --cycles 40"
    timing = result(f"{line} --engine realtime --period-ms 5")["realtime"]
    # Each of its nodes emits once on each tick. Missed ones are only estimated.
    exact = result(line)["events"]["emitted"]
    assert timing["ticks"] == exact if timing["lateness_ms"]["max"] < 4.9 else timing["ticks"] <= exact
