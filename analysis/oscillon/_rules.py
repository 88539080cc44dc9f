"""What the package knows of each system's rules: enough to tell which input a node answered.

The rules themselves are in problems/. Whatever is said here only rules causes out, so a system that is not
listed gets fewer answers, and no wrong ones.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._stored_problem import read_type_tables
from ._trace import Trace


class Heard(NamedTuple):
    """An event at one of its targets."""

    sender: int
    #: The sender's output port, if that is known.
    output: int | None
    #: The port of the target's inlet. In a table network, that is its input port.
    inlet: int


class Rules:
    """Those of an unknown system, in which any input may be answered with any events."""

    #: Whether the rules are known. An input then gets at most one event in answer.
    known = False
    #: Whether a variable changes on its own tick alone. If not, it announces each change at once.
    changes_on_ticks = False
    #: Whether a node may answer an event of its own.
    answers_itself = True

    def __init__(self, trace: Trace) -> None:
        self._variables = trace.variable_count
        #: By node: whether it ever emits on an input, and not only on its ticks.
        self.answers: NDArray[np.bool_] = np.ones(trace.node_count, np.bool_)

    def may_answer(self, node: int, port: int, heard: Heard | None) -> bool:
        """Whether the node may emit on this port when it hears that, or with None, anything."""
        return bool(self.answers[node])

    def answers_the_last(self, node: int, port: int) -> bool:
        """Whether of several inputs in a step that may have caused this event, it is the last that did."""
        return False

    def announced(self, port: int) -> int | None:
        """The value that a variable says it has by emitting on this port."""
        return None

    def meaning(self, node: int, port: int) -> str:
        """In a few words, or none. Literals count from 1."""
        value = self.announced(port) if node < self._variables else None
        return "" if value is None else ("is false", "is true")[value]


class _OnTicks(Rules):
    known = changes_on_ticks = True

    def __init__(self, trace: Trace) -> None:
        super().__init__(trace)
        self.answers[:] = False


class _Coloring(_OnTicks):
    def meaning(self, node: int, port: int) -> str:
        return f"has colour {port}"


class _Ising(_OnTicks):
    def meaning(self, node: int, port: int) -> str:
        return f"is {port - 1}"


class _Tsp(_OnTicks):
    def meaning(self, node: int, port: int) -> str:
        if node == self._variables - 1:
            return "starts the next tour"
        return ("leaves its first city", "enters its second city")[port - 1]


class _Sat(Rules):
    known, answers_itself = True, False

    def __init__(self, trace: Trace) -> None:
        super().__init__(trace)
        self.answers[self._variables:] = False

    def announced(self, port: int) -> int | None:
        return (port - 1) % 2

    def meaning(self, node: int, port: int) -> str:
        return super().meaning(node, port) or self._of_clause(port)

    def _of_clause(self, port: int) -> str:
        return f"{'sets' if port % 2 else 'sends a break for'} its literal {(port + 1) // 2}"


class _Relaxation(_Sat):
    def _of_clause(self, port: int) -> str:
        return f"says that its literal {port} is wrong"


class _Complete(_Sat):
    _DECISION = 2

    def __init__(self, trace: Trace) -> None:
        super().__init__(trace)
        self._proof = trace.node_count - 1
        self.answers[self._proof:] = True

    def may_answer(self, node: int, port: int, heard: Heard | None) -> bool:
        # All nodes hear a decision, but only count it.
        return bool(self.answers[node]) and (heard is None or heard.output != self._DECISION)

    def meaning(self, node: int, port: int) -> str:
        if node == self._proof:
            return "unsatisfiable"
        return super().meaning(node, port) + ", and fixed" * (node < self._variables and port > 2)

    def _of_clause(self, port: int) -> str:
        if port < 4:
            return ("a fixing", "a decision", "a conflict")[port - 1]
        return f"{('sets', 'fixes', 'decides', 'sends a break for')[port % 4]} its literal {port // 4}"


class _Quiet(Rules):
    known, answers_itself = True, False
    _ASK, _SET = 0, 4
    _MESSAGES = ("asks", "rests on", "rests no more on", "", "sets", "sets")

    def may_answer(self, node: int, port: int, heard: Heard | None) -> bool:
        output = heard.output if heard else None
        if node >= self._variables:
            # A clause asks on its tick, sets on an answer, and says where it rests on hearing a value.
            message = (port - 1) % 8
            return message != self._ASK and (output is None or (output > 2) == (message >= self._SET))
        if heard is None or output is None:
            return True
        if port <= 2:
            return (output - 1) % 8 == self._SET + port - 1
        return (output - 1) % 8 == self._ASK and (port - 3) // 16 == heard.inlet // 8 - 1

    def answers_the_last(self, node: int, port: int) -> bool:
        # A clause asks only those that have yet to answer, and sets a variable once all have.
        return node >= self._variables and (port - 1) % 8 >= self._SET

    def announced(self, port: int) -> int | None:
        return port - 1 if port <= 2 else None

    def meaning(self, node: int, port: int) -> str:
        if node >= self._variables:
            return f"{self._MESSAGES[(port - 1) % 8]} its literal {(port + 7) // 8}"
        resting = (port - 3) % 16
        return super().meaning(node, port) or f"clauses resting on it: {resting}{'+' * (resting == 15)}"


class Tables(Rules):
    """User-defined nodes, whose tables are in the trace."""

    known = True

    def __init__(self, trace: Trace) -> None:
        super().__init__(trace)
        with trace._open_network() as network:
            self._types = network.read("table_nodes/type", trace.node_count)
            tables = read_type_tables(network)
        self._moves = [[list(zip(*row)) for row in zip((table["next"] - 1).tolist(), table["emit"].tolist())]
                       for table in tables]
        self._outputs = [[{output for _, output in row} for row in table] for table in self._moves]
        self.answers = np.array([any(map(any, rows[1:])) for rows in self._outputs], np.bool_)[self._types]

    def moves(self, node: int) -> list[list[tuple[int, int]]]:
        """By input port and state, both from 0: the next state, and the output port or 0."""
        return self._moves[self._types.item(node)]

    def may_answer(self, node: int, port: int, heard: Heard | None) -> bool:
        outputs = self._outputs[self._types.item(node)]
        return port in outputs[heard.inlet] if heard else any(port in each for each in outputs[1:])

    def announced(self, port: int) -> int | None:
        return port

    def meaning(self, node: int, port: int) -> str:
        return ""


_BY_SYSTEM: dict[str, type[Rules]] = {
    "sat": _Sat, "sat-quiet": _Quiet, "sat-complete": _Complete, "sat-relaxation": _Relaxation,
    "sat-chip": _OnTicks, "sat-spiking": _OnTicks, "coloring": _Coloring, "coloring-chip": _OnTicks,
    "coloring-quiet": _Coloring, "ising": _Ising, "tsp": _Tsp, "network": Tables}


def rules_of(trace: Trace) -> Rules:
    return _BY_SYSTEM.get(trace._system, Rules)(trace)
