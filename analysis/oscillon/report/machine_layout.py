"""Where the links of tiers and of a free graph lie in their picture."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Trace
from .._floor_plan import FloorPlan, directions, floor_plan
from .._tier_plan import lowest_tier_drawn
from .._text import counted
from . import drawing
from .fabric_layout import TILE_HALF, TILE_LEGEND, WRAP_LEGEND, Layout, arrows, tile_halves

#: Of a link between neighbouring tiles.
_WIDTH = 0.18
_BOX_FILLS = ("#ffffff", "#f1f3f7")
_MOST_NUMBERED = 100
_INCHES_A_TILE, _HIGHEST = 0.75, 9.2


def _outlines(boxes: NDArray[np.float64]) -> NDArray[np.float64]:
    """With as many corners as an arrow."""
    return boxes[:, [0, 1, 2, 1, 2, 3, 0, 3, 0, 1]].reshape(-1, 5, 2)


def _link_shapes(trace: Trace, plan: FloorPlan, width: float) -> NDArray[np.float64]:
    links, tiles = trace.links, trace.tile_count
    start, end = np.hsplit(plan.links.copy(), 2)
    along = directions(start, end)
    # Short of the squares of tiles, unless it runs between boxes or has no room for that.
    margin = np.minimum(TILE_HALF + 0.03, np.hypot(*(end - start).T) / 3) * (plan.widths == 1)
    start += margin[:, None] * along
    end -= (margin * ~links.wraps)[:, None] * along
    shapes = arrows(start, end - start, width * plan.widths[:, None] * along[:, ::-1] * (-1, 1))
    tile = np.minimum(links.source, links.target)
    own = (tile >= 0) & (tile < tiles)
    shapes[own] = tile_halves(plan.stations[tile[own]], links.source[own] < tiles)
    return shapes


def _draw_routers(axes: Any, trace: Trace, plan: FloorPlan, lowest_tier: int, points: float) -> str:
    """Those that stand apart from the tiles, and the gateways. `points` is the size of a tile's place."""
    links, stations, tiles = trace.links, trace.stations, trace.tile_count
    legend = ""
    apart = ~np.isin(trace.tiers.topology, ("mesh", "torus", "graph"))[stations.tier]
    apart &= (np.arange(len(stations)) >= tiles) & (stations.tier >= lowest_tier)
    if apart.any():
        axes.scatter(*plan.stations[apart].T, np.clip(0.2 * points, 1.5, 7)**2, drawing.INK,
                     edgecolors="white", linewidths=0.4, zorder=2.2, rasterized=apart.sum() > 200)
        legend += " Dots are the routers of trees and buses."
    if not lowest_tier and apart[links.target[0]]:
        spokes = plan.stations[np.column_stack([links.source, links.target])[:tiles]]
        drawing.plain_shapes(axes, spokes, "none", "#c3cad4", 0.5, zorder=0.8)
    leaves_unit = (links.tier > stations.tier[links.source]) & ~trace.tiers.joins_edges[links.tier]
    gateways = np.unique(links.source[leaves_unit & ~apart[links.source]])
    if len(gateways) and not lowest_tier:
        frames = plan.stations[gateways, None] + (2 * TILE_HALF + 0.1) * drawing.SQUARE
        drawing.plain_shapes(axes, frames, "none", drawing.INK, min(0.05 * points, 1.2), zorder=2.2)
        legend += " A framed tile has its box's gateway."
    return legend


def draw_machine(trace: Trace) -> Layout:
    links = trace.links
    # A graph's links are long, and cross each other.
    width = _WIDTH / 2 if links.topology == "graph" else _WIDTH
    plan = floor_plan(trace, corner=0, lane=0.58 * width)
    shapes, boxes, lowest_tier = _link_shapes(trace, plan, width), plan.boxes, lowest_tier_drawn(links)

    corners = np.vstack([shapes.reshape(-1, 2), *(tier.reshape(-1, 2) for tier in boxes)])
    (left, top), (right, bottom) = corners.min(axis=0) - 0.15, corners.max(axis=0) + 0.15
    inches = min(_INCHES_A_TILE, (drawing.WIDE - 1.2) / (right - left), (_HIGHEST - 0.4) / (bottom - top))
    axes = drawing.new_axes("", "", height=max(inches * (bottom - top) + 0.4, 2.4))
    axes.figure.set_layout_engine("compressed")
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    axes.set_axis_off()
    for tier in range(max(lowest_tier - 1, 0), len(boxes)):
        drawing.plain_shapes(axes, _outlines(boxes[tier]), _BOX_FILLS[tier % 2], drawing.GREY, 0.7,
                             zorder=0.5 - tier / 100)

    legend, merged = TILE_LEGEND, None
    if lowest_tier:
        units, is_drawn = boxes[lowest_tier - 1], links.tier >= lowest_tier
        unit_tiles = trace.tile_count // len(units)
        unit = _first_tiles(trace)[links.source] // unit_tiles
        merged = (np.vstack([_outlines(units), shapes[is_drawn]]),
                  np.where(is_drawn, len(units) + np.cumsum(is_drawn) - 1, unit))
        legend = f"Each shaded box holds {counted(unit_tiles, 'tile')}, and shows its greatest link."
    else:
        if trace.tiers.topology[0] == "bus":
            legend = "Each triangle is a tile's link to its arbiter, and the bar at the side the shared link."
        legend += " Each box is a unit of a tier." * bool(boxes)
    if links.topology == "graph" and trace.tile_count <= _MOST_NUMBERED:
        for tile, (x, y) in enumerate(plan.stations[:trace.tile_count]):
            axes.text(x + TILE_HALF, y - TILE_HALF, str(tile), size=7, va="bottom")
    legend += _draw_routers(axes, trace, plan, lowest_tier, 72 * inches)
    return Layout(axes, shapes, legend + WRAP_LEGEND * bool(links.wraps.any()), merged)


def _first_tiles(trace: Trace) -> NDArray[np.int64]:
    """By station: the tile that has its place."""
    stations, tiles = trace.stations, trace.tile_count
    tile_at = np.zeros((stations.x.max() + 1, stations.y.max() + 1), np.int64)
    tile_at[stations.x[:tiles], stations.y[:tiles]] = np.arange(tiles)
    return np.array(tile_at[stations.x, stations.y])
