"""Reading a sweep, and its page."""

import json
import math
import subprocess

import numpy as np
import pytest
from conftest import PROGRAM
from hypothesis import given, strategies as st
from test_report import Page

from oscillon import TraceError, read_sweep
from oscillon.report import drawing
from oscillon.report.command import main
from oscillon.report.sweep_maps import map_keys, sweep_map
from oscillon.report.sweep_measures import Measure, measures_of, quartiles

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

BAD_NAME = "<script>$\\x{$.cnf"


def swept(folder, study):
    (folder / "good.cnf").write_text("p cnf 3 3\n1 2 0\n-1 3 0\n-2 -3 0\n")
    (folder / "never.cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")
    (folder / BAD_NAME).write_text("p cnf 1 1\nx 0\n")
    (folder / "study.toml").write_text(study)
    subprocess.run([PROGRAM, "sweep", "study.toml", "-o", "out"], cwd=folder, check=True, capture_output=True)
    return folder / "out"


def rewrite_rows(folder, change):
    entries = [json.loads(line) for line in (folder / "runs.jsonl").read_text().splitlines()]
    (folder / "runs.jsonl").write_text(
        "".join(json.dumps({**entry, "row": change(entry["row"])}) + "\n" for entry in entries))


@given(st.lists(st.floats(0, 1e6), min_size=1), st.integers(0, 9))
def test_quartiles_are_numpys_unless_they_lean_on_an_unsolved_run(solved, unsolved):
    low, high = (np.quantile(solved + [limit] * unsolved, [0.25, 0.5, 0.75]) for limit in (1e7, 1e8))
    expected = np.where(low == high, low, math.inf).tolist()
    assert list(quartiles([math.nan] + [math.inf] * unsolved + solved)) == pytest.approx(expected)


def test_unsolved_and_failed_runs_are_shown_as_such(tmp_path):
    folder = swept(tmp_path, 'inputs = "*.cnf"\ncycles = 50\n[vary]\nloss = [0, 0.1]')
    sweep = read_sweep(folder)
    assert (sweep.planned, sweep.varied, sweep.fixed) == (6, {"loss": [0, 0.1]}, {"cycles": ["50"]})
    assert sweep.cycles_to_solution == [math.inf] * 2 + [row["cycles"] for row in sweep.rows[2:4]] + [
        math.inf] * 2
    rewrite_rows(folder, lambda row: {key: row[key] for key in row if not key.startswith("fabric.")})
    page = Page(folder, tmp_path)
    assert "unsolved" in page.labels and page.plots == 3
    assert "2 of 6 runs solved" in page.text and f"{BAD_NAME}:2:" in page.text
    assert "Latency" not in page.text and "Energy" not in page.text


def test_energy_to_solution_is_never_that_at_the_limit(tmp_path):
    folder = swept(tmp_path, 'inputs = ["good.cnf", "never.cnf"]\ncycles = 50')
    # As the release wrote them.
    rewrite_rows(folder, lambda row: {key: row[key] for key in row if not key.startswith("energy.")} | {
        "fabric.energy_joules": 1e-9, "fabric.mean_latency_cycles": 0.5})
    values = {measure.title: measure.values for measure in measures_of(read_sweep(folder))}
    assert values["Energy to solution"] == [1e-9, math.inf] and values["Latency"] == [0.5, 0.5]
    assert values["Energy a cycle"][1] == 1e-9 / 50
    assert "Energy to solution against input" in Page(folder, tmp_path).text


def test_a_figure_that_runs_lack_is_not_drawn(tmp_path):
    folder = swept(tmp_path, 'inputs = "*.cnf"\ncycles = 50\ntile-size = 1\nlink.energy_pj = 1\n'
                   'link.loss = 1\n[vary]\nsystem = ["sat", "probsat"]')
    values = {measure.title: measure.values for measure in measures_of(read_sweep(folder))}
    # The bad file, the good one, and the one with no solution.
    assert values["Energy to solution"][::4] == [math.inf] * 2
    assert all(map(math.isnan, values["Energy to solution"][1::2]))
    assert values["Time to solution"][1::4] == [math.inf] * 2 and "Latency" not in values


