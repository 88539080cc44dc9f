"""A fabric, its drops and its bottleneck in words, for the report and the viewer."""

import numpy as np

from ._fabric import GRIDS, Bottleneck
from ._text import counted
from ._trace import Trace

#: As for the program's warning.
_MOST_LOST_IN_SILENCE = 0.01


def station_name(trace: Trace, station: int) -> str:
    if station < 0:
        return "all tiles"
    return f"tile {station}" if station < trace.tile_count else f"router {station - trace.tile_count}"


def link_name(trace: Trace, link: int) -> str:
    source, target = (station_name(trace, ends[link]) for ends in (trace.links.source, trace.links.target))
    return f"link {link}, from {source} to {target}"


def tiers_text(trace: Trace) -> str:
    """As in "8 × 8 torus of 4 × 4 meshes"."""
    tiers, names = trace.tiers, []
    for tier, topology in enumerate(tiers.topology.tolist()):
        name = topology if tier == len(tiers) - 1 else topology + ("s" if topology == "tree" else "es")
        if topology in GRIDS:
            abutting = "abutting " * bool(tiers.joins_edges[tier + 1:tier + 2].any())
            names.append(f"{abutting}{tiers.width[tier]} × {tiers.height[tier]} {name}")
        else:
            names.append(f"{tiers.members[tier]:,}-member {name}")
    return " of ".join(reversed(names))


def faults_text(trace: Trace) -> str:
    """Empty if there are none. A link is dead both ways, and counts once, as in a fabric file."""
    dead = trace.links.dead
    ends = np.sort([trace.links.source[dead], trace.links.target[dead]], axis=0)
    counts = {"dead link": np.unique(ends, axis=1).shape[1] if dead.any() else 0,
              "dead tile": int(trace.stations.dead.sum())}
    return " and ".join(counted(count, noun) for noun, count in counts.items() if count)


def knows_limits(trace: Trace) -> bool:
    return trace.links.stall is not None


def share_lost_to_queues(trace: Trace) -> float | None:
    """Of the events, counted at targets. None if the trace cannot tell."""
    if not (trace.has_links and trace.result):
        return None
    events, lost = trace.result["events"], trace.result["fabric"].get("lost_to_queues")
    if lost is None:
        # Format 1 has one count for all that was lost.
        if trace.options["loss"] or trace.links.loss.any():
            return None
        lost = events["dropped"]
    return float(lost / max(events["sent"], 1))


def drop_place(trace: Trace) -> str:
    """Some queue must have turned a packet away."""
    if knows_limits(trace) and (site := trace.drop_site):
        queue = "the source queue" if site.station < trace.tile_count else "the buffers"
        return f"{queue} of {station_name(trace, site.station)}"
    return f"those of {link_name(trace, int(np.argmax(trace.links.dropped)))}"


def drop_headline(trace: Trace) -> str:
    """Empty unless full queues lost more than may pass in silence."""
    if (share := share_lost_to_queues(trace) or 0) <= _MOST_LOST_IN_SILENCE:
        return ""
    return f"full queues dropped {100 * share:.3g}% of the events, most of all at {drop_place(trace)}"


def drop_warning(trace: Trace) -> str:
    """What lies behind that headline."""
    return bottleneck_text(trace) if drop_headline(trace) else ""


def _cure(trace: Trace, bottleneck: Bottleneck) -> str:
    link, cause, needed = bottleneck
    buffer = trace.links.buffer[link]
    more_credits = (f"a buffer of {needed} in place of {buffer} would let it send at its full rate" if needed
                    else f"give it a larger buffer than {buffer}")
    if cause == "credits":
        return f"Its credits are the limit: {more_credits}."
    if cause == "rate":
        return (f"Its rate of {trace.links.rate_mhz[link]:.15g} MHz is the limit: give it a higher "
                "rate_mhz, or send less, as a run does with a longer --cycle-ns.")
    if not (site := trace.drop_site):
        return "It keeps up."
    room = ("set source_queue = 0 to let them wait" if site.station < trace.tile_count else
            "give the buffers more slots")
    return (f"It keeps up on average, but not with bursts: {room}, or size the rates by the peak that "
            "--link-interval shows." + f" It also lacks credits: {more_credits}." * bool(needed))


def bottleneck_text(trace: Trace) -> str:
    """Empty if there is none."""
    links = trace.links
    if links.stall is None:
        return "This trace has format 1, which did not count stalls, so it cannot name the bottleneck."
    if not (bottleneck := trace.bottleneck):
        return ""
    link = bottleneck.link
    opening = "The link nearest to its limit" if bottleneck.cause == "none" else "The bottleneck"
    return (f"{opening} is {link_name(trace, link)} (level {links.level[link]}), which sent for "
            f"{links.utilization[link]:.0%} of the time and waited for credits for {links.stall[link]:.0%}. "
            f"{_cure(trace, bottleneck)}")
