"""What stands above a trace's panels."""

from collections.abc import Iterator

from .._trace import Trace
from .query import Answer


def _headline(trace: Trace) -> str:
    if (result := trace.result) is None:
        return f"Unfinished, at cycle {trace.end_cycle:,}"
    if "tours" in result:
        return "No valid tour" if result["cost"] is None else f"Best tour: length {result['cost']:,}"
    if result["status"] == "solved" and not trace.options["keep_going"]:
        return f"Solved at cycle {result['cycles']:,.6g}"
    headlines = {"solved": "Solved at its end", "unsatisfiable": "Unsatisfiable", "finished": "Finished"}
    return headlines.get(result["status"], "Not solved")


def _figures(trace: Trace) -> Iterator[tuple[str, str]]:
    yield "System", trace.options["system"]
    yield "Seed", str(trace.options["seed"])
    yield "Nodes", f"{trace.node_count:,}"
    yield "Tiles", f"{trace.tile_count:,}"
    yield "Cycles", f"{trace.end_cycle:,}"
    if result := trace.result:
        yield "Events", f"{result['events']['emitted']:,}"
        if trace._problem_kind in ("cnf", "graph"):
            yield "Cost (least)", f"{result['cost']:,} ({result['best_cost']:,})"
    yield "Recorded", trace.level


def _remarks(trace: Trace) -> Iterator[str]:
    cycles, nodes = trace.recorded_cycles, len(trace.recorded_nodes)
    if not trace.complete:
        yield "The run was killed or is still going on. This shows it up to its last checkpoint."
    if not cycles:
        yield "The trace holds no cycles."
    elif len(cycles) < trace.end_cycle:
        yield f"Only cycles {cycles.start:,} to {cycles.stop:,} were recorded."
    if nodes < trace.node_count:
        yield f"--record-nodes chose {nodes:,} of the nodes. The cost counts them all."


def heading(trace: Trace) -> Answer:
    return {"folder": str(trace.folder), "status": trace.result["status"] if trace.result else "incomplete",
            "headline": _headline(trace), "figures": list(_figures(trace)), "remarks": list(_remarks(trace))}
