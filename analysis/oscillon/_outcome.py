"""How a run ended and what its trace lacks, in the words that head the report and the viewer."""

from collections.abc import Iterator

from ._fabric_words import drop_headline, drop_warning
from ._problem import OBJECTIVE_NAMES
from ._text import counted, decimal
from ._trace import Trace


def objective_text(objective: float | None) -> str:
    return "unknown" if objective is None else f"{objective:,}"


def outcome(trace: Trace) -> tuple[str, str]:
    """The status, which picks the page's accent, and the headline."""
    status, headline = _ending(trace)
    return status, f"{headline}; {drops}" if (drops := drop_headline(trace)) else headline


def _ending(trace: Trace) -> tuple[str, str]:
    cycles = counted(trace.end_cycle, "cycle")
    if trace.result is None:
        return "incomplete", f"Incomplete: recorded up to cycle {trace.end_cycle:,}"
    status = trace.result["status"]
    if "tours" in trace.result:
        best = trace.result["cost"]
        return status, f"No valid tour in {cycles}" if best is None else f"Best tour: length {best:,}"
    if trace._has_objective:
        reached = f"{OBJECTIVE_NAMES[trace._problem_kind]} {objective_text(trace.result['objective'])}"
        if status == "solved" and not trace.options["keep_going"]:
            return status, f"{reached}: target met at cycle {decimal(trace.result['cycles'])}"
        return status, f"{reached}, the best in {cycles}"
    if status == "solved" and trace.result["cost"] and trace.options.get("target") is not None:
        return status, f"Target met at cycle {decimal(trace.result['cycles'])}"
    if status == "solved" and not trace.options["keep_going"]:
        return status, f"Solved at cycle {decimal(trace.result['cycles'])}"
    headlines = {"solved": f"Solved at the end of {cycles}", "unsatisfiable": "Unsatisfiable",
                 "finished": f"Ran for {cycles}"}
    return status, headlines.get(status, f"Not solved in {cycles}")


def caveats(trace: Trace) -> Iterator[str]:
    cycles, nodes = trace.recorded_cycles, len(trace.recorded_nodes)
    if not trace.complete:
        yield "The run was killed or is still going on. This page shows it up to its last checkpoint."
    if warning := drop_warning(trace):
        yield warning
    if not cycles:
        yield "The trace holds no cycles, so nothing can be drawn over time."
    elif len(cycles) < trace.end_cycle:
        yield f"Only cycles {cycles.start:,} to {cycles.stop:,} of {trace.end_cycle:,} were recorded."
    if ahead := [cycle for cycle in trace.additions if cycle >= trace.end_cycle]:
        yield f"The run has not begun cycle {ahead[0]:,}, so what is added from then on does not count yet."
    if nodes < trace.node_count:
        yield f"Only {nodes:,} of {trace.node_count:,} nodes were recorded; see --record-nodes."
    if not trace.node_count:
        yield "The network has no nodes."
