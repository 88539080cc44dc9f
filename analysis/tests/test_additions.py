"""Traces of runs that gained constraints."""

from oscillon import Trace, tile_traffic
from test_report import Page

LINE = "solve path.col --colors 2 --add 30:chord.col --add 60:chord.col --record events --tile-size 2"


def trace_of(workshop, folder, options):
    (workshop.folder / "path.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    (workshop.folder / "chord.col").write_text("p edge 3 2\ne 1 2\ne 1 3\n")
    workshop.run(f"{LINE} {options}", "--trace", folder)
    return Trace(folder)


def test_the_cost_jumps_where_an_edge_is_added(workshop, tmp_path):
    trace = trace_of(workshop, tmp_path / "trace", "--cycles 70 --record-from 30")
    assert {cycle: added.edges.tolist() for cycle, added in trace.additions.items()} == {30: [[0, 2]], 60: []}
    curve = trace.cost_curve()
    assert (curve.time_ps[:2].tolist(), curve.cost[:2].tolist()) == ([30 * trace.cycle_ps] * 2, [0, 1])
    text = Page(trace.folder, tmp_path).text
    assert "Dashed lines mark where edges were added" in text and "In red: " in text


def test_edges_not_yet_in_force_carry_events_but_are_not_violated(workshop, tmp_path):
    trace = trace_of(workshop, tmp_path / "trace", "--cycles 30")
    assert tile_traffic(trace).sum() == trace.result["events"]["sent"] == 2 * len(trace.events())
    text = Page(trace.folder, tmp_path).text
    assert "Not solved" in text and "has not begun cycle 30" in text and "No edge joins" in text


def test_added_clauses_are_read_as_written(workshop):
    (workshop.folder / "more.cnf").write_text("p cnf 2 2\n1 1 -2 0\n2 0\n")
    workshop.run("solve free.cnf --add 4:more.cnf --trace grown")
    added = Trace(workshop.folder / "grown").additions[4]
    assert added.variables == 3
    assert (added.clause_starts.tolist(), added.literals.tolist()) == ([0, 3, 4], [1, 1, -2, 2])
    assert workshop.trace("solved at once").additions == {}
