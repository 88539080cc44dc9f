"""`oscillon run`, on networks of user-defined nodes."""

import shutil
import signal
from pathlib import Path

import pytest

from harness import model_part, on_layout, output, refusal, result, rows, running, wait_until, write

SOURCE = "[types.source] / next = [[1]] / emit = [[1]]"
RELAY = "[types.relay] / next = [[1], [1]] / emit = [[0], [1]]"


def network(types, nodes, connections):
    tables = " / ".join(f"{name} = {{ {keys} }}" for name, keys in nodes.items())
    wires = " / ".join(f'"{output}" = {inputs}' for output, inputs in connections.items())
    return write("network.toml", f"{' / '.join(types)} / [nodes] / {tables} / [connections] / {wires}")


@pytest.mark.parametrize("ticks, share", [("periodic", 0.37 / 2), ("poisson", 0.37 / 1.37)])
def test_the_example_nodes_shares(ticks, share):
    parsed = result(f"run latch.toml --cycles 100000 --ticks {ticks}")
    emitted = parsed["emitted_by_port"]
    assert (parsed["status"], parsed["cycles"]) == ("finished", 100000)
    assert emitted["latch"][1] / sum(emitted["latch"]) == pytest.approx(share, abs=0.007)
    assert emitted["slow"][0] == pytest.approx(37000, abs=1 if ticks == "periodic" else 800)
    assert sum(map(sum, emitted.values())) == parsed["events"]["emitted"]


def test_text_result():
    text = output("run latch.toml --cycles 100")
    assert 'c emitted by "fast": [100]\n' in text and text.endswith("s FINISHED\n")


def test_equal_phases_give_one_trace_on_every_layout():
    sources = {f"s{i}": 'type = "source", frequency = 1, phase = 0.5' for i in range(8)}
    ports = list(range(9))
    echo = f"[types.echo] / next = {[[1] for _ in ports]} / emit = {[[port] for port in ports]}"
    name = network([SOURCE, echo], {**sources, "sink": 'type = "echo"'},
                   {f"s{i}.1": [f"sink.{i + 1}"] for i in range(8)})
    traces = []
    for number, layout in enumerate(["reference", "1x1", "1x4", "2x2", "4x1", "2x2"]):
        on_layout(f"run {name} --cycles 10 --tile-size 2 --trace t{number} --record events", layout)
        traces.append(rows(f"t{number}", "events"))
    assert len(traces[0]) == 160 and all(trace == traces[0] for trace in traces)


def test_two_nodes_on_four_ranks():
    name = network([SOURCE, RELAY], {"a": 'type = "source"', "b": 'type = "relay"'}, {"a.1": ["b.1"]})
    line = f"run {name} --cycles 20 --tile-size 1 --record events --trace "
    assert model_part(on_layout(line + "four", "4x1")) == model_part(on_layout(line + "one", "1x1"))
    assert rows("four", "events") == rows("one", "events") != []


def slow_node():
    name = network([SOURCE], {"a": 'type = "source", frequency = 0.1, phase = 0.5'}, {})
    return f"run {name} --trace trace --record events --checkpoint checkpoint"


def ticks(count):
    return [(str(2_500_000 + 5_000_000 * tick), "a", "1") for tick in range(count)]


def test_a_slow_node_ticks_once_across_a_resume():
    result(slow_node() + " --cycles 100")
    assert result("resume checkpoint --cycles 200")["emitted_by_port"] == {"a": [20]}
    assert rows("trace", "events") == ticks(20)


def test_a_slow_nodes_ticks_survive_a_kill():
    result(slow_node() + " --cycles 100")
    shutil.copytree("checkpoint", "kept")
    with running("resume checkpoint --cycles 1e12") as process:
        wait_until(lambda: list(Path("trace").glob("events-*.draft")))
        process.send_signal(signal.SIGKILL)
    assert not result("trace summary trace --verify")["complete"] and rows("trace", "events") == ticks(10)
    result("resume kept --cycles 200 --trace trace")
    assert rows("trace", "events") == ticks(20)


@pytest.mark.parametrize("tile_size, layouts", [(9, [(2, 1)]), (2, [(None, 1), (None, 2), (3, 1)])])
def test_a_runaway_gives_one_error_on_every_layout(tile_size, layouts):
    # Each relay feeds all the others, so every event becomes seven.
    relays = [f"r{i}" for i in range(8)]
    wires = {f"{relay}.1": [f"{other}.1" for other in relays if other != relay] for relay in relays}
    name = network([SOURCE, RELAY], {"go": 'type = "source"', **dict.fromkeys(relays, 'type = "relay"')},
                   {"go.1": ["r0.1"], **wires})
    # Long flights lower the budget, which keeps the reference engine quick.
    links = "--fabric-param link.latency_ns=5000"
    line = f"run {name} --cycles 1000 --tile-size {tile_size} {links} --quiet"
    message = refusal(line + " --engine reference")
    assert message.startswith("network.toml: events seem to multiply") and "node 'r" in message
    assert {refusal(f"{line} --threads {threads}", ranks) for ranks, threads in layouts} == {message}


def test_a_busy_chain_can_raise_the_cascade_budget():
    write("chain.toml", """[types.source] / next = [[1]] / emit = [[1]]
[types.relay] / next = [[1], [1]] / emit = [[0], [1]]
[nodes] / a = { type = "source", frequency = 5000 } / b = { type = "relay" } / c = { type = "relay" }
[connections] / "a.1" = ["b.1"] / "b.1" = ["c.1"]""")
    line = "run chain.toml --cycles 3 --tile-size 1 --fabric-param arity=2"
    line += " --fabric-param levels.1.latency_ns=1e6"
    assert "--param budget" in refusal(line)
    assert result(line + " --param budget=100")["emitted_by_port"]["b"][0] > 14000
