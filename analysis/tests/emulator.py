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

STIMULUS, ARRIVAL, TICK = range(3)
POISSON_TICK, START_STATE, DELIVERY = 2, 4, 5
MASK = 2**64 - 1

#: A cause is "tick", "stimulus", or the number of an event.
Event = namedtuple("Event", "time_ps node port cause")
#: `event` is the number of the first that the node emitted on the same input, or None.
Change = namedtuple("Change", "time_ps node value cause event")


def scramble(bits):
    for shift, factor in ((30, 0xbf58476d1ce4e5b9), (27, 0x94d049bb133111eb)):
        bits = (bits ^ bits >> shift) * factor & MASK
    return bits ^ bits >> 31


def philox(key, first, second):
    for _ in range(10):
        product = first * 0xd2b74407b1ce6e93
        first, second, key = product >> 64 ^ key ^ second, product & MASK, key + 0x9e3779b97f4a7c15 & MASK
    return first


class Node:
    """`take` gets input 0 on a tick, and returns the output ports."""

    value = announcement = None

    def __init__(self, run, node, settings, value, random):
        self.run, self.node, self.settings, self.value, self.random = run, node, settings, value, random
        self.start()

    def start(self):
        pass

    def route(self, port):
        return port - 1, 0


class SatVariable(Node):
    def start(self):
        self.announcement = 1 + self.value

    def route(self, port):
        return 0, port - 1

    def take(self, port):
        self.value = (self.value, 0, 1, 1 - self.value)[port]
        return [1 + self.value]


