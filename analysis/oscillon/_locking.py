"""Which neighbouring oscillators coupling has locked, and for which the time is too short to tell."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._phases import Phases, own_frequencies
from ._trace import Trace

ARRAY_WIDTH = 64
#: Free oscillators must be due to slip so many turns, and three deviations of their noise more.
LEAST_BEATS = 2
#: In the ticks of the slower one, times the coupling. A pair 0.01% outside its range lingers about so long.
LEAST_PULL = 5
#: Noise of these deviations, in turns, keeps a free pair within one turn in under 1 case of 1,000.
_SURE_JITTER_TURNS, _SURE_DRIFT_TURNS = 2.5, 40
#: Fewer samples could miss the slips that noise makes.
_LEAST_SAMPLES = 20


@dataclass(frozen=True, eq=False)
class Locking:
    """By pair of neighbours. For one that is neither locked nor has slipped, the time is too short."""

    #: A row of two columns of the phases.
    pairs: NDArray[np.int64]
    #: Whether the difference of their phases ranged over a whole turn.
    has_slipped: NDArray[np.bool_]
    #: Whether it did not, though it would have without coupling, or with too little of it.
    is_locked: NDArray[np.bool_]


def neighbours(tiles: NDArray[np.uint32]) -> NDArray[np.int64]:
    """A row of two node ids for each pair that lies side by side in its tile's array."""
    by_place = np.argsort(tiles, kind="stable")
    tile = tiles[by_place]
    place = np.arange(len(tile)) - np.searchsorted(tile, tile)
    left = np.flatnonzero(place % ARRAY_WIDTH > 0)
    above = np.flatnonzero(place >= ARRAY_WIDTH)
    return np.concatenate([by_place[np.column_stack(pair)]
                           for pair in ((left - 1, left), (above - ARRAY_WIDTH, above))])


def would_slip(frequencies: NDArray[np.float64], cycle: NDArray[np.float64], jitter: float,
               drift: float) -> NDArray[np.bool_]:
    """By row of two frequencies: whether free oscillators would all but surely slip over these samples."""
    length = cycle[-1] - cycle[0]
    beats = np.abs(frequencies[:, 0] - frequencies[:, 1]) * length
    jitter_turns = jitter * np.sqrt(frequencies.sum(axis=1) * length)
    drift_rate = drift * np.hypot(*frequencies.T)
    # Noise can also cancel the beats, and so can what the frequencies have drifted before the first sample.
    noise_turns = np.hypot(jitter_turns, drift_rate * length * np.sqrt(cycle[0] + length / 3))
    # The walk of a frequency turns back, and so forgets where it was after about 0.2 / drift^2 cycles.
    memory = min(length, 0.2 / drift**2) if drift**2 else 0
    drift_turns = drift_rate * memory * np.sqrt(length / 3)
    by_noise = (jitter_turns >= _SURE_JITTER_TURNS) | (drift_turns >= _SURE_DRIFT_TURNS)
    return np.array((beats >= LEAST_BEATS + 3 * noise_turns) | (by_noise & (len(cycle) >= _LEAST_SAMPLES)))


def locking(trace: Trace, phases: Phases) -> Locking:
    """Of the neighbours among the nodes of these phases."""
    column = np.full(trace.node_count, -1)
    column[phases.nodes] = np.arange(len(phases.nodes))
    pairs = column[neighbours(trace.tiles)]
    pairs = pairs[(pairs >= 0).all(axis=1)]
    has_slipped = np.ptp(phases.turns[:, pairs[:, 0]] - phases.turns[:, pairs[:, 1]], axis=0) >= 1
    jitter, drift, coupling = (trace.options.get(name, 0) for name in ("jitter", "drift", "coupling"))
    own = own_frequencies(trace)[phases.nodes[pairs]]
    pull = coupling * own.min(axis=1) * (phases.cycle[-1] - phases.cycle[0])
    is_telling = (pull >= LEAST_PULL) & would_slip(own, phases.cycle, jitter, drift)
    return Locking(pairs, has_slipped, ~has_slipped & is_telling)
