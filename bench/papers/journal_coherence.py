"""The journal paper's Figure 8: the frequencies of a chip's oscillators, and the coherence of their pairs."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from common import Failure, figure
from oscillon import Trace, oscillator_phases, phase_coherence
from oscillon._locking import locking
from oscillon.report.drawing import GREY, palette

from .lab import Lab
from .page import Page

SECONDS, CHIP_MOST_COHERENCE = 18, 0.34
# Ours: the paper has the chip's frequencies only in a picture, and gives neither coupling nor jitter.
MEAN_HZ, DEVIATION_HZ = 200, 20
CHIPS = {
    "Uncoupled": "",
    "Coupling 0.001": "--coupling 0.001",
    "Coupling 0.03": "--coupling 0.03",
    "Jitter 0.05": "--jitter 0.05",
    "Jitter 0.05, coupling 0.01": "--jitter 0.05 --coupling 0.01",
}
_HERTZ_EDGES = MEAN_HZ + DEVIATION_HZ * np.linspace(-4, 4, 41)
_COHERENCE_EDGES = np.linspace(0, 1, 51)
_CHECKED_NODES = range(16)


def _record(lab: Lab, network: Path, folder: Path, options: str, *more: object) -> Trace:
    lab.bench.oscillon("run", network, "--cycle-ns", 1e9 / MEAN_HZ, "--cycles", SECONDS * MEAN_HZ,
                       "--mismatch", "gaussian", "--spread", DEVIATION_HZ / MEAN_HZ, *options.split(),
                       "--trace", folder, *more)
    return Trace(folder)


def _measure(lab: Lab, network: Path, options: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory(dir=lab.bench.work) as folder:
        trace = _record(lab, network, Path(folder, "phases"), options)
        matrix = phase_coherence(trace, range(trace.node_count), source="phases").matrix
        phases = oscillator_phases(trace)
        found = locking(trace, phases)
        # The paper takes its phases from events.
        events = _record(lab, network, Path(folder, "events"), options, "--record", "events",
                         "--record-nodes", f"0-{_CHECKED_NODES[-1]}")
        of_events = phase_coherence(events, _CHECKED_NODES).matrix
    if not (error := np.abs(of_events - matrix[np.ix_(_CHECKED_NODES, _CHECKED_NODES)]).max()) < 0.02:
        raise Failure(f"the coherence of the recorded events is {error} from that of the phases")
    pairs = matrix[np.triu_indices(len(matrix), 1)]
    return {
        "hertz": np.histogram(phases.frequencies * MEAN_HZ, _HERTZ_EDGES)[0].tolist(),
        "shares": (np.histogram(pairs, _COHERENCE_EDGES)[0] / len(pairs)).tolist(),
        "neighbours": len(found.pairs),
        "cells": [figure(float(np.median(pairs))), f"{pairs.max():.2f}",
                  f"{np.count_nonzero(pairs > CHIP_MOST_COHERENCE):,}",
                  figure(float(np.median(matrix[tuple(found.pairs.T)]))), f"{found.is_locked.sum():,}",
                  f"{np.count_nonzero(~(found.is_locked | found.has_slipped)):,}"]}


def coherence(lab: Lab, page: Page) -> None:
    page.text("### Figure 8: the oscillators' coherence")
    count = lab.sizes.oscillators
    network = lab.network("oscillators", "[nodes]\n" + "".join(f'n{node} = {{ type = "source" }}\n'
                                                               for node in range(count)))
    chips = {name: lab.cache.remember(["figure 8", network, SECONDS, MEAN_HZ, DEVIATION_HZ, options],
                                      lambda: _measure(lab, network, options))
             for name, options in CHIPS.items()}
    with page.plot("journal-8", "The oscillators' frequencies and coherence", 2, height=3.2) as (left, right):
        for (name, chip), shade in zip(chips.items(), palette(len(chips))):
            left.stairs(chip["hertz"], _HERTZ_EDGES, color=shade, linewidth=1.3, label=name)
            right.stairs(chip["shares"], _COHERENCE_EDGES, color=shade, linewidth=1.3)
        left.set(xlabel="Mean frequency as they ran (Hz)", ylabel="Oscillators")
        right.axvline(CHIP_MOST_COHERENCE, color=GREY, linestyle="--", linewidth=1)
        right.text(CHIP_MOST_COHERENCE + 0.01, 0.2, "The most on the chip")
        right.set(xlabel="Mean phase coherence", ylabel="Share of pairs", yscale="log", xlim=(0, 1))
    pairs, neighbours = count * (count - 1) // 2, chips["Uncoupled"]["neighbours"]
    page.table([f"{pairs:,} pairs of {count:,} oscillators", "Median coherence", "Most",
                f"Pairs above {CHIP_MOST_COHERENCE}", f"Median of the {neighbours:,} pairs of neighbours",
                "Locked neighbours", "Too short to tell"],
               [[name, *chip["cells"]] for name, chip in chips.items()])
