"""Whole columns and rows for the routers of a free graph, with neighbours near each other."""

import math

import numpy as np
from numpy.typing import NDArray

#: Up to this size every router is a pivot.
_MOST_REFINED, _PIVOTS, _ROUNDS = 160, 24, 120
#: The longer side has so many cells for each root of the routers, which leaves room for the links.
_ROOM = 2.6


def _hops_from(start: int, neighbours: list[list[int]]) -> list[int]:
    hops, reached = [-1] * len(neighbours), [start]
    hops[start] = 0
    for router in reached:
        for other in neighbours[router]:
            if hops[other] < 0:
                hops[other] = hops[router] + 1
                reached.append(other)
    return hops


def _hops_to_pivots(count: int, edges: NDArray[np.int64]) -> NDArray[np.float64]:
    """A column for each. Of a large graph, each next pivot is the farthest from those before."""
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for one, other in edges.tolist():
        neighbours[one].append(other)
    if count <= _MOST_REFINED:
        return np.array([_hops_from(router, neighbours) for router in range(count)], float)
    rows = [_hops_from(0, neighbours)]
    while len(rows) < _PIVOTS:
        rows.append(_hops_from(int(np.min(rows, axis=0).argmax()), neighbours))
    return np.array(rows, float).T


def _relaxed(places: NDArray[np.complex128], hops: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Stress majorization: each moves to the weighted mean of where the others would have it."""
    weights = (hops > 0) / np.maximum(hops, 1)**2
    # This parts routers that have the same hops to all others.
    places = places + 0.05 * np.exp(2.39996j * np.arange(len(places)))
    for _ in range(_ROUNDS):
        apart = np.subtract.outer(places, places)
        wanted = places + hops * apart / np.maximum(np.abs(apart), 1e-9)
        places = (places + (weights * wanted).sum(axis=1) / weights.sum(axis=1)) / 2
    return places


def lay_out_graph(count: int, edges: NDArray[np.int64]) -> NDArray[np.int64]:
    """The graph is connected, and has each edge both ways. It starts from pivot MDS (Brandes and Pich)."""
    hops = _hops_to_pivots(count, edges)
    centred = hops**2 - (hops**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    vectors, sizes, _ = np.linalg.svd(centred, full_matrices=False)
    places = (vectors[:, :2] * np.sqrt(sizes[:2] / 2)) @ np.array([1, 1j])
    if count <= _MOST_REFINED:
        places = _relaxed(places, hops)
    places -= places.real.min() + 1j * places.imag.min()
    side = math.ceil(_ROOM * math.sqrt(count))
    places *= (side - 1) / max(places.real.max(), places.imag.max(), 1e-9)

    columns, rows = np.meshgrid(np.arange(side, dtype=float), np.arange(side, dtype=float))
    cells = np.empty((count, 2), np.int64)
    for router, place in enumerate(places.tolist()):
        row, column = divmod(int(((columns - place.real)**2 + (rows - place.imag)**2).argmin()), side)
        cells[router], columns[row, column] = (column, row), np.inf
    return np.array(cells - cells.min(axis=0))
