"""A fabric of tiers as boxes within boxes, with gaps for the links between them."""

import numpy as np
from numpy.typing import NDArray

from ._fabric import GRIDS, Links
from ._trace import Trace

Places = NDArray[np.float64]

#: Beyond so many links, those of the lower tiers are no longer drawn one by one.
_MOST_LINKS_DRAWN = 20_000
#: Of the gap around a box.
_PADDING = 0.1


def lowest_tier_drawn(links: Links) -> int:
    from_tier_on = np.cumsum(np.bincount(links.tier)[::-1])
    return int(np.count_nonzero(from_tier_on[1:] > _MOST_LINKS_DRAWN))


class TierPlan:
    """Turns the trace's columns and rows, which have no gaps, into those of the picture."""

    def __init__(self, trace: Trace) -> None:
        self._trace, self._tiers = trace, trace.tiers
        self._shapes = np.column_stack([self._tiers.width, self._tiers.height]).astype(np.int64)
        self._cells = np.column_stack([trace.stations.x, trace.stations.y]).astype(np.int64)
        #: By tier, and then for the whole: a member's extent in the trace and in the picture.
        self._blocks = np.cumprod(np.vstack([[1, 1], self._shapes]), axis=0)
        self._sizes = np.ones_like(self._blocks)
        #: By tier: between its members.
        self._gaps = [0]
        for tier, shape in enumerate(self._shapes):
            if tier:
                share = 0 if self._tiers.joins_edges[tier] else int(self._sizes[tier].max()) // 4
                self._gaps.append(max(self._gaps[-1], share) + 1)
            self._sizes[tier + 1] = (self._sizes[tier] + self._gaps[tier]) * shape - self._gaps[tier]

    def _corners(self, cells: NDArray[np.int64], tier: int = 0) -> Places:
        """The first tile's place in that member of the tier which holds each cell."""
        places = np.zeros(cells.shape)
        for upper in range(tier, len(self._tiers)):
            pitch = self._sizes[upper] + self._gaps[upper]
            places += cells // self._blocks[upper] % self._shapes[upper] * pitch
        return places

    def _boxes_around(self, cells: NDArray[np.int64], tier: int) -> Places:
        padding = _PADDING * self._gaps[min(tier, len(self._gaps) - 1)]
        corners = self._corners(cells, tier) - 0.5
        return np.hstack([corners - padding, corners + self._sizes[tier] + padding])

    def boxes(self) -> list[Places]:
        """By tier but the last, and by unit: its left, top, right and bottom."""
        tiles = self._cells[:self._trace.tile_count]
        return [self._boxes_around(tiles[::unit_tiles], tier + 1)
                for tier, unit_tiles in enumerate(np.cumprod(self._tiers.members[:-1]).tolist())]

    def stations(self, corner: float) -> Places:
        """A grid's router stands so far from its tile, and any other amid the members below it."""
        links, places = self._trace.links, self._corners(self._cells)
        places[self._trace.tile_count:] += corner
        for tier in np.flatnonzero(~np.isin(self._tiers.topology, GRIDS)).tolist():
            rises = (links.tier == tier) & (links.source < links.target)
            low = self._cells // self._blocks[tier]
            high, taken = low.copy(), np.empty(0, complex)
            for level in np.unique(links.level[rises]):
                own = rises & (links.level == level)
                children, parents = links.source[own], links.target[own]
                np.minimum.at(low, parents, low[children])
                np.maximum.at(high, parents, high[children])
                middles = (low[parents] + high[parents] + 1) // 2 * self._blocks[tier]
                places[parents] = self._corners(middles) - 0.5 - self._gaps[tier] / 2
                # A router steps aside from those below it.
                while (hides := np.isin((places[parents] @ (1, 1j)).round(3), taken)).any():
                    places[parents[hides], 0] += 0.4 * self._sizes[tier, 0]
                taken = np.union1d(taken, (places[parents] @ (1, 1j)).round(3))
        return places

    def adjust(self, start: Places, end: Places, headings: NDArray[np.int64]) -> Places:
        """Moves the links of upper grids into the gaps, and each bus to the side of its unit.

        Gives each link's width, against one between tiles.
        """
        links, widths, base = self._trace.links, np.ones(len(start)), 0
        shared = links.target < 0
        start[shared] = self._corners(links.source_xy[shared], 1) + (-0.55, -0.4)
        end[shared] = start[shared] + (0, self._sizes[1, 1] - 0.2)
        for tier in range(1, len(self._tiers)):
            # Meshes that abut are one grid of the lowest one's members.
            base = base if self._tiers.joins_edges[tier] else tier
            own, gap = links.tier == tier, self._gaps[base]
            if self._tiers.topology[tier] not in GRIDS:
                widths[own] = max(gap / 2, 1)
            elif base:
                for places, cells, way in ((start, links.source_xy, 1), (end, links.target_xy, -1)):
                    low, high = np.hsplit(self._boxes_around(cells[own], base), 2)
                    places[own] = (low + high + way * headings[own] * (high - low)) / 2
                wraps = own & links.wraps
                end[wraps] = start[wraps] + 0.6 * gap * headings[wraps]
                widths[own] = 0.6 * self._sizes[base].max()
        return widths
