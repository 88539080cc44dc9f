"""Where and when nodes were active: the raster, the tiles, and the traffic between them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Events, tile_connections
from .._activity import add_counts
from .._text import counted, decimal
from .._traffic import OUTLETS, traffic_of
from . import drawing
from .drawing import Panel
from .excerpt import Excerpt

RASTER_CYCLES = 40
_RASTER_NODES, _MOST_MARKS = 80, 8000
_TIME_BINS, _MOST_BANDS = 200, 128
_SAT_MARKS = ("clause", "variable says false", "variable says true", "variable answers a clause")


def _group_size(count: int) -> int:
    """A power of two, so that groups of tiles follow the subtrees of the usual fabrics."""
    return 1 << ((count - 1) // _MOST_BANDS).bit_length()


def _ceiling(rates: NDArray[np.float64]) -> float | None:
    """The top of a scale that suits what follows the first burst. None if the whole fits nearly as well."""
    later = drawing.after_burst(rates)
    if not later.any():
        return None
    ceiling = 1.25 * float(np.quantile(later[later > 0], 0.99))
    return ceiling if rates.max() > 1.5 * ceiling else None


def _draw_rates(axes: Any, excerpt: Excerpt, time_ps: NDArray[np.int64], member: NDArray[Any], members: int,
                noun: str) -> str:
    """Draws the rate of each node or tile over time. Gives the words on how it is binned and scaled."""
    span_ps, cycle_ps = excerpt.span_ps, excerpt.trace.cycle_ps
    group = _group_size(members)
    bands = -(-members // group)
    # Enough rows for each cell that the picture shows more than chance.
    bin_ps = -(-len(span_ps) // int(np.clip(len(member) // (24 * bands), 20, _TIME_BINS)))
    if 2 * bin_ps > cycle_ps:
        bin_ps += -bin_ps % cycle_ps
    edges_ps = np.append(np.arange(0, len(span_ps), bin_ps), len(span_ps))
    bins = len(edges_ps) - 1
    counts = np.zeros((bins, bands), np.int64)
    add_counts(counts, span_ps.start + edges_ps, time_ps, member // group)
    sizes = np.minimum(members - group * np.arange(bands), group)
    rates = counts.T / np.outer(sizes, np.diff(edges_ps) / cycle_ps)
    ceiling = _ceiling(rates)
    unit = f"{excerpt.noun.capitalize()}s a cycle"
    if members == 1:
        axes.stairs(rates[0], (span_ps.start + edges_ps) / cycle_ps, fill=True, color=drawing.BLUE)
        axes.set(ylabel=unit, ylim=(0, ceiling and 1.2 * ceiling))
    else:
        begin, end = excerpt.cycles(range(span_ps.start, span_ps.start + bins * bin_ps))
        drawing.heat_map(axes, rates, (begin, end, -0.5, bands * group - 0.5), f"{unit}, for each {noun}",
                         ceiling=ceiling)
        axes.set(xlim=excerpt.cycles(span_ps), ylim=(-0.5, members - 0.5))
        drawing.whole_ticks(axes.yaxis)
    width = "cycle" if bin_ps == cycle_ps else f"{bin_ps / cycle_ps:.3g} cycles"
    words = f"Binned by {width}" + (f" and {group:,} {noun}s." if group > 1 else ".")
    return words + (f" The peak, {drawing.figure_text(rates.max())}, is off the scale." if ceiling else "")


def _draw_marks(axes: Any, x: NDArray[Any], y: NDArray[Any], rows: int, shades: Any) -> None:
    height = float(np.clip(190 / rows, 3, 14))
    axes.scatter(x, y, height**2, shades, marker="|", linewidths=1.1, rasterized=len(x) > 500)
    axes.set_ylim(-0.7, rows - 0.3)


def _event_raster(excerpt: Excerpt) -> Panel:
    trace, variables = excerpt.trace, excerpt.variables
    others = excerpt.nodes[len(variables):]
    ids = drawing.spread_sample(variables, max(_RASTER_NODES // 2, _RASTER_NODES - len(others)))
    ids = np.append(ids, drawing.spread_sample(others, _RASTER_NODES - len(ids)))
    events, span_ps = excerpt.events_of(ids, RASTER_CYCLES, _MOST_MARKS)
    height = float(np.clip(1.2 + len(ids) / 5, 2, 4.2))
    axes = drawing.time_axes(trace, span_ps, "Node", excerpt.width, height)
    is_sat = trace.options["system"] in ("sat", "sat-quiet")
    # A quiet variable has ports for each of its clauses, which are too many for a colour each.
    kinds = np.minimum(events.port, len(_SAT_MARKS) - 1) if is_sat else events.port
    ports, category = np.unique(np.where(events.node < trace.variable_count, kinds, 0), return_inverse=True)
    other = {"sat-spiking": "other neuron", "coloring-chip": "helper"}.get(trace.options["system"], "clause")
    labels = [_SAT_MARKS[port] if is_sat else f"port {port}" if port else other for port in ports]
    shades = drawing.palette(np.count_nonzero(ports))
    if 0 in ports:
        shades = np.vstack(((0.5, 0.54, 0.6, 1), shades))
    rows = np.searchsorted(ids, events.node)
    _draw_marks(axes, events.time_ps / trace.cycle_ps, rows, len(ids), shades[category])
    drawing.add_key(axes, labels, shades, None if excerpt.width == drawing.WIDE else 3)
    if trace.names:
        axes.invert_yaxis()
    drawing.label_nodes(axes.yaxis, trace, ids, 20)
    caption = f"A mark for each emission, coloured by its port. {excerpt.describe(span_ps)}"
    caption += excerpt.describe_sample(len(ids), len(excerpt.nodes))
    return Panel("Event raster", caption, drawing.as_svg(axes))


def _change_raster(excerpt: Excerpt) -> Panel:
    trace, changes, ids = excerpt.trace, excerpt.rows, excerpt.variables
    title = "Raster of value changes"
    if not len(ids):
        return Panel(title, "None of the chosen nodes is a variable; --record events keeps their emissions.")
    axes = drawing.time_axes(trace, excerpt.span_ps, "Variable (node)", excerpt.width, 3.6)
    is_drawn = np.isin(changes.node, ids)
    time_ps, rows = changes.time_ps[is_drawn], np.searchsorted(ids, changes.node[is_drawn])
    if len(rows) <= _MOST_MARKS:
        _draw_marks(axes, time_ps / trace.cycle_ps, rows, len(ids), drawing.BLUE)
        how = "A mark for each change of a variable's value."
    else:
        how = _draw_rates(axes, excerpt, time_ps, rows, len(ids), "variable")
    if trace._naming.labels or len(ids) < trace.variable_count:
        drawing.label_nodes(axes.yaxis, trace, ids, 16)
    else:
        drawing.whole_ticks(axes.yaxis)
    caption = (f"{how} {excerpt.describe(excerpt.span_ps)} A trace of values cannot show the events that"
               " change nothing; --record events keeps them all.")
    return Panel(title, caption, drawing.as_svg(axes))


def raster_panel(excerpt: Excerpt) -> Panel:
    if not len(excerpt.rows):
        return Panel("Event raster", f"No {excerpt.noun}s were recorded in these cycles.")
    return _event_raster(excerpt) if isinstance(excerpt.rows, Events) else _change_raster(excerpt)


def tiles_panel(excerpt: Excerpt) -> Panel:
    trace, title = excerpt.trace, "Activity by tile"
    if not len(excerpt.rows):
        return Panel(title, f"No {excerpt.noun}s were recorded in these cycles.", wide=False)
    # With one tile there is no picture of traffic to stand beside this one.
    wide = trace.tile_count == 1
    size = (excerpt.width, 2.2) if wide else (drawing.HALF, 3.8)
    axes = drawing.time_axes(trace, excerpt.span_ps, "Tile", *size)
    rows = excerpt.rows
    binning = _draw_rates(axes, excerpt, rows.time_ps, trace.tiles[rows.node], trace.tile_count, "tile")
    caption = (f"{counted(len(excerpt.rows), excerpt.noun)} on {counted(trace.tile_count, 'tile')}"
               f"{', of the recorded nodes only' if excerpt.is_filtered else ''}. "
               f"{excerpt.describe(excerpt.span_ps)} {binning}")
    return Panel(title, caption, drawing.as_svg(axes), wide)


def traffic_panel(excerpt: Excerpt) -> Panel:
    trace, title = excerpt.trace, "Tile-to-tile traffic"
    if trace.tile_count <= 1:
        return Panel(title, "The network fits one tile, so no event crosses the fabric.")
    group = _group_size(trace.tile_count)
    is_known = trace._system in OUTLETS
    if isinstance(excerpt.rows, Events) and excerpt.span_ps and is_known:
        counts, unit = traffic_of(trace, [excerpt.rows], group), "Events sent"
        caption = (f"Events{' from the recorded nodes only' if excerpt.is_filtered else ''}, counted once for"
                   f" each target. {excerpt.describe(excerpt.span_ps)}")
    else:
        counts, unit = tile_connections(trace, tiles_per_group=group), "Connections"
        title = "Tile-to-tile wiring"
        cause = "without recorded events" if is_known else "for this system"
        caption = f"Traffic cannot be shown {cause}, so these are the connections that would carry it."
    if not counts.any():
        return Panel(title, f"{caption} There are none.", wide=False)
    share = decimal(round(100 * (1 - np.trace(counts) / counts.sum()), 1))
    if group > 1:
        caption += f" Binned into groups of {group} tiles; {share}% leave their group."
    else:
        caption += f" {share}% leave their tile."
    axes = drawing.new_axes("To tile", "From tile", drawing.HALF, 3.8)
    log = counts.max() > 30 * counts[counts > 0].min()
    extent = (-0.5, len(counts) * group - 0.5) * 2
    drawing.heat_map(axes, counts, extent, f"{unit} (log scale)" if log else unit, log)
    axes.set(xlim=(-0.5, trace.tile_count - 0.5), ylim=(-0.5, trace.tile_count - 0.5))
    drawing.whole_ticks(axes.xaxis, axes.yaxis)
    return Panel(title, caption, drawing.as_svg(axes), wide=False)
