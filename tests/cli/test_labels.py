"""A graph's labels come back as text, and stand for its vertices in every option."""

import csv
import html
import io
import json
import subprocess
from pathlib import Path

import pytest

from harness import PROGRAM, model_part, output, refusal, result, write

LABELS = ["ash", "007", "=1+1", '<b>"x", y</b>', "Zoë"]


@pytest.fixture(autouse=True)
def ring(scratch):
    with open("ring.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("source", "target"), *zip(LABELS, LABELS[1:] + LABELS[:1])])


def test_they_are_in_each_form_of_the_result_also_from_stored_files():
    first = result("solve ring.csv --colors 2 --cycles 6")
    assert first["labels"] == LABELS
    output("compile ring.csv --colors 2 -o ring.h5")
    output("solve ring.h5 --cycles 2 --checkpoint saved")
    assert model_part(result("resume saved --cycles 6", ranks=2)) == model_part(first)
    text = output("solve ring.csv --colors 3")
    assert f"\nc labels {' '.join(json.dumps(label, ensure_ascii=False) for label in LABELS)}\n" in text
    Path("answer").write_text(text, encoding="utf-8")
    assert result("solve ring.csv --colors 3 --init answer --seed 5")["cycles"] == 0


def test_they_are_text_in_a_trace_and_its_report():
    output("solve ring.csv --colors 2 --cycles 20 --trace trace --record events")
    rows = csv.DictReader(io.StringIO(output("trace events trace")))
    assert {row["node"] for row in rows} == {"'=1+1", *LABELS} - {"=1+1"}
    assert {line.split(",")[1] for line in output("trace events trace --nodes 007").split()[1:]} == {"007"}
    subprocess.run([PROGRAM.parent / "oscillon-report", "trace", "-o", "page.html"], check=True)
    page = Path("page.html").read_text(encoding="utf-8")
    assert LABELS[3] not in page and "Zoë" in page and html.escape("<b>") in page


def test_they_choose_the_nodes_to_record():
    output("solve ring.csv --colors 2 --cycles 5 --trace trace --record events --record-nodes Zoë,007")
    assert result("trace summary trace")["record_nodes"] == "1,4"


def test_fixed_values_and_added_edges_go_by_them():
    write("fixed", 'label,colour / Zoë,3 / "<b>""x"", y</b>",2 / 007 1')
    write("added", "Zoë,007 / ash,=1+1")
    colour = dict(zip(LABELS, result("solve ring.csv --colors 3 --fixed fixed --add 1:added")["solution"]))
    assert [colour[label] for label in LABELS] == [2, 1, 3, 2, 3]


@pytest.mark.parametrize("option, text, cause", [
    ("--fixed ", "7 1", ":1: the problem has no vertex '7'"),
    ("--fixed ", "colour,vertex", ":1: expected a vertex's label"),
    ("--add 1:", "asj oka / ash 007", ":1: the problem has no vertex 'asj'"),
    ("--add 1:", "ash 007 / ash elm", ":2: the problem has no vertex 'elm'")])
def test_an_unknown_label_is_refused(option, text, cause):
    assert cause in refusal(f"solve ring.csv --colors 3 {option}{write('file', text)}")


def test_numbers_under_relabel_are_labels_there_too():
    write("ids", "30 20 / 20 10")
    write("fixed", "10 1 / 20 2")
    write("added", "p edge 3 0")
    write("more", "10 30")
    solved = result("solve ids --relabel --colors 3 --fixed fixed --add 1:added --add 2:more")
    assert solved["solution"] == [3, 2, 1]
