"""Where tiles, routers and links lie in the picture of the machine. Tiles take whole columns and rows."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._fabric import GRIDS, Links
from ._graph_layout import lay_out_graph
from ._tier_plan import Places, TierPlan
from ._trace import Trace

#: Links keep this far from the middle of a tile, whose colour they would hide.
_TILE_EDGE = 0.3


@dataclass(frozen=True)
class FloorPlan:
    #: By station: x and y.
    stations: Places
    #: By link: x and y of its start, then of its end.
    links: Places
    #: By link: how wide it may be, against one between tiles.
    widths: Places
    #: By tier but the last, and by unit: its left, top, right and bottom.
    boxes: list[Places]


def _packed(count: int, width: int = 1, height: int = 1) -> NDArray[np.int64]:
    """The corners of so many boxes, in rows that make the whole about square."""
    across = min(max(math.ceil(math.sqrt(count * height / width)), 1), max(count, 1))
    row, column = np.divmod(np.arange(count), across)
    return np.column_stack([column * width, row * height])


def _tree(links: Links) -> Places:
    """Each router stands amid a block that holds its children's blocks."""
    rises = links.source < links.target
    parents = np.full(int(links.target.max()) + 1, -1)
    parents[links.source[rises]] = links.target[rises]
    corners, sizes = np.zeros((len(parents), 2), np.int64), np.ones((len(parents), 2), np.int64)
    places = np.zeros((len(parents), 2))
    levels = [links.source[rises & (links.level == level)] for level in np.unique(links.level[rises])]
    for children in levels:
        children = children[np.argsort(parents[children], kind="stable")]
        routers, firsts, counts = np.unique(parents[children], return_index=True, return_counts=True)
        box = sizes[children].max(axis=0)
        within = np.arange(len(children)) - np.repeat(firsts, counts)
        corners[children] = _packed(int(counts.max()), *box)[within]
        sizes[routers] = np.maximum.reduceat(corners[children] + sizes[children], firsts)
        # Between tiles, so that it hides none.
        places[routers] = sizes[routers] // 2 - 0.5
    for children in reversed(levels):
        corners[children] += corners[parents[children]]
    return places + corners


def headings_of(links: Links) -> NDArray[np.int64]:
    """For the links of a grid: one step in columns and rows; none for a tile's own links."""
    return np.array(np.sign(links.target_xy - links.source_xy) * np.where(links.wraps, -1, 1)[:, None])


def directions(start: Places, end: Places) -> Places:
    return np.array((end - start) / np.maximum(np.hypot(*(end - start).T), 1e-9)[:, None])


def _plain(trace: Trace, corner: float) -> Places:
    links, tiles = trace.links, trace.tile_count
    if links.topology in GRIDS:
        places = np.column_stack([trace.stations.x, trace.stations.y]).astype(float)
    elif links.topology == "graph":
        edges = np.column_stack([links.source, links.target])[links.level > 0] - tiles
        places = np.tile(lay_out_graph(tiles, edges), (2, 1)).astype(float)
    else:
        return _tree(links)
    places[tiles:] += corner
    return places


def floor_plan(trace: Trace, corner: float = 0.5, lane: float = 0.06) -> FloorPlan:
    """A tile's own router stands `corner` from it on both axes.

    A link keeps to its right by `lane` times its width, so that the one back has room.
    """
    tiles = trace.tile_count
    if not (trace.has_links and len(trace.links)):
        return FloorPlan(_packed(tiles).astype(float), np.empty((0, 4)), np.empty(0), [])
    links, headings = trace.links, headings_of(trace.links)
    tiers = TierPlan(trace) if links.topology == "tiers" else None
    stations = tiers.stations(corner) if tiers else _plain(trace, corner)
    start, end = stations[links.source], stations[links.target]
    # The shared link of a bus runs down its side, and a link around a torus leaves by the edge.
    shared = links.target < 0
    start[shared], end[shared] = (-0.7, -0.4), (-0.7, stations[:tiles, 1].max() + 0.4)
    end[links.wraps] = (start + headings * (0.7 - headings * corner / 2))[links.wraps]
    widths = tiers.adjust(start, end, headings) if tiers else np.ones(len(links))
    along = directions(start, end)
    start += _TILE_EDGE * along * (links.source < tiles)[:, None]
    end -= _TILE_EDGE * along * ((links.target < tiles) & ~shared)[:, None]
    right = lane * widths[:, None] * along[:, ::-1] * (-1, 1)
    boxes = tiers.boxes() if tiers else []
    return FloorPlan(stations, np.hstack([start + right, end + right]), widths, boxes)
