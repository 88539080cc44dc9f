"""The TSP network, and TSPLIB files."""

import csv
import gzip
import itertools
import os
import random
from pathlib import Path

import pytest

from harness import model_part, on_layout, output, refusal, result, run, write

TSPLIB = Path(os.environ.get("OSCILLON_DATA", "")).resolve() / "tsplib"
needs_data = pytest.mark.skipif(not os.environ.get("OSCILLON_DATA"),
                                reason="set OSCILLON_DATA to the folder of public instances")

CITIES = range(7)
WEIGHTS = dict(zip(itertools.combinations(CITIES, 2), random.Random(1).sample(range(100, 999), 21)))
TRIANGLES = {"UPPER": int.__lt__, "LOWER": int.__gt__, "UPPER_DIAG": int.__le__, "LOWER_DIAG": int.__ge__}
PLAIN = ("NAME : three / TYPE : TSP / DIMENSION : 3 / EDGE_WEIGHT_TYPE : EUC_2D / NODE_COORD_SECTION / "
         "1 0 0 / 2 30 0 / 3 0 40 / EOF")
MATRIX = ("TYPE : TSP / DIMENSION : 3 / EDGE_WEIGHT_TYPE : EXPLICIT / EDGE_WEIGHT_FORMAT : FULL_MATRIX / "
          "EDGE_WEIGHT_SECTION / 0 30 40 / 30 0 50 / 40 50 0 / EOF")


def weight(a, b):
    return WEIGHTS.get((min(a, b), max(a, b)), 0)


def matrix_file(form="FULL_MATRIX"):
    triangle, _, order = form.rpartition("_")
    cells = [(b, a) if order == "COL" else (a, b) for a in CITIES for b in CITIES]
    listed = [weight(*cell) for cell in cells if triangle == "FULL" or TRIANGLES[triangle](*cell)]
    return write("seven.tsp", "TYPE: TSP / DIMENSION: 7 / EDGE_WEIGHT_TYPE: EXPLICIT / "
                 f"EDGE_WEIGHT_FORMAT: {form} / EDGE_WEIGHT_SECTION / {' '.join(map(str, listed))} / EOF")


def coordinate_file(kind, lines):
    return write("points.tsp", f"TYPE : TSP (mine) / DIMENSION : {lines.count('/') + 1} / "
                 f"EDGE_WEIGHT_TYPE : {kind} / NODE_COORD_SECTION / {lines}")


def length_of(tour):
    assert tour[0] == 1 and sorted(tour) == [city + 1 for city in CITIES]
    return sum(weight(a - 1, b - 1) for a, b in zip(tour, tour[1:] + tour[:1]))


@pytest.mark.parametrize("kind, lines, length", [
    ("GEO", "1 0 0 / 2 0 0.55 / 3 0.30 0", 276), ("GEO", "1 0 0 / 2 0 -0.55 / 3 -0.30 0", 276),
    ("ATT", "1 0 0 / 2 10 0 / 3 10 10", 13), ("EUC_2D", "1   0   0 / 2  3 0 / 3 0    4", 12),
    ("EUC_2D", "2 +1.5e0 −2 / 1 0 0", 6), ("CEIL_2D", "1 0 0 / 2 1 1", 4),
    ("EUC_3D", "1 0 0 0 / 2 2 3 6", 14),
    ("MAN_2D", "1 0 0 / 2 1.3 -2.3", 8), ("MAN_3D", "1 0 0 0 / 2 1 2 3", 12),
    ("MAX_2D", "1 0 0 / 2 1 -2.6", 6),
    ("MAX_3D", "1 0 0 0 / 2 1 2 7", 14), ("XRAY1", "1 1 0 0 / 2 358 1 2", 600),
    ("XRAY2", "1 0 0 0 / 2 5 0 0 / 3 0 9 0", 1600), ("XRAY2", "1 0 0 0 / 2 0 0 2.3", 400),
    ("EUC_2D", "1 5 5", 0), ("EUC_2D", "1 5 5 / 2 5 5 / 3 5 5", 0),
    ("EUC_2D", "1 0 0 / 2 3 0 / 3 3 0 / 4 0 4", 12), ("EUC_2D", "1 0 0 / 2 1 0 / 3 2e9 0", 4_000_000_000)])
