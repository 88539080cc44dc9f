"""The fabric in tables and sentences: its limits, its levels, its routing tables and its energy."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Trace
from .._fabric import GRIDS
from .._fabric_words import bottleneck_text, drop_place, knows_limits, share_lost_to_queues, station_name
from .._text import counted
from .drawing import figure_text, prefixed_text

#: Its headings, lines and caption.
TextTable = tuple[list[str], list[list[str]], str]

_ENERGY_PARTS = {"links": "Links", "lookups": "Look-ups in routers", "nodes": "Nodes: ticks and deliveries",
                 "static": "Static, of living tiles", "total": "Total"}


def limit_findings(trace: Trace) -> Iterator[str]:
    """None for a fabric with no rate."""
    links = trace.links
    if not links.rate_mhz.any():
        return
    if text := bottleneck_text(trace):
        yield text
    if (share := share_lost_to_queues(trace)) is None:
        yield "It does not tell the events that full queues dropped from those that were lost by chance."
    elif share:
        yield f"Full queues dropped {100 * share:.3g}% of the events, most of all at {drop_place(trace)}."
    else:
        yield "Full queues dropped no event."
    if share and links.source_drops is not None and links.buffer_drops is not None:
        yield (f"Source queues turned {counted(int(links.source_drops.sum()), 'packet')} away, and buffers "
               f"{links.buffer_drops.sum():,}.")


def _role(trace: Trace, link: int) -> str:
    """Of the first link of a level."""
    links, tier = trace.links, trace.links.tier[link]
    topology = trace.tiers.topology[tier]
    is_lowest = links.level[link] == links.level[links.tier == tier].min()
    if topology == "bus":
        return ("member and arbiter" if tier else "tile to arbiter") if is_lowest else "shared"
    if links.level[link] == 0:
        return "tile and router"
    if topology in GRIDS:
        return "east-west" if links.source_xy[link, 0] != links.target_xy[link, 0] else "north-south"
    return "gateway and router" if is_lowest else "between routers"


def level_names(trace: Trace) -> dict[int, str]:
    """Of those that have links."""
    levels, firsts = np.unique(trace.links.level, return_index=True)
    has_tiers = len(trace.tiers) > 1
    return {level: f"{level}: " + f"tier {trace.links.tier[link]}, " * has_tiers + _role(trace, link)
            for level, link in zip(levels.tolist(), firsts.tolist())}


def _span(values: NDArray[Any]) -> str:
    """Single links may differ from their level."""
    least, most = ("no limit" if end == np.inf else figure_text(end) for end in (values.min(), values.max()))
    return least if least == most else f"{least} to {most}"


def level_table(trace: Trace) -> TextTable:
    links, has_rate = trace.links, bool(trace.links.rate_mhz.any())

    def top(column: NDArray[Any] | None, form: Callable[[float], str]) -> Callable[[NDArray[np.int64]], str]:
        return lambda ids: "unknown" if column is None else form(column[ids].max())

    busiest = top(links.utilization, "{:.1%}".format)
    columns: dict[str, Callable[[NDArray[np.int64]], str] | None] = {
        "Links": lambda ids: f"{len(ids):,}",
        "Dead": (lambda ids: f"{links.dead[ids].sum():,}") if links.dead.any() else None,
        "Latency (ns)": lambda ids: _span(links.latency_ps[ids] / 1000),
        "Rate (MHz)": lambda ids: _span(np.where(links.rate_mhz[ids] > 0, links.rate_mhz[ids], np.inf)),
        "Buffer": (lambda ids: _span(links.buffer[ids])) if has_rate else None,
        "Packets": lambda ids: f"{links.packets[ids].sum():,}",
        "Dropped": lambda ids: f"{links.dropped[ids].sum():,}",
        "Mean load": lambda ids: figure_text(links.load[ids].sum() / max((~links.dead[ids]).sum(), 1)),
        "Top load": top(links.load, figure_text),
        "Peak load": None if links.peak_load is None else top(links.peak_load, figure_text),
        "Top utilization": lambda ids: busiest(ids) if links.rate_mhz[ids].any() else "–",
        "Top stall": top(links.stall, "{:.1%}".format) if has_rate else None,
        "Queue peak": top(links.queue_peak, "{:,}".format),
        "Energy (nJ)": lambda ids: figure_text(float(links.packets[ids] @ links.energy_pj[ids]) / 1000),
    }
    shown = {heading: text_of for heading, text_of in columns.items() if text_of}
    lines = [[name, *(text_of(np.flatnonzero(links.level == level)) for text_of in shown.values())]
             for level, name in level_names(trace).items()]
    caption = "Loads are packets a cycle on one living link. `oscillon trace links` lists every link."
    return ["Level", *shown], lines, caption


def tables_table(trace: Trace) -> TextTable | None:
    stations, lines = trace.stations, []
    if (entries := stations.table_entries) is None:
        return None
    is_tile = np.arange(len(stations)) < trace.tile_count
    groups = {"Tiles": is_tile} | {"Routers" + f" of tier {tier}" * (len(trace.tiers) > 1):
                                   ~is_tile & (stations.tier == tier) for tier in range(len(trace.tiers))}
    for name, members in groups.items():
        if (own := entries[members]).any():
            fullest = station_name(trace, np.flatnonzero(members)[own.argmax()])
            median = figure_text(float(np.median(own)))
            lines.append([name, f"{len(own):,}", median, f"{own.max():,}", fullest])
    caption = "Entries, one for each outlet that a station routes, copies or filters."
    if capacity := re.search(r"^table_entries = (\d+)$", trace.options["fabric"], re.MULTILINE):
        caption += f" A table holds {int(capacity[1]):,}."
    caption += " `oscillon trace stations` lists every table."
    return (["Of", "Count", "Median", "Largest", "At"], lines, caption) if lines else None


def energy_table(trace: Trace) -> TextTable | None:
    if not (knows_limits(trace) and (total := trace.energy["total"])):
        return None
    lines = [[name, prefixed_text(trace.energy[part], "J"), f"{trace.energy[part] / total:.1%}"]
             for part, name in _ENERGY_PARTS.items()]
    power = prefixed_text(total * 1e12 / (trace.end_cycle * trace.cycle_ps), "W")
    caption = f"Over {counted(trace.end_cycle, 'cycle')}, at a mean of {power}."
    return ["Part", "Energy", "Share"], lines, caption
