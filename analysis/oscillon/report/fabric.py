"""The fabric over the whole run: its links by load and by stall, its load over time, and the latencies."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Latencies, Links, Trace
from .._fabric import GRIDS
from .._fabric_words import faults_text, knows_limits, link_name, tiers_text
from .._text import counted
from . import drawing
from .drawing import Panel, figure_text
from .fabric_layout import Layout, draw_grid, draw_tree
from .fabric_tables import level_names
from .machine_layout import draw_machine

_MOST_MARKS = 100
_LATENCY_BARS = 80
_MOST_CURVES = 10


def _mark_drops(axes: Any, links: Links, middles: NDArray[np.float64]) -> str:
    dropping = np.count_nonzero(links.dropped)
    if not dropping:
        return "No packet was dropped."
    worst = np.argsort(links.dropped, kind="stable")[-min(dropping, _MOST_MARKS):]
    largest = 90 if len(links) < 1000 else 45
    sizes = largest * (0.3 + 0.7 * links.dropped[worst] / links.dropped.max())
    axes.scatter(*middles[worst].T, sizes, drawing.RED, marker="X", edgecolors="white", linewidths=0.5,
                 zorder=3, clip_on=False)
    marked = "them" if dropping <= _MOST_MARKS else f"the worst {_MOST_MARKS}"
    return (f"{counted(dropping, 'link')} lost or dropped {counted(int(links.dropped.sum()), 'packet')}; "
            f"red crosses mark {marked}, larger for more.")


def _middles(layout: Layout) -> NDArray[np.float64]:
    return np.array((layout.shapes.min(axis=1) + layout.shapes.max(axis=1)) / 2)


def _mark_faults_and_bottleneck(trace: Trace, layout: Layout) -> None:
    links, dead = trace.links, trace.stations.dead
    of_dead_tiles = dead[links.source] | (dead[links.target] & (links.target >= 0))
    keys = {}
    for name, which, shade in (("dead tile", of_dead_tiles, drawing.PURPLE),
                               ("dead link", links.dead, drawing.ORANGE)):
        if which.any():
            drawing.plain_shapes(layout.axes, layout.shapes[which], shade, shade, 0.8, zorder=2.5)
            keys[name] = shade
    if knows_limits(trace) and (bottleneck := trace.bottleneck) and bottleneck.cause != "none":
        # The white shows it on dark links.
        for shade, width in (("white", 3.6), (drawing.INK, 1.6)):
            layout.axes.scatter(*_middles(layout)[bottleneck.link], 420, "none", edgecolors=shade,
                                linewidths=width, zorder=4, clip_on=False)
        layout.axes.set_title("The ring marks the bottleneck", loc="right", fontsize="medium")
    drawing.add_key(layout.axes, list(keys), list(keys.values()))


def _shaded(trace: Trace, amounts: NDArray[np.float64], unit: str, may_be_log: bool) -> Layout:
    links = trace.links
    if links.topology in ("tiers", "graph"):
        layout = draw_machine(trace)
    else:
        layout = (draw_grid if links.topology in GRIDS else draw_tree)(links, trace.tile_count)
    shapes, shape_of_link = layout.merged or (layout.shapes, np.arange(len(links)))
    most = np.zeros(len(shapes))
    np.maximum.at(most, shape_of_link, amounts)
    drawing.shade_shapes(layout.axes, shapes, most, unit, may_be_log)
    _mark_faults_and_bottleneck(trace, layout)
    return layout


def links_panel(trace: Trace) -> Panel:
    links = trace.links
    layout = _shaded(trace, links.load, "Load (packets a cycle)", may_be_log=links.topology not in GRIDS)
    count = counted(len(links), "link")
    caption = (f"The {count} of the {tiers_text(trace)}" if links.topology == "tiers" else
               f"The {links.topology}'s {count}")
    caption += f" over the whole run. {layout.legend}"
    if faults := faults_text(trace):
        caption += f" It has {faults}."
    busiest = int(links.packets.argmax())
    if links.packets[busiest]:
        caption += (f" Idle links are grey. The busiest is {link_name(trace, busiest)}, with "
                    f"{figure_text(links.load[busiest])} packets a cycle.")
    else:
        caption += " None carried a packet."
    caption += " " + _mark_drops(layout.axes, links, _middles(layout))
    return Panel("Fabric load", caption, drawing.as_svg(layout.axes))


def _stall_panel(trace: Trace, stall: NDArray[np.float64]) -> Panel:
    layout = _shaded(trace, 100 * stall, "Stalled (% of the time)", may_be_log=False)
    worst = int(stall.argmax())
    caption = (f"How long each link had a packet ready and no credit; grey is never. "
               f"{counted(np.count_nonzero(stall), 'link')} stalled, and {link_name(trace, worst)}, did so "
               f"the longest: {100 * stall[worst]:.3g}% of the time. Stalls spread backward from the link "
               "that causes them.")
    return Panel("Stalls", caption, drawing.as_svg(layout.axes))


def _intervals_panel(trace: Trace, peak_load: NDArray[np.float64]) -> Panel:
    loads, links, names = trace.interval_loads, trace.links, level_names(trace)
    first = loads.level == 0
    edges = np.append(loads.from_cycle[first], trace.end_cycle)
    by_level = loads.peak_load.reshape(len(edges) - 1, -1)
    levels = sorted(sorted(names, key=lambda level: -float(by_level[:, level].max()))[:_MOST_CURVES])
    axes = drawing.time_axes(trace, range(trace.end_cycle * trace.cycle_ps), "Busiest link (packets a cycle)")
    shades = drawing.palette(len(levels))
    for level, shade in zip(levels, shades):
        axes.stairs(by_level[:, level], edges, baseline=None, color=shade, linewidth=1.3)
    axes.set_ylim(bottom=0)
    drawing.add_key(axes, [f"Level {names[level]}" for level in levels], shades, columns=min(len(levels), 4))
    worst, interval = int(peak_load.argmax()), trace.options["link_interval"]
    caption = (f"Each level's busiest link in each interval of {counted(interval, 'cycle')}. The peak is "
               f"{figure_text(peak_load[worst])} packets a cycle, or "
               f"{figure_text(peak_load[worst] * 1e6 / trace.cycle_ps)} MHz, on {link_name(trace, worst)}, "
               f"whose mean is {figure_text(links.load[worst])}.")
    if edges[1] > interval:
        caption += f" Each step is the busiest interval among {edges[1]:,} cycles."
    if len(levels) < len(names):
        caption += f" These are the {len(levels)} busiest of {len(names)} levels."
    if links.rate_mhz.any():
        caption += " A link with a rate shows what it carried, which may be less than it was offered."
    return Panel("Load by interval", caption, drawing.as_svg(axes))


def pressure_panels(trace: Trace) -> Iterator[Panel]:
    """Those of which the trace has something to show."""
    links = trace.links
    if links.stall is not None and links.stall.any():
        yield _stall_panel(trace, links.stall)
    if links.peak_load is not None and links.peak_load.any():
        yield _intervals_panel(trace, links.peak_load)


def arrivals_between(latencies: Latencies, edges_ps: NDArray[np.float64]) -> NDArray[np.float64]:
    """A bin is spread evenly about its mean. Given whole to one bar, the bins would draw a comb."""
    most = latencies.most_ps.astype(np.float64)
    least = np.maximum(2 * latencies.mean_ps - most, np.append(0, most[:-1]))
    shares_below = np.clip((edges_ps[:, None] - most) / np.maximum(most - least, 1e-3) + 1, 0, 1)
    return np.array(np.diff(np.round(shares_below @ latencies.count.astype(np.float64))))


def latency_panel(trace: Trace) -> Panel:
    title, latencies = "Fabric latency", trace.latencies
    if not len(latencies):
        return Panel(title, "No event reached a target through the fabric.")
    times_ns, most_ns = latencies.mean_ps / 1000, latencies.most_ps[-1] / 1000
    axes = drawing.new_axes("From emission to arrival at a tile (ns)", "Arrivals", height=2.6)
    if most_ns > 100 * times_ns[0]:
        edges = np.geomspace(times_ns[0] / 1.05, most_ns * 1.05, _LATENCY_BARS + 1)
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:,.10g}")
    else:
        edges = np.linspace(0, most_ns * 1.05, _LATENCY_BARS + 1)
    counts = arrivals_between(latencies, np.asarray(edges * 1000, np.float64))
    axes.stairs(counts, edges, fill=True, color=drawing.BLUE)
    axes.set_xlim(edges[0], edges[-1])
    if counts.max() > 100 * counts[counts > 0].min():
        axes.set_yscale("log")
        axes.set_ylim(bottom=0.5)
    else:
        drawing.whole_ticks(axes.yaxis)
    axes.yaxis.set_major_formatter("{x:,.0f}")

    figures = (trace.result or {})["fabric"]
    mean_ns, tail_ns = (figures[f"{name}_latency_cycles"] * trace.cycle_ps / 1000 for name in ("mean", "p99"))
    for time_ns, shade in ((mean_ns, drawing.ORANGE), (tail_ns, drawing.INK)):
        axes.axvline(time_ns, color=shade, linewidth=1.2, linestyle="--")
    drawing.add_key(axes, ["mean", "99th percentile"], [drawing.ORANGE, drawing.INK])
    caption = (f"{counted(int(latencies.count.sum()), 'arrival')} over the whole run, without --delay. The "
               f"mean is {figure_text(mean_ns)} ns, the 99th percentile {figure_text(tail_ns)} ns and the "
               f"longest {figure_text(most_ns)} ns; a cycle is {figure_text(trace.cycle_ps / 1000)} ns.")
    return Panel(title, caption, drawing.as_svg(axes))
