"""Rates, traffic and coherence, against theory and the run's own counters."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

import oscillon
from oscillon import _traffic
from oscillon._coherence import coherence_of_events


def test_a_clock_emits_at_its_frequency(workshop):
    trace = workshop.trace("network on three ranks")
    assert oscillon.events_per_cycle(trace, 10, 30, ["fast", "mute", "a"]).tolist() == [2.5, 0, 1]
    assert oscillon.changes_per_cycle(trace, 10, 30, ["時計", "a"]).tolist() == [2, 0]


def test_rates_add_up_to_the_results_counters(workshop):
    trace = workshop.trace("resumed")
    assert 120 * oscillon.events_per_cycle(trace).sum() == pytest.approx(trace.result["events"]["emitted"])
    assert 120 * oscillon.changes_per_cycle(trace).sum() == pytest.approx(trace.result["flips"])


@pytest.mark.parametrize("name", ["two ranks", "quiet", "quiet and lossy", "graph", "network",
                                  "empty tiles"])
def test_traffic_and_connections_add_up_to_the_results_counters(workshop, name):
    trace = workshop.trace(name)
    assert oscillon.tile_traffic(trace).sum() == trace.result["events"]["sent"]
    connections = oscillon.tile_connections(trace)
    assert 1 - np.trace(connections) / connections.sum() == pytest.approx(trace.result["cut"])


@pytest.mark.parametrize("group", [1, 3])
def test_traffic_follows_the_formulas_own_wiring(workshop, monkeypatch, group):
    monkeypatch.setattr(_traffic, "_JOIN_ROWS", 100)
    trace = workshop.trace("one rank")
    clauses, variables = trace.problem.literals.reshape(-1, 3), trace.variable_count
    events, place = trace.events(3, 6), trace.tiles // group
    expected = np.zeros((place.max() + 1,) * 2, int)
    for node, port in zip(events.node.tolist(), events.port.tolist()):
        if node < variables:
            targets = variables + np.flatnonzero((abs(clauses) == node + 1).any(axis=1))
        else:
            literal = clauses[node - variables, (port - 1) // 2]
            opposed = variables + np.flatnonzero((clauses == -literal).any(axis=1))
            targets = abs(literal) - 1 if port % 2 else opposed
        np.add.at(expected[place[node]], place[targets], 1)
    assert np.array_equal(oscillon.tile_traffic(trace, 3, 6, tiles_per_group=group), expected)


def test_quiet_traffic_follows_the_formulas_own_wiring(workshop):
    trace = workshop.trace("quiet")
    clauses, variables = abs(trace.problem.literals.reshape(-1, 3)) - 1, trace.variable_count
    events = trace.events(0, 6)
    expected = np.zeros((trace.tile_count,) * 2, int)
    for node, port in zip(events.node.tolist(), events.port.tolist()):
        if node < variables:
            own_clauses = variables + np.flatnonzero((clauses == node).any(axis=1))
            targets = own_clauses if port < 3 else own_clauses[(port - 3) // 16]
        else:
            targets = clauses[node - variables, (port - 1) // 8]
        np.add.at(expected[trace.tiles[node]], trace.tiles[targets], 1)
    assert np.array_equal(oscillon.tile_traffic(trace, 0, 6), expected)


def test_clocks_have_the_coherence_of_theory(workshop):
    nodes = ["a", "c", "drift", "mute"]
    measured = oscillon.phase_coherence(workshop.trace("network"), nodes)
    computed = oscillon.phase_coherence(workshop.trace("network values"), nodes)
    assert (measured.source, computed.source) == ("events", "periods")
    assert computed.matrix[0, :3] == pytest.approx([1, 1, abs(np.sinc(0.013 * 200))])
    # Both have a phase from the first tick of one to the last of the other.
    assert measured.matrix[0, :3] == pytest.approx([1, 1, abs(np.sinc(0.013 * (199 - 0.5 / 1.013)))], 1e-4)
    assert np.isnan(measured.matrix[3]).all()


def test_a_driven_node_is_locked_by_its_events_but_not_by_its_oscillator(workshop):
    trace = workshop.trace("network")
    assert oscillon.phase_coherence(trace, ["a", "時計"]).matrix[0, 1] == pytest.approx(1)
    assert oscillon.phase_coherence(trace, ["a", "時計"], source="periods").matrix[0, 1] < 0.9


def test_poisson_ticks_are_incoherent(workshop):
    matrix = oscillon.phase_coherence(workshop.trace("poisson events"), range(10)).matrix
    assert np.diag(matrix) == pytest.approx(1)
    assert matrix[np.triu_indices(10, 1)].mean() < 0.15


@given(st.lists(st.sets(st.integers(1, 99), max_size=20), min_size=2, max_size=2), st.integers(0, 2**62))
def test_coherence_is_the_integral_of_equation_5(inner_times, offset_ps):
    trains = [np.array(sorted({0, 100} | times)) for times in inner_times]
    grid = (np.arange(100_000) + 0.5) / 1000
    one, other = (2 * np.pi * np.interp(grid, train, np.arange(len(train))) for train in trains)
    time_ps, node = np.concatenate(trains) + offset_ps, np.repeat([0, 1], list(map(len, trains)))
    matrix = coherence_of_events(oscillon.Events(time_ps, node, node), np.arange(2)).matrix
    assert matrix[0, 1] == matrix[1, 0] == pytest.approx(abs(np.exp(1j * (one - other)).mean()), abs=1e-5)
