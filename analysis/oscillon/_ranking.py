"""The top of a ranking, without sorting all of it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def greatest(amounts: NDArray[Any], most: int) -> NDArray[np.int64]:
    """The places of the greatest amounts above 0, greatest first, and the first of equal ones."""
    places = np.flatnonzero(amounts)
    if 0 < most < len(places):
        places = places[amounts[places] >= np.partition(amounts[places], -most)[-most]]
    return places.take(np.argsort(-amounts[places], kind="stable")[:most])
