"""The tours of a TSP run, and the pages of TSP and sat-complete runs."""

import random

import numpy as np
import pytest
from test_report import Page

from oscillon import NotRecordedError, Trace, _tables, iter_tours, tile_traffic, tours

PLACES = np.array(random.Random(1).sample(range(1000), 12)).reshape(6, 2)
DISTANCES = np.abs(PLACES[:, np.newaxis] - PLACES).sum(axis=2)
LINES = "\n".join(f"{city + 1} {x} {y}" for city, (x, y) in enumerate(PLACES))
COORDINATES = f"MAN_2D\nNODE_COORD_SECTION\n{LINES}"
MATRIX = ("EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
          + " ".join(map(str, DISTANCES.ravel())))


@pytest.fixture
def traced(workshop, tmp_path):
    def trace(options, weights=COORDINATES):
        (path := tmp_path / "six.tsp").write_text(f"DIMENSION : 6\nEDGE_WEIGHT_TYPE : {weights}\nEOF\n")
        workshop.run(f"solve {options}", path, "--trace", folder := tmp_path / options)
        return Trace(folder)

    return trace


@pytest.mark.parametrize("options", ["", "--delay 0.05 --loss 0.01"])
def test_the_tours_are_those_that_the_run_counted(traced, monkeypatch, options):
    monkeypatch.setattr(_tables, "STRIDES_PER_CHUNK", 1)
    trace = traced(f"--param tours=8000 {options}")
    made = tours(trace)
    assert len(list(iter_tours(trace))) > 2 and len(made) == trace.result["tours"]["valid"]
    assert (trace.problem.distances == DISTANCES).all() and (trace.problem.places == PLACES).all()
    assert (made.cities[made.length.argmin()] + 1).tolist() == trace.result["solution"]
    differs, curve = np.diff(made.length, prepend=0) != 0, trace.cost_curve()
    assert np.array_equal((curve.time_ps, curve.cost), (made.time_ps[differs], made.length[differs]))


def test_short_tours_turn_up_more_often(traced):
    made = tours(traced("--param tours=8000"))
    _, first, counts = np.unique(made.cities, axis=0, return_index=True, return_counts=True)
    assert len(counts) > 100 and np.corrcoef(made.length[first], np.log(counts))[0, 1] < -0.4


def test_a_part_of_a_run(workshop, traced):
    whole, late = tours(traced("--cycles 100")), traced("--cycles 100 --record-from 1")
    assert np.array_equal(tours(late).cities, whole.cities[1:])
    assert late.cost_curve().cost[0] == whole.length[0]
    assert f"least {whole.length.min()}," in workshop.run("trace summary", late.folder)
    for trace in (traced("--cycles 9 --record-nodes 0-3"), workshop.trace("solved at once")):
        with pytest.raises(NotRecordedError):
            tours(trace)


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("options, weights", [("--record events", COORDINATES), ("", MATRIX)],
                         ids=["coordinates", "matrix"])
def test_the_page_shows_the_best_tour_and_the_lengths(traced, tmp_path, options, weights):
    trace = traced(f"--param tours=50 {options}", weights)
    page, best = Page(trace.folder, tmp_path), trace.result["cost"]
    for phrase in (f"Best tour: length {best:,}", f"Its length is {best:,}", f"Lengths run from {best:,}"):
        assert phrase in page.text
    assert {"Tour length", "6"} <= page.labels


def test_the_page_of_a_run_with_no_valid_tour(traced, tmp_path):
    trace = traced("--cycles 9 --loss 1")
    assert len(tours(trace)) == 0 and "No valid tour in 9 cycles" in Page(trace.folder, tmp_path).text


def test_the_traffic_adds_up_and_a_proof_has_a_page(workshop, traced, tmp_path):
    workshop.run("generate sat --variables 20 --ratio 8 -o", formula := tmp_path / "no.cnf")
    workshop.run("solve --system sat-complete --json --record events", formula, "--trace", tmp_path / "proof")
    tsp = traced("--cycles 50 --record events --fabric tree --tile-size 8")
    for trace in (Trace(tmp_path / "proof"), tsp):
        assert tile_traffic(trace).sum() == trace.result["events"]["sent"]
    assert "Unsatisfiable" in Page(tmp_path / "proof", tmp_path).text
