"""Each system's rules once more, for emulator.py. They use nothing of the package."""

import math
from collections import defaultdict

MASK = 2**64 - 1


def scramble(bits):
    for shift, factor in ((30, 0xbf58476d1ce4e5b9), (27, 0x94d049bb133111eb)):
        bits = (bits ^ bits >> shift) * factor & MASK
    return bits ^ bits >> 31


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
