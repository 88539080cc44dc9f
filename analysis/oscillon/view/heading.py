"""What stands above a trace's panels."""

from collections.abc import Iterator

from .._outcome import caveats, outcome
from .._text import decimal
from .._trace import Trace
from .query import Answer


def _figures(trace: Trace) -> Iterator[tuple[str, str]]:
    yield "System", trace.options["system"]
    yield "Seed", str(trace.options["seed"])
    yield "Nodes", f"{trace.node_count:,}"
    yield "Tiles", f"{trace.tile_count:,}"
    yield "Cycles", f"{trace.end_cycle:,}"
    if result := trace.result:
        yield "Events", f"{result['events']['emitted']:,}"
        if trace._has_objective:
            yield "Best at cycle", decimal(result["best_cycles"])
        elif trace._problem_kind in ("cnf", "graph"):
            yield "Cost (least)", f"{result['cost']:,} ({result['best_cost']:,})"
    yield "Recorded", trace.level


def heading(trace: Trace) -> Answer:
    status, headline = outcome(trace)
    return {"folder": str(trace.folder), "status": status, "headline": headline,
            "figures": list(_figures(trace)), "remarks": list(caveats(trace))}
