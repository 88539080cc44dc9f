"""The oscillators' true phases and their coherence, against recorded ticks, theory and plain sums."""

import shutil

import h5py
import numpy as np
import pytest
from hypothesis import given, strategies as st
from test_view_server import RELEASED, ask, served
from true_causes import linked

from oscillon import (NotRecordedError, Phases, Trace, TraceError, _coherence, _phases, _steps, compare,
                      oscillator_phases, phase_coherence)
from oscillon._comparison import differing_options


def tick_times(trace, node):
    """In cycles. A bare oscillator emits on each tick."""
    return trace.events(nodes=node).time_ps / trace.cycle_ps


@pytest.mark.parametrize("options", [
    "", "--mismatch gaussian", "--jitter 0.2", "--drift 0.02", "--coupling 0.3",
    "--jitter 0.05 --drift 0.01 --coupling 0.1 --record-phases 7"])
def test_a_phase_counts_the_ticks_so_far(workshop, options):
    trace = workshop.oscillators(70, f"--cycles 100 --record events {options}")
    phases = oscillator_phases(trace)
    assert (phases.cycle[0], phases.cycle[-1]) == (0, 100)
    for node in range(70):
        ticks = np.searchsorted(tick_times(trace, node), phases.cycle)
        assert np.abs(phases.turns[:, node] - (ticks - 0.5)).max() <= 0.5 + 2**-16


def test_under_jitter_a_phase_rises_evenly_from_tick_to_tick(workshop):
    trace = workshop.oscillators(70, "--cycles 100 --record events --jitter 0.2")
    phases = oscillator_phases(trace, 2, 97, [69, 3, 3])
    for column, node in enumerate(phases.nodes):
        ticks = tick_times(trace, node)
        assert phases.turns[:, column] == pytest.approx(np.interp(phases.cycle, ticks, range(len(ticks))),
                                                        abs=1e-4)
    assert phases.to_dataframe().loc[50, 69] == phases.turns[48, 0]


def test_jitter_spreads_the_phases_and_lowers_the_coherence_as_theory_says(workshop):
    trace = workshop.oscillators(400, "--cycles 200 --spread 0 --jitter 0.02")
    phases = oscillator_phases(trace)
    assert np.var(phases.frequencies * 200) == pytest.approx(0.02**2 * 200, rel=0.2)
    coherence = phase_coherence(trace, range(400))
    # The correlation of a pair's phasor falls as exp(-decay * share of the run).
    decay = 4 * np.pi**2 * 0.02**2 * 200
    squares = coherence.matrix[np.triu_indices(400, 1)] ** 2
    assert coherence.source == "phases"
    assert squares.mean() == pytest.approx(2 * (decay - 1 + np.exp(-decay)) / decay**2, rel=0.05)


def test_the_coherence_of_phases_is_that_of_the_ticks(workshop):
    options = "--cycles 400 --spread 0.03 --coupling 0.02 --jitter 0.01 --record events"
    trace = workshop.oscillators(12, options)
    of_events, of_phases = (phase_coherence(trace, range(12), source=source) for source in (None, "phases"))
    assert (of_events.source, of_phases.source) == ("events", "phases")
    assert of_phases.matrix == pytest.approx(of_events.matrix, abs=0.015)
    nominal = _coherence.coherence_of_periods(trace, np.arange(12), 400 * trace.cycle_ps)
    assert np.abs(nominal.matrix - of_phases.matrix).max() > 0.5


def test_steady_oscillators_need_no_samples_and_no_recording(workshop):
    trace, nodes = workshop.trace("filtered"), [0, 1, 2, 1000]
    expected = phase_coherence(trace, nodes, 31.5, 60, "periods").matrix
    assert phase_coherence(trace, nodes, 31.5, 60, "phases").matrix == pytest.approx(expected)
    phases = oscillator_phases(trace, 31.5, 60, nodes)
    assert phases.frequencies == pytest.approx(trace.cycle_ps / trace.periods_ps[nodes])
    assert _coherence.coherence_of_phases(phases).matrix == pytest.approx(expected, abs=1e-5)


@given(st.integers(0, 2**32), st.integers(0, 7), st.integers(2, 6), st.sampled_from([0.01, 0.7, 9]))
def test_coherence_is_the_integral_of_equation_5(seed, count, rows, most_rise):
    chance = np.random.default_rng(seed)
    cycle = np.cumsum(chance.integers(1, 5, rows)).astype(float)
    turns = 1e6 + np.cumsum(chance.uniform(0, most_rise, (rows, count)), axis=0)
    grid = cycle[0] + (np.arange(20_000) + 0.5) / 20_000 * np.ptp(cycle)
    phasors = [np.exp(2j * np.pi * np.interp(grid, cycle, column)) for column in turns.T]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_coherence, "_BAND_ROWS", 3)
        patch.setattr(_coherence, "_MOST_PHASORS_AT_ONCE", 50)
        matrix = _coherence.coherence_of_phases(Phases(np.arange(count), cycle, turns)).matrix
    expected = [abs(np.mean(one / other)) for one in phasors for other in phasors]
    assert matrix.ravel() == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("name", ["disturbed and resumed", "disturbed and filtered"])
