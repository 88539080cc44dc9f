"""Traces of the systems that have nodes of their own."""

import subprocess
from pathlib import Path

import pytest

import oscillon
from conftest import PROGRAM
from oscillon.report.command import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("line", [
    "formula.cnf --system sat-chip", "formula.cnf --system sat-relaxation --param restart=4",
    "petersen.col --system coloring-chip --colors 5", "petersen.col --system sat-spiking --colors 3"])
def test_traffic_adds_up_and_an_encoded_graph_is_drawn(tmp_path, line):
    options = "--tile-size 16 --cycles 10 --keep-going --record events --json --trace".split()
    subprocess.run([PROGRAM, "solve", *line.split(), *options, tmp_path / "trace"], cwd=EXAMPLES, check=True)
    trace = oscillon.Trace(tmp_path / "trace")
    assert oscillon.tile_traffic(trace).sum() == trace.result["events"]["sent"]
    if "spiking" in line:
        assert main([str(trace.folder), "-o", str(tmp_path / "page.html")]) == 0
        assert "violated edge" in (tmp_path / "page.html").read_text(encoding="utf-8")
