"""The traces on show, and the questions that the page may ask about them."""

import re
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain
from typing import Any

from .._comparison import compare
from .._errors import NotRecordedError, TraceError
from .._trace import Trace
from . import node_panels, range_panels, time_panels
from .background import Job, Pending
from .heading import heading
from .query import Answer, BadQuestion, Query
from .run import Run
from .server import Question

_SHORTEST_RANGE_PS = 4


def _id_prefix(traces: Sequence[Trace]) -> str:
    """In a list of nodes a name wins over a number. So ids get more leading zeros than any such name has."""
    numerals = filter(re.compile("[0-9,]+").fullmatch, chain(*(trace._naming.labels for trace in traces)))
    return "0" * max((len(name) - len(name.lstrip("0")) + 1 for name in numerals), default=0)


class Viewer:
    def __init__(self, runs: Sequence[Run]) -> None:
        self._runs = runs
        self._comparison = Job("Comparing the runs", lambda: compare(runs[0].trace, runs[-1].trace, bins=600))
        # More threads would be no quicker, and the allocator holds on to what each has ever used.
        self._workers = ThreadPoolExecutor(2)

    def jobs(self) -> list[Job[Any]]:
        in_step = chain.from_iterable(zip(*(run.jobs for run in self._runs)))
        return [*in_step, self._comparison] if len(self._runs) > 1 else list(in_step)

    def questions(self) -> dict[str, Question]:
        of_one_run: dict[str, Callable[[Run, Query], Answer]] = {
            "cost": time_panels.cost, "activity": time_panels.activity,
            "raster": partial(time_panels.raster, leader=self._runs[0]),
            "plan": range_panels.plan, "machine": range_panels.machine,
            "worst": range_panels.worst, "busiest": range_panels.busiest,
            "history": node_panels.history, "cause": node_panels.cause, "neighbours": node_panels.neighbours}
        answers: dict[str, Callable[[Query], Answer]] = {
            "about": self._about, "difference": self._difference,
            "search": partial(node_panels.search, self._runs[0]),
            **{name: partial(self._of_its_run, answer) for name, answer in of_one_run.items()}}
        return {name: partial(self._answer, answer) for name, answer in answers.items()}

    def _answer(self, answer: Callable[[Query], Answer], words: Mapping[str, str]) -> Answer:
        try:
            return self._workers.submit(answer, Query(words)).result()
        except Pending as pending:
            return {"pending": str(pending)}
        except NotRecordedError as error:
            return {"problem": error.cause}
        except TraceError as error:
            return {"problem": str(error)}

    def _of_its_run(self, answer: Callable[[Run, Query], Answer], query: Query) -> Answer:
        return answer(self._runs[query.one_of("trace", len(self._runs))], query)

    def _about(self, _: Query) -> Answer:
        traces = [run.trace for run in self._runs]
        held = [trace.recorded_cycles for trace in traces if trace.recorded_cycles] or [range(1)]
        whole = {"from": min(cycles.start for cycles in held), "to": max(cycles.stop for cycles in held),
                 "shortest": min(_SHORTEST_RANGE_PS / traces[0].cycle_ps, 1)}
        return {"runs": list(map(heading, traces)), "whole": whole, "id_prefix": _id_prefix(traces)}

    def _difference(self, query: Query) -> Answer:
        if len(self._runs) < 2:
            raise BadQuestion("there is no second trace")
        return time_panels.difference(self._runs, query, self._comparison.result())
