"""The fabric over the whole run: its links by load, a table by level, and the latencies."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Latencies, Links, Trace
from .._text import counted
from . import drawing
from .drawing import Panel, figure_text
from .fabric_layout import draw_grid, draw_tree

_MOST_MARKS = 100
_LATENCY_BARS = 80
_GRID_LEVELS = ("tile and router", "east-west", "north-south")


def _describe_link(trace: Trace, link: int) -> str:
    def name(station: int) -> str:
        if station < 0:
            return "all tiles"
        return f"tile {station}" if station < trace.tile_count else f"router {station - trace.tile_count}"

    return f"link {link}, from {name(trace.links.source[link])} to {name(trace.links.target[link])}"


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


def links_panel(trace: Trace) -> Panel:
    links = trace.links
    is_grid = links.topology in ("mesh", "torus")
    axes, shapes, legend = (draw_grid if is_grid else draw_tree)(links, trace.tile_count)
    drawing.shade_shapes(axes, shapes, links.load, "Load (packets a cycle)", may_be_log=not is_grid)
    caption = f"The {links.topology}'s {counted(len(links), 'link')} over the whole run. {legend}"
    busiest = int(links.packets.argmax())
    if links.packets[busiest]:
        caption += (f" Idle links are grey. The busiest is {_describe_link(trace, busiest)}, with "
                    f"{figure_text(links.load[busiest])} packets a cycle.")
    else:
        caption += " None carried a packet."
    caption += " " + _mark_drops(axes, links, (shapes.min(axis=1) + shapes.max(axis=1)) / 2)
    return Panel("Fabric load", caption, drawing.as_svg(axes))


def level_table(trace: Trace) -> tuple[list[str], list[list[str]], str]:
    """Its headings, lines and caption."""
    links = trace.links
    lines = []
    for level in np.unique(links.level).tolist():
        ids = np.flatnonzero(links.level == level)
        if links.topology == "tree":
            role = "between routers" if level else _GRID_LEVELS[0]
        else:
            role = (("tile to arbiter", "shared") if links.topology == "bus" else _GRID_LEVELS)[level]
        rate, packets = links.rate_mhz[ids[0]], int(links.packets[ids].sum())
        lines.append([
            f"{level}: {role}", f"{len(ids):,}", figure_text(links.latency_ps[ids[0]] / 1000),
            figure_text(rate) if rate else "no limit", f"{packets:,}", f"{links.dropped[ids].sum():,}",
            figure_text(links.load[ids].mean()), figure_text(links.load[ids].max()),
            f"{links.utilization[ids].max():.1%}" if rate else "–", f"{links.queue_peak[ids].max():,}",
            figure_text(packets * links.energy_pj[ids[0]] / 1000),
        ])
    headings = ["Level", "Links", "Latency (ns)", "Rate (MHz)", "Packets", "Dropped", "Mean load", "Top load",
                "Top utilization", "Queue peak", "Energy (nJ)"]
    return headings, lines, "Loads are packets a cycle on one link. `oscillon trace links` lists every link."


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
