"""Reads checkpoints by docs/formats.md alone."""

import json
import struct
import zlib
from collections import defaultdict
from pathlib import Path

from harness import result, write


class Fields:
    def __init__(self, data):
        self.data = data

    def take(self, form):
        size = struct.calcsize("=" + form)
        values, self.data = struct.unpack("=" + form, self.data[:size]), self.data[size:]
        return values if len(values) > 1 else values[0]

    def list_of(self, form):
        return [self.take(form) for _ in range(self.take("Q"))]

    def string(self):
        return b"".join(self.list_of("c")).decode()


def read_head():
    fields = Fields(Path("checkpoint/checkpoint").read_bytes())
    assert fields.take("16sIIQ") == (b"oscillon-ckpt\r\n\0", 2, zlib.crc32(fields.data, 1), len(fields.data))
    head = {
        "options": json.loads(fields.string()), "network": fields.take("Q"), "interval": fields.take("q"),
        "trace": (fields.string(), fields.string()), "home": fields.string(), "cycle": fields.take("q"),
        "holding": [fields.list_of("I") for _ in range(3)],
        "costs": fields.take("2q"), "flips": fields.take("2Q"), "digest": fields.take("Q"),
        "numbers": fields.list_of("q"), "lists": [fields.list_of("I") for _ in range(fields.take("Q"))],
        "events": fields.take("6Q"), "links": fields.list_of("6Q"),
        "latencies": fields.list_of("Qq16s"), "filtered": fields.take("Q"), "lost": fields.take("Q"),
        "tables": fields.list_of("Q"),
        "intervals": [fields.take("Q"), *(fields.list_of("Q") for _ in range(3))],
        "injections": [fields.list_of("I") for _ in range(fields.take("Q"))],
        "tiles": fields.list_of("2I2Q"), "holdings": fields.list_of("2I2Q"), "old records": fields.take("B")}
    assert fields.data == b""
    return head


def open_record(head, rank, checksum, offset, size):
    part = Path(f"checkpoint/cycle-{head['cycle']}-rank-{rank}.state")
    fields = Fields(part.read_bytes()[offset:offset + size])
    assert zlib.crc32(fields.data) == checksum
    return fields


def read_records(head):
    """Each field, with the tiles end to end."""
    joined = defaultdict(list)
    for location in head["tiles"]:
        fields = open_record(head, *location)
        for name, form in {"emissions": "I", "clocks": "q", "memory": "I", "in flight": "q4I",
                           "packets": "q2Iq4I", "destinations": "3I", "channels": "q2I",
                           "choices": "I"}.items():
            joined[name] += fields.list_of(form)
        assert fields.data == b""
    return joined


def test_the_tally_and_the_routers_queues():
    parsed = result("solve formula.cnf --tile-size 32 --cycles 6 --ticks poisson --fabric torus "
                    "--fabric-param link.rate_mhz=100 --fabric-param multicast=flood "
                    "--checkpoint checkpoint --checkpoint-every 4", ranks=2)
    head, fabric, events = read_head(), parsed["fabric"], parsed["events"]
    assert (head["cycle"], head["interval"], head["options"]["ticks"]) == (6, 4, "poisson")
    assert head["digest"] == int(parsed["digest"], 16)
    assert head["costs"] == (parsed["cost"], parsed["best_cost"])
    assert head["events"] == (*events.values(), parsed["cross_rank_events"])
    packets, dropped, queues, *_ = zip(*head["links"])
    assert (head["lost"], head["old records"]) == (fabric["lost_to_queues"], 0)
    assert (sum(packets), sum(dropped), max(queues), head["filtered"], head["tables"]) == (
        fabric["packets"], fabric["dropped"], fabric["max_queue"], fabric["filtered"], [])
    bins = {entry: most for entry, (count, most, _) in enumerate(head["latencies"]) if count}
    shifts = {most: (most >> 8).bit_length() for most in bins.values()}
    assert bins and bins == {128 * shift + (most >> shift): most for most, shift in shifts.items()}

    tiles = read_records(head)
    assert sum(tiles["emissions"]) == events["emitted"] and len(tiles["clocks"]) == parsed["nodes"]
    assert sum(packet[-1] for packet in tiles["packets"]) == len(tiles["destinations"]) > 0
    queued = sum(targets for *_, targets in tiles["destinations"])
    assert len(tiles["in flight"]) + queued == events["in_flight"]
    # A credit is spent for each packet or credit on a channel, but for those in source queues.
    source_queues = range(1, 4 * parsed["tiles"], 4)
    on_links = [channel for *_, channel, _ in tiles["packets"] if channel not in source_queues]
    assert sum(spent for *_, spent in tiles["channels"]) == len(on_links)


def test_the_clocks():
    write("chip.txt", "1 / 0.5 / 2")
    parsed = result("run latch.toml --cycles 20 --frequencies chip.txt --jitter 0.01 --drift 0.01 "
                    "--coupling 0.01 --checkpoint checkpoint")
    head = read_head()
    assert head["options"]["frequencies"] == {"file": "chip.txt", "values": [1, 0.5, 2]}
    words = read_records(head)["clocks"]
    assert len(words) == 7 * parsed["nodes"]
    # Each of its nodes emits once on each tick.
    assert sum(words[2::7]) == parsed["events"]["emitted"]
    for tick, fraction, _, length, earliest, level, cycle in zip(*[iter(words)] * 7):
        assert 0 <= fraction < 2**20 and earliest <= tick and 0 <= tick - 20 * 500_000 <= length >> 20
        assert 0.8 < level / 2**32 < 1.2 and 16 < cycle < 20


def test_the_tours():
    write("square.tsp", "TYPE: TSP / DIMENSION: 4 / EDGE_WEIGHT_TYPE: EUC_2D / NODE_COORD_SECTION / "
          "1 0 0 / 2 0 10 / 3 10 10 / 4 10 0")
    parsed = result("solve square.tsp --cycles 100 --checkpoint checkpoint")
    head = read_head()
    assert [city + 1 for city in head["lists"][1]] == parsed["solution"]
    assert head["numbers"] == [40, parsed["tours"]["valid"], parsed["tours"]["spoilt"]]


def test_each_rank_keeps_its_own_values_and_their_best():
    parsed = result("solve formula.cnf --tile-size 32 --cycles 6 --checkpoint checkpoint", ranks=2)
    head = read_head()
    assert head["holding"] == [[], [], []] and [rank for rank, *_ in head["holdings"]] == [0, 1]
    assert 0 < head["numbers"][0] < 6 * 500_000
    rows = []
    for location in head["holdings"]:
        fields = open_record(head, *location)
        rows += zip(*(fields.list_of("I") for _ in range(3)))
    assert [value for _, value, _ in sorted(rows)] == [int(literal > 0) for literal in parsed["solution"]]
    literals = [variable + 1 if best else -variable - 1 for variable, _, best in rows]
    write("best.txt", " ".join(map(str, literals)))
    assert result("solve formula.cnf --cycles 0 --init best.txt")["cost"] == parsed["best_cost"] > 0


def test_the_emissions_by_port():
    parsed = result("run latch.toml --cycles 20 --checkpoint checkpoint")
    head = read_head()
    by_port = {(node, port): count for node, counts in enumerate(parsed["emitted_by_port"].values())
               for port, count in enumerate(counts, start=1) if count}
    assert dict(zip(zip(*head["lists"]), head["numbers"])) == by_port != {}
