"""The virtual engine equals the reference on every layout of ranks and threads."""

from pathlib import Path

import pytest

from harness import model_part, on_layout, output

LAYOUTS = ["1x1", "1x2", "2x1", "2x2", "3x1"]
SAT = "solve formula.cnf --tile-size 32"
INPUTS = {"sat": SAT, "coloring": "solve graph.col --colors 4 --tile-size 16",
          "run": "run latch.toml --tile-size 1"}
CONDITIONS = ["", "--delay 0.3", "--loss 0.1", "--ticks poisson",
              "--delay 1.5 --loss 0.1 --ticks poisson --fabric-param link.loss=0.02"]


def compare(line, layouts):
    """Returns the reference's result and the last layout's."""
    reference = on_layout(line, "reference")
    for layout in layouts:
        virtual = on_layout(line, layout)
        assert model_part(virtual) == model_part(reference), layout
    return reference, virtual


@pytest.mark.parametrize("condition", CONDITIONS)
@pytest.mark.parametrize("system", INPUTS)
def test_systems(system, condition):
    output("generate graph --vertices 200 --degree 8 -o graph.col")
    reference, on_three = compare(f"{INPUTS[system]} --cycles 20 {condition}", LAYOUTS)
    assert reference["flips"] > 0 and on_three["cross_rank_events"] > 0


@pytest.mark.parametrize("options", [
    "--param restart=40", "--param restart=40 --delay 0.3 --ticks poisson",
    "--fabric boards.toml --fabric-param link.loss=0.1"])
def test_restarts_and_link_loss(options):
    reference, _ = compare(f"{SAT} --cycles 20 {options}", LAYOUTS)
    assert reference["digest"] != on_layout(f"{SAT} --cycles 20", "reference")["digest"]


@pytest.mark.parametrize("options", ["--spread 0", "--loss 1", "--delay 1000", "--cycle-ns 0.01",
                                     "--placement random", "--fabric ideal"])
def test_extreme_options(options):
    reference, _ = compare(f"{SAT} --cycles 20 {options}", ["1x1", "2x2"])
    assert reference["cycles"] == 20


def test_the_solving_instant():
    output("generate sat --variables 300 --ratio 3 -o easy.cnf")
    reference, _ = compare("solve easy.cnf --tile-size 64", LAYOUTS)
    assert reference["status"] == "solved" and reference["cycles"] % 1 != 0


@pytest.mark.parametrize("options", [
    "--fabric boards.toml", "--fabric boards.toml --system sat-quiet",
    "--fabric mesh --fabric-param link.rate_mhz=2000"])
def test_sixteen_ranks_give_the_same_result_and_trace(options):
    output("generate sat --variables 200 --ratio 3 -o easy.cnf")
    output(f"compile easy.cnf --tile-size 12 --placement random {options} -o easy.h5")
    line = "solve easy.h5 --cycles 4 --trace"
    reference, shared = on_layout(f"{line} one", "reference"), on_layout(f"{line} many", "16x1")
    assert model_part(shared) == model_part(reference)
    assert len(list(Path("many").glob("values-*.h5"))) == 16
    assert output("trace values many") == output("trace values one")
    assert sum(shared["seconds"][key] for key in ("compute", "exchange", "judge", "wait")) > 0


def test_the_reference_engine_under_a_launcher():
    line = f"{SAT} --cycles 5 --engine reference"
    parsed = on_layout(line, "2x1")
    assert len(parsed["peak_memory_bytes"]) == 2
    assert model_part(parsed) == model_part(on_layout(line, "1x1"))
