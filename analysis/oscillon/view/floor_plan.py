"""Where tiles, routers and links lie in the picture of the machine. Tiles take whole columns and rows."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._fabric import Links

Places = NDArray[np.float64]

#: How far a link keeps to its right, so that the one back has room.
_LANE = 0.06
#: In a grid, a router stands at a corner of its tile.
_CORNER = 0.5
#: Links keep this far from the middle of a tile, whose colour they would hide.
_TILE_EDGE = 0.3


@dataclass(frozen=True)
class FloorPlan:
    #: By station: x and y.
    stations: Places
    #: By link: x and y of its start, then of its end.
    links: Places


def _packed(count: int, width: int = 1, height: int = 1) -> NDArray[np.int64]:
    """The corners of so many boxes, in rows that make the whole about square."""
    across = min(max(math.ceil(math.sqrt(count * height / width)), 1), max(count, 1))
    row, column = np.divmod(np.arange(count), across)
    return np.column_stack([column * width, row * height])


def _tree(links: Links, tiles: int) -> Places:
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


def floor_plan(tiles: int, links: Links | None) -> FloorPlan:
    if links is None or not len(links):
        return FloorPlan(_packed(tiles).astype(float), np.empty((0, 4)))
    if links.topology in ("mesh", "torus"):
        stations = np.zeros((int(links.source.max()) + 1, 2))
        stations[links.source] = links.source_xy
        stations[tiles:] += _CORNER
    else:
        stations = _tree(links, tiles)
    start, end = stations[links.source], stations[links.target]
    # The shared link of a bus runs down its side, and a link around a torus leaves by the edge.
    shared = links.target < 0
    start[shared], end[shared] = (-0.7, -0.4), (-0.7, stations[:tiles, 1].max() + 0.4)
    step = np.sign(start - end)[links.wraps]
    end[links.wraps] = start[links.wraps] + np.where(step > 0, 0.45, 0.95) * step
    along = (end - start) / np.maximum(np.hypot(*(end - start).T), 1e-9)[:, None]
    start += _TILE_EDGE * along * (links.source < tiles)[:, None]
    end -= _TILE_EDGE * along * ((links.target < tiles) & ~shared)[:, None]
    right = _LANE * along[:, ::-1] * (-1, 1)
    return FloorPlan(stations, np.hstack([start + right, end + right]))