class SatClause(Node):
    def start(self):
        self.true, self.breaks, self.sent = [0] * self.settings[0], [0] * self.settings[0], 0
        self.cues_awaited = sum(self.settings[1:])

    def take(self, port):
        if port == 1:
            self.cues_awaited = max(self.cues_awaited - 1, 0)
        elif port % 4 == 2:
            self.breaks[port // 4 - 1] += 1
        elif port:
            self.true[port // 4 - 1] = port % 4
        else:
            least, self.breaks = self.breaks.index(min(self.breaks)), [0] * len(self.breaks)
            if not self.cues_awaited and not any(self.true):
                return [2 * least + 1, 2 * least + 2]
            if not self.cues_awaited and sum(self.true) == 1:
                self.sent += 1
                return [2 * self.true.index(1) + 2] if self.sent % 3 else []
        return []


class QuietVariable(Node):
    def start(self):
        self.announcement, self.ticks, self.resting = 1 + self.value, 0, defaultdict(int)
        self.repeat = int(self.run.options["param"]["repeat"])

    def route(self, port):
        return (0, port - 1) if port < 3 else (1 + (port - 3) // 16, (port - 3) % 16)

    def take(self, port):
        clause, message = port // 8 - 1, port % 8
        if not port:
            self.ticks += 1
            return [1 + self.value] if self.repeat and self.ticks % self.repeat == 0 else []
        if message == 0:
            return [3 + 16 * clause + min(sum(self.resting.values()), 15)]
        if message < 4:
            self.resting[clause] = int(message == 1)
        elif self.value != message - 4 or self.repeat:
            self.value = message - 4
            return [1 + self.value]
        return []


class QuietClause(Node):
    """Of up to three literals."""

    def start(self):
        self.literals, self.ticks = range(len(self.settings)), self.random % 2**32
        self.true, self.due, self.levels, self.has_ticked = set(), set(), {}, False
        self.repeat = int(self.run.options["param"]["repeat"])

    def route(self, port):
        return divmod(port - 1, 8)

    def take(self, port):
        if not port:
            return self.tick()
        literal = port // 32 - 1
        if port & 16:
            self.levels[literal] = port % 16
            was_last, self.due = self.due == {literal}, self.due - {literal}
            return self.choose() if was_last else []
        before, self.true = self.true, self.true | {literal} if port & 1 else self.true - {literal}
        if before == self.true:
            return []
        self.due = set()
        return [1 + 8 * min(true) + message for true, message in ((self.true, 1), (before, 2))
                if len(true) == 1 and self.has_ticked]

    def tick(self):
        if self.true and self.has_ticked and not self.repeat:
            return []
        self.ticks = (self.ticks + 1) % 2**32
        ports = [2 + 8 * min(self.true)] if len(self.true) == 1 and not self.has_ticked else []
        self.has_ticked = True
        if self.repeat and self.ticks % self.repeat == 0:
            ports += [8 * literal + (2 if self.true == {literal} else 3) for literal in self.literals]
        if not self.true:
            self.due = self.due or set(self.literals)
        return ports + [1 + 8 * literal for literal in sorted(self.due)]

    def choose(self):
        weights = [math.ceil((0.9 + self.levels[literal]) ** -2.06 * 2**28) for literal in self.literals]
        draw = scramble(self.ticks) * sum(weights) >> 64
        chosen = next(literal for literal in self.literals if draw < sum(weights[:literal + 1]))
        return [1 + 8 * chosen + 5 - self.settings[chosen]]


class Vertex(Node):
    def start(self):
        self.takes_least, self.heard = self.random & 1, [0] * self.run.options["colors"]

    def route(self, port):
        return 0, port

    def take(self, port):
        if port:
            self.heard[port - 1] += 1
            return []
        if self.heard[self.value]:
            least, following = self.heard.index(min(self.heard)), (self.value + 1) % len(self.heard)
            self.value = least if self.takes_least else following
        self.takes_least, self.heard = not self.takes_least, [0] * len(self.heard)
        return [self.value + 1]


class QuietVertex(Node):
    ONE = 2**31

    def start(self):
        self.repeat = int(self.run.options["param"]["repeat"])
        self.bits = self.run.options["colors"].bit_length()
        self.heard, self.noise, self.announcement = {}, self.ONE // 4, self.value + 1
        self.ticks, self.draws = self.random * self.repeat >> 64, self.random % 2**32

    def route(self, port):
        return 0, port

    def take(self, port):
        if port:
            self.heard[port >> self.bits] = port % 2**self.bits - 1
            return []
        before, self.ticks = self.value, self.ticks + 1
        if self.value in self.heard.values():
            self.choose()
        if self.value == before and self.ticks != self.repeat:
            return []
        self.ticks = 0
        return [self.value + 1]

    def choose(self):
        counts = [0] * self.run.options["colors"]
        for neighbour, colour in self.heard.items():
            counts[colour] += 16 if neighbour < self.settings[1] else 1
        weights = [(self.noise / self.ONE) ** (count - min(counts)) for count in counts]
        self.draws = (self.draws + 1) % 2**32
        draw = scramble(self.draws) / 2**64 * sum(weights)
        self.value = next(colour for colour in range(len(counts)) if draw < sum(weights[:colour + 1]))
        step = self.noise // 32 if counts[self.value] == min(counts) else -(self.noise // 4)
        self.noise = min(max(self.noise + step, self.ONE // 1024), self.ONE)


class TspEdge(Node):
    OFF, WAITING, ON = 1, 2, 3

    def start(self):
        self.state = self.settings[1]

    def take(self, port):
        if not port and self.state == self.ON:
            self.state, self.value = self.OFF, 1 - self.value
            return [1, 2]
        woken = self.ON if self.state == self.WAITING else self.state
        self.state = (self.state, self.OFF, woken, self.WAITING, self.ON)[port]
        return []


class TourCompletion(Node):
    quiet = False

    def take(self, port):
        fires, self.quiet = self.quiet and not port, not port
        self.value ^= fires
        return [1] if fires else []


class TableNode(Node):
    def start(self):
        network = self.run.network
        kind, self.state = network["table_nodes/type"][self.node], network["table_nodes/state"][self.node]
        self.states = network["table_types/states"][kind]
        self.first = sum(network["table_types/entries"][:kind])

    def take(self, port):
        entry = self.first + port * self.states + self.state - 1
        self.state, output = (self.run.network[f"table_types/{name}"][entry] for name in ("next", "emit"))
        self.value = output or self.value
        return [output] if output else []


RULES = {"sat": [SatVariable, SatClause, SatClause], "sat-quiet": [QuietVariable, QuietClause],
         "coloring": [Vertex], "coloring-quiet": [QuietVertex], "tsp": [TspEdge, TourCompletion],
         "network": [TableNode]}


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
