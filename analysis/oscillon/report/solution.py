"""Pictures of the values: a coloured graph, a bitmap, or named nodes over time."""

import numpy as np
from numpy.typing import NDArray

from .. import Graph, Quadratic, Trace
from .._naming import Naming
from .._text import counted
from . import drawing
from .drawing import Panel
from .excerpt import Excerpt, first_rows

_MOST_VERTICES, _MOST_EDGES = 150, 1500
_MOST_CELLS = 240 * 48
_MOST_LANES, _MOST_CHANGES = 16, 1500
#: By kind of problem: the names of its two values.
_BITS = {"cnf": ("false", "true"), "qubo": ("0", "1"), "maxcut": ("side 0", "side 1"),
         "mis": ("left out", "in the set")}
_MARKED_EDGES = {"graph": ("violated edge", "No edge joins two vertices of one colour."),
                 "maxcut": ("uncut edge", "Every edge is cut."),
                 "mis": ("inner edge", "No edge joins two vertices of the set.")}


def _spring_layout(graph: Graph) -> NDArray[np.complex128]:
    """Fruchterman and Reingold's forces, and a pull to the centre that keeps loose parts in view."""
    count = graph.vertices
    linked = np.zeros((count, count))
    linked[graph.edges[:, 0], graph.edges[:, 1]] = 1
    linked = (linked + linked.T) / max(1, len(graph.edges) / count)
    # The golden angle spreads the starting points evenly.
    places: NDArray[np.complex128] = np.sqrt(np.arange(count)) * np.exp(2.39996j * np.arange(count))
    for reach in np.linspace(0.2 * np.sqrt(count), 0.01, 200):
        apart = np.subtract.outer(places, places)
        distance = np.maximum(np.abs(apart), 0.01)
        force = (apart * (distance**-2 - linked * distance)).sum(axis=1)
        force -= 0.25 * places.real + 0.8j * places.imag
        places = places + force * reach / np.maximum(np.abs(force), 5 * reach)
    return places


def _draw_graph(graph: Graph, colours: NDArray[np.int64], kind: str, naming: Naming) -> tuple[bytes, str]:
    axes = drawing.new_axes("", "", height=4.6)
    axes.set_axis_off()
    places = _spring_layout(graph)
    low, high = colours[graph.edges.T]
    marked = {"graph": low == high, "maxcut": low == high, "mis": low & high == 1}[kind]
    for edges, shade, width in ((~marked, "#c3cad4", 0.6), (marked, drawing.RED, 1 + (kind != "maxcut"))):
        # NaN lifts the pen between edges.
        path = np.column_stack((places[graph.edges[edges]], np.full(edges.sum(), np.nan))).ravel()
        axes.plot(path.real, path.imag, color=shade, linewidth=width, zorder=1)
    used, category = np.unique(colours, return_inverse=True)
    shades = drawing.palette(len(used))
    is_numbered = graph.vertices <= 60
    axes.scatter(places.real, places.imag, 230 if is_numbered else 80, shades[category], edgecolors="white")
    if is_numbered:
        inks = [drawing.INK if light > 0.55 else "white" for light in shades[category, :3] @ (0.3, 0.6, 0.1)]
        drawing.label_dots(axes, naming, np.column_stack((places.real, places.imag)), inks)
    drawing.add_key(axes, [_BITS[kind][value] if kind in _BITS else f"colour {value + 1}" for value in used],
                    shades)
    caption = f"{naming.legend()} " if is_numbered else ""
    noun, without_any = _MARKED_EDGES[kind]
    caption += f"In red: {counted(marked.sum(), noun)}." if marked.any() else without_any
    return drawing.as_svg(axes), caption


