"""From what users hold to the arrays of a problem. Nothing is rounded or wrapped on the way."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import UserError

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


def _numbers(values: Any, what: str, columns: int | None) -> NDArray[Any]:
    try:
        array = np.asarray(list(values) if isinstance(values, (Iterator, set, frozenset)) else values)
    except ValueError:
        raise UserError(f"the rows of {what} differ in length") from None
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
    return np.ascontiguousarray(_numbers(values, what, columns), np.float64)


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


def number_as_they_appear(pairs: Iterable[Sequence[Hashable]]) -> tuple[Integers, Labels]:
    ids: dict[Hashable, int] = {}
    ends = [ids.setdefault(end, len(ids)) for pair in pairs for end in pair]
    return np.array(ends, np.int64).reshape(-1, 2), tuple(ids)


def matrix_entries(matrix: Any) -> tuple[int, Integers, Reals]:
    """The size of a square matrix, dense or SciPy's, and the places and values of what is not zero in it."""
    if hasattr(matrix, "tocoo"):
        sparse = matrix.tocoo(copy=True)
        sparse.sum_duplicates()
        shape, places, values = sparse.shape, np.column_stack([sparse.row, sparse.col]), sparse.data
    else:
        dense = reals(matrix, "the matrix", len(matrix))
        shape, places, values = dense.shape, np.argwhere(dense), dense[dense != 0]
    if shape[0] != shape[1]:
        raise UserError(f"the matrix must be square, not of the shape {shape}")
    return shape[0], places[values != 0].astype(np.int64), reals(values[values != 0], "the matrix")
