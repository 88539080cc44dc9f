"""Which neighbours count as locked, and what the report says of real oscillators."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from test_report import Page

from oscillon import _locking, oscillator_phases
from oscillon._locking import locking, neighbours, would_slip

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

COUPLING = 0.1
#: Two neighbours lock if the slower one lacks no more than this share of the faster one's frequency.
LOCKING_RANGE = COUPLING * (1 - COUPLING / 2)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(1, 100)), max_size=5))
def test_neighbours_lie_one_step_apart_in_their_tiles_array(runs):
    tiles = [tile for tile, length in runs for _ in range(length)]
    node_at = {(tile, *divmod(tiles[:node].count(tile), 64)): node for node, tile in enumerate(tiles)}
    expected = [[node, node_at[other]] for (tile, row, column), node in node_at.items()
                for other in ((tile, row, column + 1), (tile, row + 1, column)) if other in node_at]
    assert sorted(neighbours(np.array(tiles, np.uint32)).tolist()) == sorted(expected)


@pytest.mark.parametrize("share_of_range, cycles, verdict", [
    (0.95, 400, "1 locked, 0 slipped, 0 too short"),
    (1.05, 400, "0 locked, 1 slipped, 0 too short"),
    # Free oscillators would slip 1.9 turns in the half that is judged, and then 2.1.
    (0.1, 400, "0 locked, 0 slipped, 1 too short"),
    (0.1, 442, "1 locked, 0 slipped, 0 too short"),
    (0, 400, "0 locked, 0 slipped, 1 too short"),
])
def test_two_neighbours_are_locked_inside_their_range_once_there_was_time_to_tell(
        workshop, tmp_path, share_of_range, cycles, verdict):
    frequencies = [1, 1 - share_of_range * LOCKING_RANGE]
    trace = workshop.oscillators(2, f"--cycles {cycles} --coupling {COUPLING}", frequencies)
    assert f"1 pair of neighbours over cycles {cycles // 2} to {cycles}: {verdict}" in Page(
        trace.folder, tmp_path).text


@pytest.mark.parametrize("share_of_range", [1.001, 1.02])
def test_a_pair_that_lingers_between_slips_is_not_called_locked(workshop, share_of_range):
    trace = workshop.oscillators(2, "--cycles 2000 --coupling 0.01", [1, 1 - share_of_range * 0.00995])
    assert locking(trace, oscillator_phases(trace, 1000)).has_slipped.all()
    assert not any(locking(trace, oscillator_phases(trace, begin, begin + length)).is_locked.any()
                   for begin in range(500, 1000, 100) for length in (210, 350, 510))


@pytest.mark.parametrize("options, chosen, phrases", [
    ("--record-phases 250", [], ["cycles 100 to 200 hold under two samples", "MHz over cycles 0 to 200"]),
    ("--record-phases 30", [], ["neighbours over cycles 120 to 200: 1 locked"]),
    ("--record-phases 30", ["--from", 40, "--to", 100],
     ["neighbours over cycles 60 to 90: 0 locked", "at least 50 ticks", "MHz over cycles 30 to 120"]),
    ("--record-phases 30 --record events", [], ["every 30 cycles, so their coherence is only an estimate"]),
    ("--drift 0.02", ["--from", 190], ["Drift could have brought them close"]),
    ("--record-nodes 1", [], ["the 1 recorded one ran on average at"]),
])
def test_the_report_claims_no_more_than_the_samples_show(workshop, tmp_path, options, chosen, phrases):
    trace = workshop.oscillators(2, f"--cycles 200 --coupling {COUPLING} {options}", [1, 0.95])
    page = Page(trace.folder, tmp_path, *chosen)
    assert [phrase for phrase in phrases if phrase not in page.text] == []


def test_the_report_gives_the_frequency_that_a_locked_pair_shares(workshop, tmp_path):
    trace = workshop.oscillators(2, f"--cycles 400 --coupling {COUPLING}", [1, 0.95])
    megahertz = 2 / (1 + (1 / 0.95 - 1) * (1 - COUPLING) / (2 - COUPLING))
    page = Page(trace.folder, tmp_path, "--from", 100)
    assert "2 oscillators, from 1.9 to 2 MHz" in page.text and {"their own", "as they ran"} <= page.labels
    assert f"ran on average at {megahertz:.4g} MHz over cycles 100 to 400" in page.text
    assert "over cycles 100 to 400: 1 locked" in page.text


@pytest.mark.parametrize("options", [
    "--spread 0.01", "--spread 0.03 --jitter 0.05", "--spread 0 --jitter 0.13", "--spread 0.05 --drift 0.002",
    "--spread 0 --drift 0.03", "--drift 1", "--jitter 1", "--spread 0 --jitter 0.13 --record-phases 100"])
@pytest.mark.parametrize("begin, end", [(0, 200), (180, 200), (197, 200)])
def test_oscillators_that_hardly_feel_each_other_are_not_called_locked(
        workshop, monkeypatch, options, begin, end):
    monkeypatch.setattr(_locking, "LEAST_PULL", 0)
    trace = workshop.oscillators(2048, f"--cycles 200 --coupling 1e-6 {options}")
    found = locking(trace, oscillator_phases(trace, begin, end))
    assert found.is_locked.sum() <= len(found.pairs) / 1000


def test_like_oscillators_are_locked_if_coupling_holds_them_against_their_jitter(workshop):
    trace = workshop.oscillators(2, "--cycles 4000 --spread 0 --jitter 0.04 --coupling 0.5")
    assert locking(trace, oscillator_phases(trace, 100)).is_locked.tolist() == [True]
    short = locking(trace, oscillator_phases(trace, 100, 500))
    assert (short.is_locked.tolist(), short.has_slipped.tolist()) == ([False], [False])


@pytest.mark.parametrize("slow, is_held", [(0.2, True), (0.4, False)])
def test_an_oscillator_that_is_held_still_is_counted(workshop, tmp_path, slow, is_held):
    trace = workshop.oscillators(2, "--cycles 300 --coupling 0.5 --record-from 50", [1, slow])
    assert ("held 1 oscillator still" in Page(trace.folder, tmp_path).text) == is_held


def test_noise_that_could_cancel_the_beats_asks_for_more_of_them():
    pair, cycle = np.array([[1, 1.03]]), np.arange(101.0)
    assert would_slip(pair, cycle, 0, 0) and would_slip(pair, cycle, 0, 1e-4)
    assert not would_slip(pair, cycle, 0.05, 0) and not would_slip(pair, cycle + 10_000, 0, 1e-4)


@pytest.mark.parametrize("name, phrases", [
    ("disturbed", ["Under jitter, drift and coupling, they ran", "true phases, sampled each cycle"]),
    ("disturbed and filtered", ["the 159 recorded ones ran", "of recorded neighbours over cycles 11 to 50"]),
    ("disturbed without phases", ["How they ran is not known", "It cannot be shown, since under coupling",
                                  "It cannot be judged", "--record-phases 0"]),
])
def test_no_coherence_comes_from_periods_that_did_not_hold(workshop, tmp_path, name, phrases):
    page = Page(workshop.trace(name).folder, tmp_path)
    assert [phrase for phrase in phrases if phrase not in page.text] == []
    assert "oscillators' periods" not in page.text


@pytest.mark.parametrize("count, options, phrase", [
    (9, "--spread 0", "the median is 1.00"),
    (9, "--jitter 0.1 --record-phases 3", "sampled every 3 cycles"),
    (9, "--jitter 0.1 --record events", "from the recorded events"),
    (9, "--jitter 0.1 --record-from 50", "none of it was recorded here"),
    (9, "--drift 0.01 --ticks poisson", "mean rates before any drift"),
    (1, "--coupling 0.5", "No two recorded oscillators are neighbours"),
])
def test_nothing_is_called_locked_without_coupled_neighbours(workshop, tmp_path, count, options, phrase):
    page = Page(workshop.oscillators(count, f"--cycles 20 {options}").folder, tmp_path)
    assert phrase in page.text and "locked" not in page.text + str(page.labels)
