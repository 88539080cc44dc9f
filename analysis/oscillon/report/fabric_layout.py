"""Where a fabric's links lie in its picture."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import Links
from .._floor_plan import headings_of
from . import drawing


class Layout(NamedTuple):
    #: With all but the links drawn.
    axes: Any
    #: By link: its corners.
    shapes: NDArray[np.float64]
    #: How to read the picture.
    legend: str
    #: Where links are too many to draw one by one: the shapes to shade instead, and each link's among those.
    merged: tuple[NDArray[np.float64], NDArray[np.int64]] | None = None


#: Corners as (along, across) a link, whose length and width are 1.
_ARROW = np.array([(0, -0.5), (0.8, -0.5), (1, 0), (0.8, 0.5), (0, 0.5)])
_UPPER_LEFT = np.array([(-1, -1), (1, -1), (0, 0), (-1, 1), (-1, -1)])
_MAP_TITLES = ("East", "West", "South", "North", "Tile to router", "Router to tile")
_LONGEST_SIDE_WITH_ARROWS = 16
#: Of the picture's width.
_WIDEST_BAR = 1 / 60
TILE_HALF = 0.2
TILE_LEGEND = ("Each square is a tile: its upper left half is the link to its router, and the other half the "
               "link back.")
WRAP_LEGEND = " Arrows that leave an edge arrive at the opposite one."


def arrows(start: NDArray[Any], along: NDArray[Any], across: NDArray[Any]) -> NDArray[np.float64]:
    return np.array(start[:, None] + _ARROW[:, :1] * along[:, None] + _ARROW[:, 1:] * across[:, None], float)


def draw_tree(links: Links, tiles: int) -> Layout:
    """Unfolded at its root, so that each link has a place of its own. A bus is a tree of one router."""
    is_shared = links.target < 0
    rises = links.source < links.target
    child, parent = np.where(rises, links.source, links.target), np.maximum(links.source, links.target)
    child[is_shared] = parent[is_shared]
    first = np.where(rises[:, None], links.source_xy, links.target_xy)[:, 0].clip(0)
    height = int(links.level[rises].max()) + 1
    spans = np.zeros(parent.max() + 1)
    spans[:tiles] = 1
    for level in range(height):
        below = rises & (links.level == level)
        np.add.at(spans, parent[below], spans[child[below]])
    middle = first + (spans[child] - 1) / 2
    row = np.where(rises | is_shared, links.level, 2 * height - 1 - links.level.astype(np.int64))

    axes = drawing.new_axes("Tile", "", height=min(2.2 + 0.7 * height, 8))
    # A router is a rail along the links to its children.
    left, right, rail_row = np.full(len(spans), np.inf), np.zeros(len(spans)), np.zeros(len(spans))
    np.minimum.at(left, parent, middle)
    np.maximum.at(right, parent, middle)
    rail_row[parent[rises]] = row[rises] + 1
    routers = np.unique(parent)
    for rows in (rail_row, np.where(is_shared.any(), 2, 2 * height - rail_row)):
        axes.hlines(rows[routers], left[routers], right[routers], drawing.INK, linewidth=0.8, zorder=2,
                    rasterized=len(routers) > 200)
    axes.set(xlim=(-0.5 - tiles / 100, tiles * 1.01 - 0.5), ylim=(-0.05, 2 * height + 0.05))
    labels = [f"Level {level} up" for level in range(height)]
    labels += [f"Level {level} down" for level in reversed(range(height))]
    axes.set_yticks(np.arange(2 * height) + 0.5, ["To the arbiter", "Shared"] if is_shared.any() else labels)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    drawing.whole_ticks(axes.xaxis)

    zeros = np.zeros(len(links))
    width = np.minimum(0.75 * spans[child], _WIDEST_BAR * tiles * np.where(is_shared, 3, 1))
    shapes = arrows(np.column_stack([middle, row]), np.column_stack([zeros, zeros + 1]),
                    np.column_stack([width, zeros]))
    if is_shared.any():
        legend = "Packets go from the tiles at the bottom to the arbiter, and on to all tiles."
    else:
        legend = ("It is unfolded at its root: packets enter at the bottom, climb as far as they must, and "
                  "leave at the top. Lines are routers, drawn in both halves.")
    return Layout(axes, shapes, legend)


def tile_halves(places: NDArray[Any], leaves_tile: NDArray[np.bool_]) -> NDArray[np.float64]:
    """A tile's square, split between its own two links."""
    sides = np.where(leaves_tile, TILE_HALF, -TILE_HALF)
    return np.array(places[:, None] + sides[:, None, None] * _UPPER_LEFT)


def _draw_arrows(links: Links, tiles: int, columns: int, rows: int) -> Layout:
    """Two arrows between neighbours, and a split square for each tile's own links."""
    axes = drawing.new_axes("Column", "Row", height=min(1.5 + 0.9 * rows, 2 + 8 * rows / columns, 8))
    axes.figure.set_layout_engine("compressed")
    axes.set(xlim=(-0.75, columns - 0.25), ylim=(rows - 0.25, -0.75), aspect="equal", xticks=range(columns),
             yticks=range(rows))
    half, heading = TILE_HALF, headings_of(links)
    right = heading[:, ::-1] * (-1, 1)
    start = links.source_xy + (half + 0.03) * heading + 0.105 * right
    shapes = arrows(start, np.where(links.wraps, 0.45, 0.94 - 2 * half)[:, None] * heading, 0.18 * right)
    own = links.level == 0
    shapes[own] = tile_halves(links.source_xy[own], links.source[own] < tiles)
    return Layout(axes, shapes, TILE_LEGEND + WRAP_LEGEND * bool(links.wraps.any()))


def _draw_maps(links: Links, tiles: int, columns: int, rows: int) -> Layout:
    """A map of the grid for each of the six kinds of link, three abreast."""
    size = np.array([columns, rows])
    pitch = size * (1.12, 1.2)
    axes = drawing.new_axes("Column", "Row", height=float(np.clip(0.7 + 6.2 * rows / columns, 3.2, 8)))
    axes.set(xlim=(-0.5, 2 * pitch[0] + columns - 0.5), ylim=(pitch[1] + rows - 0.5, -0.5 - 0.12 * rows))
    axes.spines[:].set_visible(False)
    for axis, length, step, count in zip((axes.xaxis, axes.yaxis), size, pitch, (3, 2)):
        marks = sorted({0, length // 2, length - 1})
        axis.set_ticks([place * step + mark for place in range(count) for mark in marks], marks * count)
    for place, title in enumerate(_MAP_TITLES):
        left, top = pitch * divmod(place, 2) - 0.5
        axes.text(left + columns / 2, top - 0.03 * rows, title, ha="center", va="bottom")

    heading = headings_of(links)
    abreast = np.where(links.level == 0, 2, links.level.astype(np.int64) - 1)
    is_below = np.where(links.level == 0, links.source >= tiles, heading.sum(axis=1) < 0)
    middles = links.source_xy + pitch * np.column_stack([abreast, is_below])
    legend = "Each map shows one kind of link, at the place that it leaves."
    return Layout(axes, middles[:, None] + drawing.SQUARE, legend)


def draw_grid(links: Links, tiles: int) -> Layout:
    columns, rows = (links.source_xy.max(axis=0) + 1).tolist()
    draw = _draw_arrows if max(columns, rows) <= _LONGEST_SIDE_WITH_ARROWS else _draw_maps
    return draw(links, tiles, columns, rows)
