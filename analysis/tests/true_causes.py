"""Runs whose true causes the emulator knows, and the checks of the package's answers against those."""

import random
import shutil
from collections import Counter
from functools import cache

import h5py
import pytest
from emulator import Run

from oscillon import Trace, _arrivals, _steps, explain
from oscillon._causes import causes_of
from oscillon._wiring import wiring_of

SAT = "solve why.cnf --keep-going --cycles 16 --param restart=40"
QUIET = "solve why.cnf --system sat-quiet --keep-going --cycles 16"
GRAPH = "solve graph.col --colors 2 --cycles 12 --tile-size 8"
TOURS = "solve why.tsp --cycles 12 --tile-size 8"
TILES = "--tile-size 32 --placement linear"
NOISE = "--delay 0.7 --loss 0.1"
# A delay of at most 2 ps is often none, so that some targets get an event within its step.
TINY = "--cycle-ns 0.1 --delay 0.02 --fabric-param link.latency_ns=0.001"
CROWDED = "--fabric mesh --fabric-param link.rate_mhz=60 --fabric-param link.loss=0.03"
# Routes that are not the shortest, and events that overtake each other.
CHIPS = "--fabric boards.toml --placement linear --record packets"
ADAPTIVE = f"{CROWDED} --tiles 9 --fabric-param routing=adaptive --fabric-param multicast=source"
#: By name: the ranks and the command.
RUNS = {
    "sat": (1, SAT),
    "sat on tiles": (1, f"{SAT} {TILES} --add 9:more.cnf"),
    "sat with noise": (2, f"{SAT} {TILES} {NOISE} --ticks poisson"),
    "sat in queues": (1, f"{SAT.replace('16', '25')} {TILES} {CROWDED} --delay 0.1"),
    "quiet": (1, QUIET),
    "quiet on tiles": (1, f"{QUIET} {TILES}"),
    "quiet with loss": (1, f"{QUIET} --loss 0.1 --param repeat=3"),
    "quiet with noise": (2, f"{QUIET} {TILES} {NOISE} --param repeat=3"),
    "quiet and routed": (1, f"{QUIET} {TILES} --fabric torus --fabric-param local=routed"),
    "quiet with tiny delays": (1, f"{QUIET} {TILES} {TINY} --param repeat=4"),
    "quiet on chips with faults": (1, f"{QUIET} {CHIPS}"),
    "quiet and adaptive": (1, f"{QUIET} {ADAPTIVE} --placement linear --param repeat=3"),
    "colouring": (1, GRAPH),
    "colouring with noise": (1, f"{GRAPH} {NOISE}"),
    "quiet colouring": (1, f"{GRAPH} --system coloring-quiet --fixed colours.txt"),
    "quiet colouring with noise": (1, f"{GRAPH} --system coloring-quiet {NOISE} --param repeat=3"),
    "tours": (1, TOURS),
    "tours with noise": (1, f"{TOURS} --delay 0.01 --loss 0.02"),
    "network": (3, "run network.toml --cycles 30 --tile-size 2 --placement linear"),
    "network with noise": (1, f"run network.toml --cycles 30 --tile-size 2 --placement linear {NOISE}"),
}


@pytest.fixture(scope="session")
def record(workshop):
    """Gives the trace of a command, which is run once."""
    workshop.run("generate sat --variables 24 --ratio 5 --seed 3 -o why.cnf")
    (workshop.folder / "more.cnf").write_text("p cnf 24 3\n1 2 0\n-1 -2 0\n-3 4 0\n")
    (workshop.folder / "boards.toml").write_text("""
        tiers = [{ topology = "mesh", width = 2, height = 2 }, { topology = "torus", width = 3, height = 1 }]
        dead_links = [[0, 1]]
        dead_tiles = [5]
        links = [{ from = 0, to = 4, latency_ns = 170 }]""")
    (workshop.folder / "colours.txt").write_text("3 2\n")
    cities = "".join(f"{city} {city * 37 % 23} {city * city % 17}\n" for city in range(1, 7))
    (workshop.folder / "why.tsp").write_text(
        f"TYPE: TSP\nDIMENSION: 6\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{cities}EOF\n")

    @cache
    def folder_of(ranks, command):
        folder = workshop.folder / f"why-{folder_of.cache_info().currsize}"
        level = "" if "--record " in command else "packets" if CROWDED in command else "events"
        workshop.run(command + f" --record {level}" * bool(level), "--trace", folder, ranks=ranks)
        return folder

    return lambda ranks, command: Trace(folder_of(ranks, command))