def test_weight_types_and_odd_maps(kind, lines, length):
    parsed = result(f"solve {coordinate_file(kind, lines)} --param tours=20")
    assert (parsed["status"], parsed["cost"]) == ("solved", length)
    assert parsed["tours"] == {"valid": 20, "spoilt": 0}
    assert sorted(parsed["solution"]) == list(range(1, lines.count("/") + 2))


@pytest.mark.parametrize("form", [f"{half}_{order}" for half in TRIANGLES for order in ("ROW", "COL")])
def test_every_matrix_format_gives_the_same_run(form):
    full, other = (model_part(result(f"solve {matrix_file(name)} --param tours=50"))
                   for name in ("FULL_MATRIX", form))
    assert other == full and full["cost"] == length_of(full["solution"])


def test_it_finds_the_optimum_and_prints_a_tour_file():
    optimum = min(length_of([1, *rest]) for rest in itertools.permutations(range(2, 8)))
    text = output(f"solve {matrix_file()} --param tours=3000")
    head, _, body = text.partition("TOUR_SECTION\n")
    assert {"TYPE : TOUR", "DIMENSION : 7", f"COMMENT : length {optimum}"} < set(head.splitlines())
    assert all(line.split(" : ")[0] in ("NAME", "COMMENT", "TYPE", "DIMENSION") for line in head.splitlines())
    *tour, close, end = body.split()
    assert (length_of(list(map(int, tour))), close, end) == (optimum, "-1", "EOF")
    for start in (text, output("solve seven.tsp --param tours=3000 --json"), " ".join(tour[3:] + tour[:3])):
        kept = result(f"solve seven.tsp --init {write('best', start)} --param tours=2 --seed 2")
        assert (kept["cost"], kept["solution"]) == (optimum, list(map(int, tour)))


@pytest.mark.parametrize("start, cause", [("1 2 3", "holds 3 cities"), ("1 2 2", "city 2 comes twice"),
                                          ("0 1 2", "city 0 is out of range"), (PLAIN, "no TOUR_SECTION")])
def test_a_wrong_start_tour_is_refused(start, cause):
    assert cause in refusal(f"solve {matrix_file()} --cycles 0 --init {write('start', start)}")


def test_spoilt_tours_are_counted_and_never_printed():
    late = result(f"solve {matrix_file()} --param tours=300 --delay 0.05")
    assert sum(late["tours"].values()) == 300 and min(late["tours"].values()) > 20
    assert late["cost"] == length_of(late["solution"])
    lost = result("solve seven.tsp --param tours=5 --loss 1")
    assert (lost["status"], lost["solution"], lost["cost"]) == ("unknown", [], None)
    assert lost["tours"] == {"valid": 0, "spoilt": 5}
    assert "TOUR_SECTION" not in output("solve seven.tsp --param tours=5 --loss 1")


@pytest.mark.parametrize("options", ["", "--delay 0.05 --loss 0.01", "--ticks poisson", "--spread 0",
                                     "--fabric tree --tile-size 8"])
def test_one_result_on_both_engines_and_across_a_resume(options):
    line = f"solve {matrix_file()} --param tours=60 {options}"
    whole = model_part(result(f"{line} --trace whole --record events"))
    assert whole["nodes"] == 37 and sum(whole["tours"].values()) == 60
    assert model_part(on_layout(line, "reference")) == whole
    result(f"{line} --cycles 31 --checkpoint saved --trace parts --record events")
    result("resume saved --cycles 62 --engine reference")
    assert model_part(result("resume saved --cycles 1e6")) == whole
    output("trace diff whole parts")


def test_compiled_and_on_two_ranks():
    layout = "--fabric tree --tile-size 8"
    whole = model_part(result(f"solve {matrix_file()} {layout} --cycles 100"))
    output(f"compile seven.tsp {layout} -o seven.h5")
    assert model_part(on_layout("solve seven.h5 --cycles 100", "2x1")) == whole


