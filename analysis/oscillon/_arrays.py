"""From what users hold to the arrays of a problem. Nothing is rounded or wrapped on the way."""

import operator
from collections.abc import (Hashable, ItemsView, Iterable, Iterator, KeysView, Mapping, Sequence, Set,
                             ValuesView)
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import UserError
from ._layout import Layout

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]
Labels = tuple[Hashable, ...]

_BEYOND_64_BITS = 2.0 ** 63


def whole(number: Any, what: str) -> int:
    if isinstance(number, (float, np.floating)) and float(number).is_integer():
        number = int(number)
    try:
        number = operator.index(number)
    except TypeError:
        raise UserError(f"{what} must be a whole number, not {number!r}") from None
    if abs(number) >= _BEYOND_64_BITS:
        raise UserError(f"{what} is out of range: {number}")
    return int(number)


def _has_no_order(values: object) -> bool:
    return isinstance(values, (Mapping, Set, bytes)) and not isinstance(values, (KeysView, ItemsView))


def as_array(values: Any, what: str) -> NDArray[Any]:
    """Refuses what has no order, and what NumPy would read otherwise than it looks."""
    if _has_no_order(values):
        raise UserError(f"{what} must be a sequence in order, not a {type(values).__name__}")
    if np.ma.is_masked(values):  # type: ignore[no-untyped-call]
        raise UserError(f"{what}: some are masked; fill them in, or leave them out")
    if hasattr(values, "iloc") and values.ndim == 1 and not values.index.is_monotonic_increasing:
        raise UserError(f"{what} go by position, but this Series' index is out of order; use .to_numpy()")
    try:
        is_lazy = isinstance(values, (Iterator, KeysView, ItemsView, ValuesView))
        array = np.asarray(list(values) if is_lazy else values)
        return np.array(array.tolist()) if array.dtype.kind in "OV" else array
    except ValueError:
        raise UserError(f"the rows of {what} differ in length") from None


def _numbers(values: Any, what: str, columns: int | None) -> NDArray[Any]:
    array = as_array(values, what)
    tail = () if columns is None else (columns,)
    if array.shape[:1] == (0,):
        return np.zeros((0, *tail), np.int64)
    if array.ndim == 0 or array.shape[1:] != tail:
        form = "a sequence of numbers" if columns is None else f"rows of {columns} numbers"
        raise UserError(f"{what} must be {form}, not of the shape {array.shape}")
    if array.dtype.kind not in "biuf":
        raise UserError(f"{what} must be real numbers that fit 64 bits, not of the type {array.dtype}")
    return array


def integers(values: Any, what: str, columns: int | None = None) -> Integers:
    array = _numbers(values, what, columns)
    if array.dtype.kind == "f" or array.dtype == np.uint64:
        is_wrong = (array != np.floor(array)) | (np.abs(array) >= _BEYOND_64_BITS)
        if is_wrong.any():
            raise UserError(f"{what} must be whole numbers that fit 64 bits, and one is {array[is_wrong][0]}")
    return np.ascontiguousarray(array, np.int64)


def reals(values: Any, what: str, columns: int | None = None) -> Reals:
    return np.array(_numbers(values, what, columns), np.float64, order="C")


def narrowed(array: Integers, dtype: Any, what: str) -> NDArray[Any]:
    narrow: NDArray[Any] = array.astype(dtype)
    if (is_wrong := narrow != array).any():
        raise UserError(f"{what}: {array[is_wrong][0]} is out of range")
    return narrow


def distinct_labels(labels: Iterable[Hashable], count: int) -> Labels:
    kept = tuple(labels)
    if len(kept) != count or len(set(kept)) != count:
        raise UserError(f"there must be {count} labels, all different")
    return kept


def ids_by_label(labels: Sequence[Hashable], wanted: Iterable[Hashable], what: str) -> list[int]:
    ids = {label: index for index, label in enumerate(labels)}
    try:
        return [ids[label] for label in wanted]
    except KeyError as error:
        raise UserError(f"{what}: the problem has no {error.args[0]!r}") from None


class LabelIndex:
    """Finds nodes by label. Whole numbers are labels too where any label is one.

    Without a layout, each label has one node.
    """

    def __init__(self, labels: Sequence[str], layout: Layout | None = None) -> None:
        self._layout = layout or Layout(len(labels))
        self._ids = {label: index for index, label in enumerate(labels)}
        self._numbers_are_ids = not any(label.lstrip("-").isdigit() for label in labels)

    def node_ids(self, nodes: Any) -> list[Any]:
        """Each label among these becomes the ids of its nodes."""
        is_one_label = isinstance(nodes, str) or isinstance(nodes, tuple) and str(nodes) in self._ids
        if is_one_label or not np.iterable(nodes):
            nodes = [nodes[()] if isinstance(nodes, np.ndarray) else nodes]
        listed = list(nodes)
        if any(isinstance(node, (bool, np.bool_)) for node in listed):
            raise UserError("nodes are ids or names; turn a mask into ids with numpy.flatnonzero")
        return [each for node in listed for each in self._ids_of(node)] if self._ids else listed

    def _ids_of(self, node: Any) -> list[Any]:
        if self._numbers_are_ids and isinstance(node, (int, np.integer)):
            return [node]
        if str(node) not in self._ids:
            raise UserError(f"no vertex has the label {node}")
        return self._layout.nodes(self._ids[str(node)])


def matrix_entries(matrix: Any,
                   labels: Iterable[Hashable] | None) -> tuple[int, Integers, Reals, Labels | None]:
    """A square matrix's size, the places and values of what is not zero in it, and its labels.

    It may be dense, SciPy's or a DataFrame.
    """
    labels = frame_labels(matrix) if labels is None else labels
    if hasattr(matrix, "tocoo"):
        sparse = matrix.tocoo(copy=True)
        sparse.data = reals(sparse.data, "the matrix")
        sparse.sum_duplicates()
        shape, places, values = sparse.shape, np.column_stack([sparse.row, sparse.col]), sparse.data
    else:
        dense = square(matrix, "the matrix")
        shape, places, values = dense.shape, np.argwhere(dense), dense[dense != 0]
    if shape[0] != shape[1]:
        raise UserError(f"the matrix must be square, not of the shape {shape}")
    return (shape[0], places[values != 0].astype(np.int64), values[values != 0],
            None if labels is None else distinct_labels(labels, shape[0]))


def square(matrix: Any, what: str) -> Reals:
    array = as_array(matrix.toarray() if hasattr(matrix, "tocoo") else matrix, what)
    return reals(array, what, len(array) if array.ndim else 1)


def frame_labels(matrix: Any) -> Labels | None:
    if not hasattr(matrix, "columns"):
        return None
    if list(matrix.index) != list(matrix.columns):
        raise UserError("the DataFrame's columns must be its index, in order; or give its .to_numpy()")
    return tuple(matrix.index)
