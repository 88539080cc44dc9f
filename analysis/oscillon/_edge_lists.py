"""From the many forms of a list of edges to vertex ids, weights and labels."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ._arrays import Integers, Labels, Reals, as_array, ids_by_label, integers, reals
from ._errors import UserError

_MOST_VERTICES = 2 ** 30
_FORMS = "the edges must all be pairs, or without `weights` all triples that end in a weight"


def _rows(edges: Any) -> Any:
    """An array of numbers with two or three columns, or a list of tuples."""
    if hasattr(edges, "nodes") or type(edges).__name__.endswith("MultiEdgeView"):
        raise UserError("give a NetworkX graph to Graph.from_networkx")
    if isinstance(edges, np.ndarray) and edges.ndim == 2 and edges.dtype.kind in "iuf":
        return as_array(edges, "the edges")
    if hasattr(edges, "itertuples"):
        return list(edges.itertuples(index=False, name=None))
    # NetworkX's view of edges is a dictionary too, of their attributes.
    if isinstance(edges, Mapping) and not type(edges).__name__.endswith("EdgeView"):
        edges = [(*pair, weight) if isinstance(pair, tuple) else () for pair, weight in edges.items()]
    if not np.iterable(edges):
        raise UserError(_FORMS)
    return [() if isinstance(row, (str, bytes, Mapping)) or not np.iterable(row) else tuple(row)
            for row in (edges.tolist() if isinstance(edges, np.ndarray) else edges)]


def pairs_and_weights(edges: Any, weights: Any) -> tuple[Any, Reals | None]:
    rows = _rows(edges)
    is_array = isinstance(rows, np.ndarray)
    widths = {rows.shape[1]} if is_array else set(map(len, rows))
    if widths == {3} and weights is None:
        weights = rows[:, 2] if is_array else [row[2] for row in rows]
        rows = rows[:, :2] if is_array else [row[:2] for row in rows]
        if not is_array and isinstance(weights[0], Mapping):
            raise UserError("these edges end in attributes; give their graph to Graph.from_networkx")
    elif not widths <= {2}:
        raise UserError(_FORMS)
    return rows, None if weights is None else reals(weights, "the weights")


def _as_ids(pairs: Any) -> Integers | None:
    try:
        ends = integers(pairs, "the edges", 2)
    except UserError:
        return None
    return ends if 0 <= ends.min(initial=0) and ends.max(initial=0) < _MOST_VERTICES else None


def number_ends(pairs: Any, relabel: bool, labels: Labels | None = None) -> tuple[Integers, Labels | None]:
    """Ends that are no ids go by the labels given, or are numbered as they first appear."""
    if not relabel and (ids := _as_ids(pairs)) is not None:
        return ids, labels
    ends: list[Hashable] = [end for pair in (pairs.tolist() if isinstance(pairs, np.ndarray) else pairs)
                            for end in pair]
    try:
        labels = tuple(dict.fromkeys(ends)) if labels is None else labels
        if any(label is None or label != label for label in labels):
            raise UserError("an edge lacks an end: it is None or NaN")
        return np.array(ids_by_label(labels, ends, "the edges"), np.int64).reshape(-1, 2), labels
    except TypeError as error:
        raise UserError(f"an edge's end cannot be a label: {error}") from None
