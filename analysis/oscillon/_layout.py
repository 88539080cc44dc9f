"""Which nodes stand for each item of the input: each of its variables, vertices or cities, counted from 0."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

#: By system of formulas: its layers, which come before the clause nodes. Each has a node for every variable.
SAT_LAYERS = {
    "sat": ("",), "sat-quiet": ("",), "sat-complete": ("",), "sat-chip": ("",), "sat-relaxation": ("",),
    "sat-spiking": ("", "initial", "suppressor", "true literal", "held guess", "flip", "noise", "AND",
                    "stays true", "turns true", "next guess", "false literal")}


class Meaning(NamedTuple):
    #: One, or the two cities of a step, or none.
    items: tuple[int, ...] = ()
    #: What tells the node from the item's others, such as "colour 2".
    details: tuple[str, ...] = ()


class Layout:
    """Layers of equal size, of which the first has the variables. An item has one, or one for each colour."""

    def __init__(self, count: int, layers: tuple[str, ...] = ("",), colours: int = 0) -> None:
        self._count, self._layers, self._colours = count, layers, colours
        self._each = colours or 1

    def meaning(self, node: int) -> Meaning:
        if node >= len(self._layers) * self._count * self._each:
            return Meaning()
        layer, variable = divmod(node, self._count * self._each)
        item, colour = divmod(variable, self._each)
        details = f"colour {colour + 1}" if self._colours else "", self._layers[layer]
        return Meaning((item,), tuple(filter(None, details)))

    def variables(self, item: int) -> list[int]:
        """Empty for an item that the input lacks."""
        return list(range(item * self._each, (item + 1) * self._each)) if 0 <= item < self._count else []

    def nodes(self, item: int) -> list[int]:
        """Those that hold its value: its variables, and then any helpers."""
        return self.variables(item)


class _ChipColouring(Layout):
    def __init__(self, vertices: int, colours: int) -> None:
        super().__init__(vertices, ("", *(f"helper {number}" for number in range(1, (colours + 1) // 2))))

    def nodes(self, item: int) -> list[int]:
        layers = range(len(self._layers))
        return [layer * self._count + main for main in self.variables(item) for layer in layers]


def tour_steps(cities: int) -> NDArray[np.uint16]:
    """By node: a row of the city that it leaves and the one that it enters. The completion node has none."""
    has_node = ~np.eye(cities, dtype=np.bool_)
    has_node[:, 0] = False
    return np.argwhere(has_node).astype(np.uint16)


class _Tours(Layout):
    """A city has no node of its own, so it gets the steps that leave or enter it."""

    def __init__(self, cities: int) -> None:
        super().__init__(cities)
        self._steps = tour_steps(cities)

    def meaning(self, node: int) -> Meaning:
        return Meaning(tuple(self._steps[node].tolist())) if node < len(self._steps) else Meaning()

    def variables(self, item: int) -> list[int]:
        return list(np.flatnonzero((self._steps == item).any(axis=1)).tolist())


def layout_of(system: str, count: int, colours: int) -> Layout:
    """For so many items. A system that is not known has the variables as its first nodes, as all must."""
    if system == "tsp":
        return _Tours(count)
    if system == "coloring-chip":
        return _ChipColouring(count, colours)
    return Layout(count, SAT_LAYERS[system], colours) if system in SAT_LAYERS else Layout(count)