def test_limits_and_engines():
    assert run(f"solve {matrix_file()} --time-limit 0").stderr == ""
    assert "--engine realtime" in refusal("solve seven.tsp --engine realtime")
    assert "a TSPLIB problem" in refusal("solve seven.tsp --system sat")


@pytest.mark.parametrize("text", [PLAIN, MATRIX], ids=["coordinates", "matrix"])
def test_files_as_people_save_them(text):
    text = text.replace(" / ", "\n")
    forms = [text.encode("utf-16"), text.replace("\n", " \r\n\r\n").encode("utf-8-sig"),
             text.lower().encode(),
             gzip.compress(text.encode()), text.replace(" : ", ":").replace(" ", "\t").encode(),
             f"COMMENT : Städte: 3\n{text}".replace("_SECTION", "_SECTION :").encode("latin-1")]
    for form in forms:
        Path("saved").write_bytes(form)
        assert result("solve saved --param tours=1")["cost"] == 120


@pytest.mark.parametrize("text", [PLAIN, MATRIX], ids=["coordinates", "matrix"])
def test_a_cut_file_is_refused(text):
    text = text.replace(" / ", "\n")
    for size in range(len(text) - 16, text.index("EOF")):
        Path("cut.tsp").write_text(text[:size])
        assert refusal("solve cut.tsp --cycles 1").startswith("cut.tsp:")


@pytest.mark.parametrize("text, old, new, cause", [
    (PLAIN, ": TSP", ": ATSP", "2: this is an asymmetric TSP"), (PLAIN, ": TSP", ": CVRP", "2: expected TSP"),
    (MATRIX, "40 50 0", "41 50 0", "8: the matrix is asymmetric: from city 3 to 1 is 41, and back is 40"),
    (PLAIN, ": 3", ": 85900", "3: 85900 cities pass the limit of 5000"),
    (PLAIN, ": 3", ": 0", "3: DIMENSION"),
    (PLAIN, ": 3", ": 4", "9: expected city 4 of the 4"), (PLAIN, ": 3", ": 2", "8: expected a keyword"),
    (PLAIN, "EUC_2D", "SPECIAL", "4: expected one of EUC_2D"),
    (PLAIN, "3 0 40", "2 0 40", "8: city 2 is listed"),
    (PLAIN, "1 0 0", "0 0 0", "6: city 0 is out of range"), (PLAIN, "30 0", "30,5 0", "7: city 2 has more"),
    (PLAIN, "30 0", "nan 0", "7: expected a coordinate"), (PLAIN, "30 0", "1e300 0", " the distance between"),
    (PLAIN, "EOF", "FIXED_EDGES_SECTION / 1 2 / -1", "9: the TSP network cannot keep"),
    (PLAIN, "EOF", f"EOF / {PLAIN}", "10: more data follows EOF"),
    (MATRIX, "0 30 40", "0 -30 40", "6: the distance -30"),
    (MATRIX, "0 30 40", "0 3.5 40", "6: expected a dist"),
    (MATRIX, "FULL_MATRIX", "UPPER_ROW", "7: expected a keyword"),
    (MATRIX, "FULL_MATRIX", "FUNCTION", "5: an EDGE_WEIGHT_FORMAT")])
def test_bad_files_are_refused_with_line_and_cause(text, old, new, cause):
    write("bad.tsp", text.replace(old, new))
    assert refusal("solve bad.tsp --cycles 1").startswith(f"bad.tsp:{cause}")


@needs_data
def test_the_public_instances_and_their_optimal_tours():
    tours = 0
    for row in csv.DictReader((TSPLIB / "status.csv").read_text().splitlines()):
        path = TSPLIB / row["file"]
        parsed = result(f"solve '{path}' --param tours=1")
        assert sorted(parsed["solution"]) == list(range(1, int(row["dimension"]) + 1)), path
        assert parsed["cost"] >= int(row["optimum"]), path
        if (tour := path.with_suffix(".opt.tour")).exists():
            assert result(f"solve '{path}' --init '{tour}' --cycles 0")["cost"] == int(row["optimum"]), path
            tours += 1
    assert tours == len(list(TSPLIB.glob("*.opt.tour"))) > 0
