"""The model once more, by brute force, to know the true cause of each event. It uses nothing of the package.

From a trace it takes the network, the start, the times of restarts and, where links lose or queue, the
packets. The tests first check that it emits just what the trace holds.
"""

import heapq
import json
import math
from collections import defaultdict, deque, namedtuple
from itertools import islice

import h5py
from emulated_rules import MASK, RULES, SatClause, SatVariable, scramble

STIMULUS, ARRIVAL, TICK = range(3)
POISSON_TICK, START_STATE, DELIVERY = 2, 4, 5

#: A cause is "tick", "stimulus", or the number of an event.
Event = namedtuple("Event", "time_ps node port cause")
#: `event` is the number of the first that the node emitted on the same input, or None.
Change = namedtuple("Change", "time_ps node value cause event")


def philox(key, first, second):
    for _ in range(10):
        product = first * 0xd2b74407b1ce6e93
        first, second, key = product >> 64 ^ key ^ second, product & MASK, key + 0x9e3779b97f4a7c15 & MASK
    return first


def read(path):
    names = []
    with h5py.File(path) as file:
        file.visit(names.append)
        columns = {name: file[name][:].tolist() for name in names if isinstance(file[name], h5py.Dataset)}
        return columns | dict(file.attrs)


def rows(columns, table, *names):
    return zip(*(columns[f"{table}/{name}"] for name in names))