def recorded_late(command):
    return f"{command} --record-from 6 --record-to {22 if CROWDED in command else 15}"


@cache
def emulated(folder):
    run, trace = Run(folder), Trace(folder)
    events, changes = trace.events(), trace.value_changes()
    assert [event[:3] for event in run.events] == list(zip(events.time_ps, events.node, events.port))
    assert [change[:3] for change in run.changes] == list(zip(changes.time_ps, changes.node, changes.value))
    assert len(run.changes) > 3
    return run


def targets_of(trace, event):
    inputs = (wiring_of(trace).inputs(event.node, event.port, tile) for tile in range(trace.tile_count))
    return sorted({node for on_tile in inputs for node, _ in on_tile})


def linked(trace):
    """The cause of each recorded event, in model order."""
    causes = causes_of(trace)
    blocks = causes.steps.blocks(causes.steps.span_ps)
    return {event: causes.of(event) for block in blocks for event in map(block.event, range(len(block)))}


def judge(trace, run):
    """Checks that the true cause of each event is among those given, and counts the kinds of answer."""
    cycles, nodes = trace.recorded_cycles, set(trace.recorded_nodes.tolist())
    recorded = [number for number, event in enumerate(run.events)
                if event.node in nodes and event.time_ps // trace.cycle_ps in cycles]
    causes, tally = linked(trace), Counter()
    assert [event[:3] for event in causes] == [run.events[number][:3] for number in recorded]
    numbers = dict(zip(causes, recorded))
    for event, cause in causes.items():
        truth = run.events[numbers[event]].cause
        if not (cause.own or cause.events or cause.earlier or cause.unrecorded):
            tally["unknown"] += 1
            continue
        if isinstance(truth, str):
            assert cause.own and cause.step.kind == {"tick": _steps.TICK, "stimulus": _steps.STIMULUS}[truth]
        elif run.events[truth].node not in nodes:
            assert run.events[truth].node in cause.unrecorded
        elif run.events[truth].time_ps < cycles.start * trace.cycle_ps:
            assert cause.earlier and cause.step.source == run.events[truth].node
        else:
            assert truth in [numbers[each] for each in cause.events]
        kind = "linked" if cause.event else "own" if cause.own else "lost"
        tally[kind if cause.is_certain else "doubtful"] += 1
    return tally


def true_chain(run, number):
    chain = []
    while isinstance(number, int):
        *event, number = run.events[number]
        chain.insert(0, (*event, "event" if isinstance(number, int) else number))
    return chain


def rows_of(chain):
    return list(zip(*(column.tolist() for column in (chain.time_ps, chain.node, chain.port, chain.how))))


def check_explanations(trace, run, count=20):
    """Each chain is the true one, or its end with a note. Returns the number of such ends."""
    last = {(change.time_ps, change.node): change for change in run.changes
            if change.node in trace.recorded_nodes
            and change.time_ps // trace.cycle_ps in trace.recorded_cycles}
    partial = 0
    for change in random.Random(1).sample(list(last.values()), min(count, len(last))):
        answer = explain(trace, change.node, change.time_ps / trace.cycle_ps)
        assert (answer.time_ps, answer.node, answer.value) == change[:3]
        chain, truth = rows_of(answer.chain), true_chain(run, change.event)
        if chain[0][3] == "unknown":
            partial += 1
            assert answer.notes and answer.notes[0] in str(answer)
            truth = [(*truth[-len(chain)][:3], "unknown"), *truth[len(truth) - len(chain) + 1:]]
        assert chain == truth
    return partial


@pytest.fixture
def blocks(monkeypatch):
    """Small runs fill no block, so they are cut wherever the test likes, and few are kept."""
    def cut(steps, span_ps):
        return [*span_ps[::steps._trace.cycle_ps * 7 // 3], span_ps.stop]

    monkeypatch.setattr(_steps.Steps, "_cut", cut)
    monkeypatch.setattr(_steps, "_MOST_ROWS_KEPT", 8 * _steps._LEAST_ROWS)
    monkeypatch.setattr(_steps, "_SCAN_ROWS", 500)
    monkeypatch.setattr(_arrivals, "_MOST_ROWS_COUNTED_FIRST", 0)


def unfinished(trace, folder):
    """A copy, as a killed run leaves it."""
    with h5py.File(shutil.copytree(trace.folder, folder) / "manifest.h5", "r+") as manifest:
        manifest.attrs.update(complete=0, fabric_bytes=0)
    return Trace(folder)