def _draw_bitmap(values: NDArray[np.int64], kind: str, naming: Naming) -> tuple[bytes, str]:
    shown, noun = values[:_MOST_CELLS], naming.noun
    width = min(len(shown), 10 * int(np.ceil(np.sqrt(5 * len(shown)) / 10)))
    rows = -(-len(shown) // width)
    if kind == "graph":
        used, category = np.unique(shown, return_inverse=True)
        labels, shades = [f"colour {colour + 1}" for colour in used], drawing.palette(len(used))
    else:
        category, labels = shown, list(_BITS[kind])
        shades = np.vstack(((0.86, 0.89, 0.93, 1), drawing.palette(1)))
    cells = np.zeros((rows * width, 4))
    cells[:len(shown)] = shades[category]
    marked_rows = range(0, rows, -(-rows // 8))
    if naming.labels:
        first, titles = 0, (f"Places after the row's first {noun}", f"First {noun}")
        row_names = [naming.label(row * width, drawing.TICK_LETTERS) for row in marked_rows]
        caption = f"A cell for each {noun}, in the order of the result's labels."
    else:
        first, titles = naming.first_number, (f"Column ({noun} = row + column)", "Row")
        row_names = [f"{row * width:,}" for row in marked_rows]
        caption = f"A cell for each {noun}, from {first}."
    axes = drawing.new_axes(*titles, height=min(0.85 + 0.25 * rows, 2.8))
    axes.imshow(cells.reshape(rows, width, 4), interpolation="none", aspect="auto",
                extent=(first - 0.5, width + first - 0.5, rows - 0.5, -0.5))
    axes.set_yticks(marked_rows, row_names)
    drawing.whole_ticks(axes.xaxis)
    drawing.add_key(axes, labels, shades)
    if len(shown) < len(values):
        caption += f" Only the first {len(shown):,} of {len(values):,} are drawn."
    return drawing.as_svg(axes), caption


def solution_panel(trace: Trace) -> Panel:
    is_graph = bool(trace.options["colors"])
    title = "Values at the end"
    if trace.result:
        solution = np.array(trace.result["solution"], np.int64)
        values = solution - 1 if is_graph else (solution > 0).astype(np.int64)
        if trace._has_objective:
            title = "The best values"
        elif trace.result["status"] == "solved":
            title = "Values that meet the target" if trace.result["cost"] else "Solution"
    elif trace.recorded_cycles and np.isin(np.arange(trace.variable_count), trace.recorded_nodes).all():
        title, values = f"Values at cycle {trace.recorded_cycles.stop:,}", trace.values_at().astype(np.int64)
        if is_graph and trace.options["system"] == "sat-spiking":
            values = values.reshape(-1, trace.options["colors"]).argmax(axis=1)
    else:
        return Panel(title, "The run has no result, and the trace does not hold every variable's changes.")
    if not len(values):
        return Panel(title, "The problem has no variables.")
    kind = trace._problem_kind
    problem = trace.problem if kind in _MARKED_EDGES and len(values) <= _MOST_VERTICES else None
    if isinstance(problem, Quadratic):
        problem = Graph(problem.variables, problem.pairs)
    elif isinstance(problem, Graph):
        end = trace.end_cycle if trace.result else trace.recorded_cycles.stop
        added = [each.edges for cycle, each in trace.additions.items()
                 if cycle < end and isinstance(each, Graph)]
        problem = Graph(problem.vertices, np.vstack((problem.edges, *added)))
    if isinstance(problem, Graph) and len(problem.edges) <= _MOST_EDGES:
        svg, caption = _draw_graph(problem, values, kind, trace._naming)
    else:
        svg, caption = _draw_bitmap(values, kind, trace._naming)
    return Panel(title, caption, svg)


def lanes_panel(excerpt: Excerpt) -> Panel:
    trace, ids = excerpt.trace, drawing.spread_sample(excerpt.variables, _MOST_LANES)
    begin, end = excerpt.cycles(excerpt.span_ps)
    chunks = trace.iter_value_changes(begin, end, ids)
    (times_ps, nodes, values), span_ps = first_rows(chunks, excerpt.span_ps, trace.cycle_ps, _MOST_CHANGES)
    first_values = trace.values_at(begin, nodes=ids)
    used = np.union1d(first_values, values)
    shades = drawing.palette(np.count_nonzero(used))
    if 0 in used:
        shades = np.vstack(((0.9, 0.91, 0.93, 1), shades))
    axes = drawing.time_axes(trace, span_ps, "Node", excerpt.width, 1.3 + 0.25 * len(ids))
    for lane, node in enumerate(ids):
        edges = np.concatenate(([span_ps.start], times_ps[nodes == node], [span_ps.stop])) / trace.cycle_ps
        held = np.searchsorted(used, np.append(first_values[lane], values[nodes == node]))
        axes.broken_barh(np.column_stack((edges[:-1], np.diff(edges))), (lane - 0.36, 0.72),
                         facecolors=shades[held], rasterized=len(held) > 100)
    axes.set_ylim(len(ids) - 0.5, -0.5)
    drawing.label_nodes(axes.yaxis, trace, ids, _MOST_LANES)
    drawing.add_key(axes, [f"port {port}" if port else "none yet" for port in used], shades)
    caption = f"A node's value is the port that it last emitted on. {excerpt.describe(span_ps)}"
    caption += excerpt.describe_sample(len(ids), len(excerpt.variables))
    return Panel("Values over time", caption, drawing.as_svg(axes))