class Run:
    """Of a complete trace of all cycles and nodes. It gives `events` and `changes`."""

    def __init__(self, folder):
        manifest, self.network, self.start = (
            read(folder / f"{name}.h5") for name in ("manifest", "network", "start"))
        self.options, self.cycle_ps = json.loads(bytes(manifest["options_json"])), int(manifest["cycle_ps"])
        self.tiles, self.events, self.changes, self.queue = self.start["nodes/tile"], [], [], []
        self.emitted, self.ticks = defaultdict(int), defaultdict(int)
        self.wire()
        self.read_fabric(folder)
        self.stimulate(folder)
        for node in self.nodes.values():
            self.wait_for_tick(node.node, -1)
            for target, port in self.targets(node.node, node.announcement) if node.announcement else ():
                self.nodes[target].take(port)
        while self.queue[0][0][0] < manifest["end_cycle"] * self.cycle_ps:
            self.step()

    def draw(self, purpose, first, second=0):
        return philox(philox(self.options["seed"], purpose, 0), first & MASK, second)

    def wire(self):
        network, self.nodes, self.outlets, self.lists = self.network, {}, {}, defaultdict(list)
        words, outlets = iter(network["settings/word"]), iter(network["outlets/list"])
        nodes = rows(network, "nodes", "id", "rule", "settings", "outlets")
        inlets = rows(network, "inlets", "list", "index", "port")
        values = dict(enumerate(self.start["state/value"]))
        for node_count, inlet_count in rows(network, "tiles", "nodes", "inlets"):
            members = list(islice(nodes, node_count))
            for node, rule, settings, outlet_count in members:
                self.nodes[node] = RULES[self.options["system"]][rule](
                    self, node, list(islice(words, settings)), values.get(node), self.draw(START_STATE, node))
                self.outlets[node] = list(islice(outlets, outlet_count))
            for number, index, port in islice(inlets, inlet_count):
                self.lists[number].append((members[index][0], port))

    def targets(self, node, port):
        outlet, code = self.nodes[node].route(port)
        return [(target, inlet ^ code) for target, inlet in self.lists[self.outlets[node][outlet]]]

    def read_fabric(self, folder):
        fabric = read(folder / "fabric.h5")
        for name in ("latency_ps", "rate_mhz", "loss"):
            # Format 1 has them by level.
            by_level = fabric[f"levels/{name}"]
            fabric.setdefault(f"links/{name}", [by_level[level] for level in fabric["links/level"]])
        links = [(source, target, latency + (round(1e6 / rate) if rate else 0))
                 for source, target, latency, rate
                 in rows(fabric, "links", "source", "target", "latency_ps", "rate_mhz")]
        # The shortest ways of at least one link.
        self.latency = defaultdict(lambda: math.inf, {link[:2]: link[2] for link in links})
        stations = range(len(fabric["stations/x"]))
        for via, a, b in ((via, a, b) for via in stations for a in stations for b in stations):
            self.latency[a, b] = min(self.latency[a, b], self.latency[a, via] + self.latency[via, b])
        is_plain = len(fabric.get("tiers/members", [])) < 2 and not any(fabric.get("links/dead", []))
        self.landings = None if is_plain and not any(fabric["links/rate_mhz"] + fabric["links/loss"]) else {}
        for path in folder.glob("packets-*.h5") if self.landings is not None else ():
            for time, lead, node, emission, link, fate in rows(
                    read(path), "packets", "time_ps", "lead_ps", "node", "emission", "link", "fate"):
                if fate == 0:
                    self.landings[node, emission, links[link][1]] = time + lead + links[link][2]

    def stimulate(self, folder):
        restarts = {time for path in folder.glob("events-*.h5")
                    for time, step in rows(read(path), "events", "time_ps", "step") if step == 1}
        for node in self.nodes.values():
            for time in restarts if isinstance(node, SatVariable) else ():
                self.push((time, STIMULUS, node.node, 0, 0), node.node, 3, "stimulus")
            for cycle in self.network.get("added/cycle", ()) if isinstance(node, SatClause) else ():
                self.push((cycle * self.cycle_ps, STIMULUS, node.node, 1, 0), node.node, 1, "stimulus")

    def push(self, *entry):
        heapq.heappush(self.queue, entry)

    def wait_for_tick(self, node, previous):
        period, phase = self.start["nodes/period_ps"][node], self.start["nodes/phase_ps"][node]
        if self.options["ticks"] == "poisson":
            unit = (self.draw(POISSON_TICK, node, previous & MASK) >> 11) / 2**53
            time = previous + max(1, math.floor(0.5 - math.log(1 - unit) * period))
        else:
            time = int(phase * 2**20) + self.ticks[node] * int(period * 2**20) >> 20
            self.ticks[node] += 1
        self.push((time, TICK, node, 0, 0), node, 0, "tick")

    def step(self):
        step, inputs = self.queue[0][0], deque()
        while self.queue and self.queue[0][0] == step:
            inputs.append(heapq.heappop(self.queue)[1:])
        time, kind, source, _, _ = step
        if kind == TICK:
            self.wait_for_tick(source, time)
        while inputs:
            node, port, cause = inputs.popleft()
            before = self.nodes[node].value
            outputs = self.nodes[node].take(port)
            if self.nodes[node].value != before:
                event = len(self.events) if outputs else None
                self.changes.append(Change(time, node, self.nodes[node].value, cause, event))
            for output in outputs:
                inputs += self.emit(Event(time, node, output, cause))

    def emit(self, event):
        """Returns the inputs that take no time."""
        time, node, port, _ = event
        number, emission, instant = len(self.events), self.emitted[node], []
        self.events.append(event)
        self.emitted[node] += 1
        delay, loss = round(self.options["delay"] * self.cycle_ps), int(self.options["loss"] * 2**32)
        dice = self.draw(DELIVERY, time, node << 32 | emission) if delay or loss else 0
        for target, port in self.targets(node, port):
            draw, tile = scramble(dice + target * 0x9e3779b97f4a7c15 & MASK), self.tiles[target]
            if tile == self.tiles[node] and "routed" not in self.options["fabric"]:
                arrival = time
            elif self.landings is None:
                arrival = time + self.latency[self.tiles[node], tile]
            else:
                arrival = self.landings.get((node, emission, tile))
            if arrival is None or draw % 2**32 < loss:
                continue
            arrival += draw * (delay + 1) >> 64
            if arrival == time:
                instant.append((target, port, number))
            else:
                self.push((arrival, ARRIVAL, node, emission, tile), target, port, number)
        return instant