@given(st.lists(st.integers(4 * 11, 4 * 50), min_size=2, max_size=2, unique=True).map(sorted),
       st.lists(st.sampled_from([3, 40, 300, 301, 420]), max_size=4), st.sampled_from([None, 1, 4]))
def test_any_range_and_layout_gives_the_phases_of_one_run(workshop, name, quarters, nodes, most_rows):
    trace, whole = workshop.trace(name), oscillator_phases(workshop.trace("disturbed"), nodes=nodes)
    begin, end = np.divide(quarters, 4)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_phases, "_MOST_READ_AT_ONCE", 3000)
        phases = _phases.phases_in(trace, trace._span_ps(begin, end), trace.node_ids(nodes), most_rows)
    assert (phases.cycle[0], phases.cycle[-1]) == (begin, end) and (np.diff(phases.cycle) > 0).all()
    if most_rows:
        assert len(phases.cycle) <= most_rows + 3
    else:
        assert set(phases.cycle) >= {cycle for cycle in range(60) if begin < cycle < end}
    for column, expected in zip(phases.turns.T, whole.turns.T):
        assert column == pytest.approx(np.interp(phases.cycle, whole.cycle, expected), abs=1e-9)


@pytest.mark.parametrize("name, question, cause", [
    ("disturbed", lambda trace: phase_coherence(trace, [0, 1], source="periods"),
     "under jitter, drift and coupling the periods do not give the phases; use source='phases'"),
    ("disturbed without phases", lambda trace: phase_coherence(trace, [0, 1]), "--record-phases 0"),
    ("disturbed without phases", oscillator_phases, "--record-phases 0"),
    ("disturbed and filtered", lambda trace: phase_coherence(trace, [0, 3]), "node 0 was left out"),
    ("disturbed and filtered", lambda trace: oscillator_phases(trace, 5), "cycle 5 was not recorded"),
    ("disturbed", lambda trace: oscillator_phases(trace, 5, 5), "no time was recorded"),
    ("poisson", oscillator_phases, "Poisson"),
])
def test_what_the_trace_cannot_tell_is_refused(workshop, name, question, cause):
    with pytest.raises(NotRecordedError, match=cause):
        question(workshop.trace(name))


@pytest.mark.parametrize("column, change", [
    ("phase", lambda column: column[:-1]), ("node", np.zeros_like), ("cycle", np.flip),
    ("cycle", lambda column: column - 1)])
def test_damaged_samples_are_refused(workshop, tmp_path, column, change):
    folder = shutil.copytree(workshop.trace("disturbed").folder, tmp_path / "trace")
    trace = Trace(folder)
    with h5py.File(next(folder.glob("values-*")), "r+") as part:
        changed = change(part["phases"][column][:])
        del part["phases"][column]
        part["phases"][column] = changed
    with pytest.raises(TraceError, match="damaged"):
        oscillator_phases(trace)


def test_causes_are_certain_and_begin_at_the_true_ticks(workshop):
    trace = workshop.trace("disturbed")
    causes, phases = linked(trace), oscillator_phases(trace)
    assert all(cause.is_certain for cause in causes.values())
    ticks = [event for event, cause in causes.items() if cause.own and cause.step.kind == _steps.TICK]
    turns = np.array([np.interp(time_ps / trace.cycle_ps, phases.cycle, phases.turns[:, node])
                      for time_ps, node, _, _ in ticks])
    assert len(ticks) > 100 and np.abs(turns - turns.round()).max() < 0.15


def test_the_viewer_gives_the_period_at_which_a_node_ran(workshop):
    trace = workshop.oscillators(70, "--cycles 100 --record events --coupling 0.3")
    with served(trace) as server:
        answer = ask(server, "history", node=5, **{"from": 50})
    ticks = tick_times(trace, 5)
    assert answer["disturbances"] == "coupling" and answer["period"] == trace.periods_ps[5] / trace.cycle_ps
    assert answer["mean"]["period"] == pytest.approx(np.diff(ticks[ticks > 50]).mean(), rel=0.005)
    with served(workshop.trace("disturbed without phases")) as server:
        assert ask(server, "history")["mean"] is None


def test_a_comparison_names_only_the_first_frequencies(workshop):
    traces = (workshop.oscillators(200, "--cycles 2", [1 + node / scale for node in range(200)])
              for scale in (1000, 2000))
    [line] = [line for line in str(compare(*traces)).splitlines() if "frequencies.values" in line]
    assert "1.001, 1.002" in line and len(line) < 200


def test_a_trace_from_before_these_options_has_their_defaults(workshop):
    options = differing_options(Trace(RELEASED[0]), workshop.trace("disturbed without phases"))
    assert options["coupling"] == (0, 0.1) and not options.keys() & {"mismatch", "jitter", "drift"}