def test_a_study_of_fabrics_is_drawn_on_logarithmic_axes(tmp_path):
    folder = swept(tmp_path, 'inputs = "good.cnf"\nseeds = 2\ncycles = 50\ntile-size = 2\n'
                   'keep-going = true\n[vary]\nlink.latency_ns = [5, 500]\nlink.energy_pj = [1, 1000]')
    page = Page(folder, tmp_path)
    assert {"Latency (cycles)", "0.1", "1", "100 pJ", "1 nJ"} <= page.labels
    assert "Latency by link.latency_ns and link.energy_pj" in page.text
    assert [label for label in page.labels if "$" in label] == []


def test_two_options_are_drawn_as_a_map_with_the_figures_of_the_fabric(tmp_path, monkeypatch):
    folder = swept(tmp_path, 'inputs = "good.cnf"\nseeds = 2\ncycles = 20\ntile-size = 1\nlink-interval = 2\n'
                   'link.energy_pj = 1\nfabric.energy.tick_pj = 2\n[vary]\nlink.rate_mhz = [0.001, 2, 5000]\n'
                   'link.buffer = [1, 8]')
    sweep = read_sweep(folder)
    measures = {measure.title: measure for measure in measures_of(sweep)}
    for title, key, factor in (("Stall", "fabric.max_stall", 100), ("Peak load", "fabric.peak_link_load", 1)):
        assert measures[title].values == [factor * row[key] for row in sweep.rows]
    for title, key in (("Energy to solution", "energy.total"), ("Links' energy to solution", "energy.links")):
        assert measures[title].values == [row[key] if row["status"] == "solved" else math.inf
                                          for row in sweep.rows]

    monkeypatch.setattr(drawing, "as_svg", lambda axes: axes)
    axes = sweep_map(sweep, measures["Lost to queues"], *map_keys(sweep)).svg
    expected = [[np.median([100 * row["fabric.lost_to_queues"] / row["events.sent"] for row in sweep.rows
                            if (row["link.rate_mhz"], row["link.buffer"]) == (rate, buffer)])
                 for rate in (0.001, 2, 5000)] for buffer in (1, 8)]
    assert np.allclose(axes.images[0].get_array(), expected) and expected[0][0] > expected[1][2] == 0
    unsolved = Measure("Time", "", "", [math.inf if row["link.buffer"] == 8 else 3 for row in sweep.rows])
    texts = sweep_map(sweep, unsolved, *map_keys(sweep)).svg.texts
    assert [text.get_text() for text in texts] == ["3"] * 3 + ["unsolved"] * 3


@pytest.mark.parametrize("done", [0, 3])
def test_a_partly_finished_sweep_is_drawn(tmp_path, done):
    folder = swept(tmp_path, 'inputs = "good.cnf"\ncycles = 50\n[vary]\nloss = [0, 0.1]\n'
                   'keep_going = [false, true]')
    lines = (folder / "runs.jsonl").read_text().splitlines(keepends=True)
    (folder / "runs.jsonl").write_text("".join(lines[:done]) + lines[done][:20])
    page = Page(folder, tmp_path)
    assert f"Only {done} of 4 runs are done" in page.text
    assert ("keep_going = true" in page.labels) == bool(done)


def test_refusals(tmp_path, capsys):
    folder = swept(tmp_path, 'inputs = "good.cnf"\ncycles = 50')
    assert main([str(folder), "-o", str(tmp_path / "page.html"), "--from", "3"]) == 1
    assert "are for traces" in capsys.readouterr().err
    for name, cause in (("runs.jsonl", "line 1 is damaged"), ("study.json", "it is damaged")):
        (folder / name).write_text("[]\n")
        with pytest.raises(TraceError, match=cause):
            read_sweep(folder)
    with pytest.raises(TraceError, match="not a sweep"):
        read_sweep(tmp_path)
