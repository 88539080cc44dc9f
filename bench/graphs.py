"""The graphs that the scripts make for themselves, as DIMACS files in the work folder."""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations, count
from pathlib import Path

from common import Bench

# Vertices count from 0, and the lower end comes first.
Edges = Sequence[tuple[int, int]]


def written(bench: Bench, name: str, vertices: int, edges: Edges) -> Path:
    path = bench.work / f"{name}.col"
    path.write_text(f"p edge {vertices} {len(edges)}\n" + "".join(f"e {a + 1} {b + 1}\n" for a, b in edges))
    return path


def is_colorable(vertices: int, edges: Edges, colors: int, chosen: list[int]) -> bool:
    taken = {chosen[low] for low, high in edges if high == len(chosen)}
    return len(chosen) == vertices or any(is_colorable(vertices, edges, colors, [*chosen, color])
                                          for color in range(colors) if color not in taken)


def colorable_graphs(bench: Bench, vertices: int, colors: int, size: int) -> Iterator[Path]:
    chance = random.Random(1)
    for number in count():
        edges = chance.sample(list(combinations(range(vertices), 2)), size)
        if is_colorable(vertices, edges, colors, []):
            yield written(bench, f"colorable-{vertices}-{colors}-{size}-{number}", vertices, edges)


def mycielski_graph(bench: Bench, order: int) -> Path:
    """DIMACS's myciel of that order, which needs one colour more."""
    vertices, edges = 2, [(0, 1)]
    for _ in range(order - 1):
        edges += [(a, vertices + b) for edge in edges for a, b in (edge, edge[::-1])]
        edges += [(vertices + vertex, 2 * vertices) for vertex in range(vertices)]
        vertices = 2 * vertices + 1
    return written(bench, f"myciel{order}", vertices, edges)


def queen_graph(bench: Bench, side: int) -> Path:
    def attacks(a: int, b: int) -> bool:
        rows, columns = b // side - a // side, abs(b % side - a % side)
        return rows == 0 or columns == 0 or rows == columns

    edges = [pair for pair in combinations(range(side**2), 2) if attacks(*pair)]
    return written(bench, f"queen{side}_{side}", side**2, edges)
