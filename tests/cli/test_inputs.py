"""Files from every source, files that promise too much, and names that look like commands."""

import bz2
import csv
import gzip
import io
import json
import lzma
import re
import subprocess
from pathlib import Path

import pytest

from checks import violated_edges
from harness import errors_and_megabytes, model_part, output, refusal, result, rows, run, write

# A command with a place for a file, and that file's text.
READERS = {
    "graph": ("solve {} --colors 2", "p edge 3 2 / e 1 2 / e 2 3"),
    "labelled": ("solve {} --colors 2", "source,target / é,elm / elm,oak"),
    "metis": ("solve {} --colors 2 --format metis", "3 2 / 2 / 1 3 / 2"),
    "matrix": ("solve {}", "%%MatrixMarket matrix coordinate real symmetric / 3 3 1 / 2 1 0.5"),
    "tsplib": ("solve {}", "DIMENSION: 2 / EDGE_WEIGHT_TYPE: ATT / NODE_COORD_SECTION / 1 0 0 / 2 9 0 / EOF"),
    "network": ("run {}", "types.a.chip = 2 / nodes.é.type = 'a'"),
    "fabric": ("solve formula.cnf --tile-size 32 --fabric {}", "topology = 'mesh' / link.loss = 0.1"),
    "start": ("solve formula.cnf --tile-size 32 --init {}", "v 1 -2 3 -4 5 -6 0"),
    "addition": ("solve formula.cnf --tile-size 32 --add 1:{}", "p cnf 2 2 / 1 0 / -2 0"),
}


def saved_on_windows(path):
    return gzip.compress(Path(path).read_text(encoding="utf-8").replace("\n", "\r\n").encode("utf-16"))


@pytest.mark.parametrize("reader", READERS)
def test_a_path_with_accents_a_pipe_and_standard_input_on_two_ranks(reader):
    line, text = READERS[reader]
    line += " --cycles 3"
    clean = model_part(result(line.format(write("clean", text))))
    saved = Path("données 時計")
    saved.write_bytes(saved_on_windows("clean"))
    assert model_part(result(line.format(f"'{saved}'"))) == clean
    with subprocess.Popen(["cat", saved], stdout=subprocess.PIPE) as cat:
        pipe = cat.stdout.fileno()
        assert model_part(result(line.format(f"/dev/fd/{pipe}"), pass_fds=[pipe])) == clean
    with saved.open() as file:
        assert model_part(result(line.format("-"), ranks=2, input=None, stdin=file)) == clean


def test_a_study_on_standard_input_and_in_any_case():
    write("clean", "inputs = 'formula.cnf' / cycles = 3 / keep-going = true / vary.ticks = ['poisson']")
    write("typed", "INPUTS = 'formula.cnf' / Cycles = 3 / Keep_Going = True / vary.ticks = ['Poisson']")
    Path("saved").write_bytes(saved_on_windows("typed"))
    with open("saved") as file:
        assert output("sweep - -o piped", input=None, stdin=file) == output("sweep clean -o named")
    piped, named = (next(csv.DictReader(Path(folder, "results.csv").read_text().splitlines()))
                    for folder in ("piped", "named"))
    assert (piped["digest"], piped["error"]) == (named["digest"], "")


def test_lone_vertices_get_a_colour_and_a_self_loop_leaves_none():
    parsed = result("solve --colors 2 " + write("loners.col", "c two loners / p edge 4 1 / e 2 3"))
    assert violated_edges("loners.col", parsed["solution"], 2) == 0
    message = refusal("solve --colors 2 " + write("loop.col", "p edge 2 2 / e 1 2 / e 2 2"))
    assert re.match("loop.col:3: .*no colouring exists; --drop-self-loops", message)


def test_a_delivery_to_a_long_clause_takes_constant_work():
    """A pass over the clause for each would make this 10^11 steps, and the run would count as hung."""
    write("long.cnf", f"p cnf 10000 1 / {' '.join(map(str, range(1, 10001)))} 0")
    assert result("solve long.cnf --keep-going --cycles 1000 --fabric ideal")["events"]["delivered"] > 9e6


def refusal_and_megabytes(line):
    message, megabytes = errors_and_megabytes(line)
    assert message.startswith("oscillon: error: ")
    return message, megabytes


@pytest.mark.parametrize("options, text, cause", [
    ("", "p cnf 1 1000000000 / 1 0", "the file holds 1"),
    ("", "p cnf 5000000000 1 / 1 0", "the limit is"),
    ("--colors 3", "p edge 9 2000000000 / e 1 2", "the file lists 1"),
    ("--colors 3", "4000000000 / p edge 1 0", "cut short"),
    ("--colors 3", "20 / p edge 1000000000 0", "cut short"),
    ("--format metis", "1000000000 2000000000 / 2", "cut short"),
    ("--format mtx", "1000000000 1000000000 2000000000 / 2 1", "cut short"),
    ("", "DIMENSION: 4000000000", "the limit of 5000"),
    ("", "DIMENSION: 5000 / EDGE_WEIGHT_TYPE: EXPLICIT / EDGE_WEIGHT_FORMAT: LOWER_ROW / EDGE_WEIGHT_SECTION",
     "cut short"),
])
def test_a_header_that_promises_billions_takes_no_memory(options, text, cause):
    message, megabytes = refusal_and_megabytes(f"solve {write('huge', text)} {options}")
    assert cause in message and megabytes < 30


@pytest.mark.parametrize("line, codec, head, body, most_megabytes", [
    ("solve {}", lzma, "p cnf 1 1\nc", "0", 30),
    ("solve {} --colors 2", gzip, "ash elm # ", "x", 30),
    ("solve {}", bz2, "p cnf 1 1\n", " ", 30),
    ("solve {} --colors 2", gzip, "", "1000 2000\n", 200),
    ("run {} --cycles 1", gzip, "#", "#", 30),
    ("solve formula.cnf --init {}", gzip, '{"a": //', "/", 30),
])
def test_an_endless_archive_is_refused_in_bounded_memory(line, codec, head, body, most_megabytes):
    Path("endless").write_bytes(codec.compress(head.encode()) + codec.compress(body.encode() * 10**6) * 2000)
    message, megabytes = refusal_and_megabytes(line.format("endless"))
    assert "unpacks past the limit" in message and megabytes < most_megabytes


FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "  =1", "＝1", "a;=1;", "a; =1", 'a;"=1"', '",=1,"']


def assert_no_formula(text):
    """However a spreadsheet splits the lines."""
    for separator in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert [cell for cell in cells if re.match(" *[-=+@＝]", cell)] == []


def test_node_names_stay_text_in_every_table():
    nodes = (f"{json.dumps(name, ensure_ascii=False)}.type = 'a'" for name in FORMULAS)
    wires = (f"{json.dumps(name + '.1', ensure_ascii=False)} = 'z.1'" for name in FORMULAS)
    write("names.toml", " / ".join(["types.a = { next = [[1], [1]], emit = [[1], [0]] }", "[nodes]", *nodes,
                                    "z.type = 'a'", "[connections]", *wires]))
    output("run names.toml --cycles 3 --tile-size 1 --trace trace --record packets")
    for table in ("events", "values", "packets"):
        text = output(f"trace {table} trace")
        assert_no_formula(text)
        names = {row["node"].replace("'", "") for row in csv.DictReader(io.StringIO(text))}
        assert names - {"z"} == set(FORMULAS)


def test_file_names_stay_text_in_a_sweep():
    for name in [*FORMULAS, "a\t=1", "a\n=1"]:
        write(f"{name}.bad", "p cnf 1 1 / =1 0")
    write("\x1b[2J\x9b.toml", "arity = 2")
    write("study.toml", r'inputs = "*.bad" / cycles = 1 / vary.fabric = ["\u001b[2J\u009b.toml"]')
    assert r"\x1b[2J\x9b.toml" in output("sweep study.toml -o out")
    text = Path("out/results.csv").read_text(encoding="utf-8")
    assert_no_formula(text)
    assert len(list(csv.DictReader(io.StringIO(text)))) == len(FORMULAS) + 2


@pytest.mark.parametrize("line, text, shown", [
    ("solve '\x1b[2J\n\x9b'", "", r"\x1b[2J\x0a\x9b: cannot open"),
    ("solve bad", "p cnf 1 1 / \x1b[2J\x9b", r"'\x1b[2J\x9b'"),
    ("run bad --cycles 1", r'"\u001b[2J\u009b" = 1', r"'\x1b[2J\x9b'"),
    ("run bad --cycles 1", "'\x9b2J' = 1 / '\x9b2J' = 2", r"\x9b2J"),
])
def test_a_message_cannot_steer_the_terminal(line, text, shown):
    write("bad", text)
    message = run(line).stderr.removesuffix("\n")
    assert shown in message and message.isprintable()


@pytest.mark.parametrize("names", ["node_1,node_2", '"V1","V2"', "id1 id2"])
def test_an_edge_list_may_name_its_columns_as_it_likes(names):
    line = "solve - --colors 3"
    assert model_part(result(line, input=names + "\n0,1\n1,2")) == model_part(result(line, input="0 1\n1 2"))


@pytest.mark.parametrize("text, cause", [
    ('"1","2"\n"3","1', ":2: the last quote is not closed"),
    ("1 2 {}\n2 3 {'weig", ":2: the last brace is not closed"),
    ("3 3\n1 2\n2 3\n1 3\n", "vertices and edges; give --format edges"),
    ("3 3\n1 2\n", "--drop-self-loops"),
])
def test_an_edge_list_that_is_cut_or_unclear_is_refused(text, cause):
    assert cause in refusal("solve - --colors 3", input=text)


def test_a_name_that_is_not_utf_8_agrees_with_itself_on_resume():
    name = write("caf\udce9.txt", "1 -2")
    output(f"solve formula.cnf --init {name} --cycles 1 --checkpoint saved")
    assert result(f"resume saved --init {name} --cycles 2")["cycles"] == 2


def test_a_solver_may_leave_out_the_closing_0_if_it_gives_every_variable():
    write("three.cnf", "p cnf 3 1 / -1 0")
    write("z3", "s SATISFIABLE / v -1 2 3")
    assert result("solve three.cnf --init z3")["solution"] == [-1, 2, 3]
    assert "cut short" in refusal(f"solve three.cnf --init {write('cut', 's SATISFIABLE / v -1 2')}")


@pytest.mark.parametrize("problem", ["petersen.col --colors 2", "formula.cnf"])
def test_the_text_of_an_unsolved_run_is_said_to_hold_no_values(problem):
    Path("unsolved").write_text(output(f"solve {problem} --cycles 1"))
    assert "holds no values" in refusal(f"solve {problem} --init unsolved")


CITIES = ("DIMENSION: 4 / EDGE_WEIGHT_TYPE: {} / NODE_COORD_SECTION / "
          "1 0 0 / 2 0 {size} / 3 {size} {size} / 4 {size} 0")


@pytest.mark.parametrize("metric, warning", [("EUC_2D", "round to 0"), ("CEIL_2D", "round to 1")])
def test_cities_in_the_unit_square_get_a_warning(metric, warning):
    assert warning in run(f"solve {write('tiny', CITIES.format(metric, size=0.3))} --cycles 1").stderr
    assert run(f"solve {write('large', CITIES.format(metric, size=30))} --cycles 1").stderr == ""


def test_an_unknown_section_of_tsplib_is_skipped_with_a_warning():
    plain = CITIES.format("EUC_2D", size=30)
    write("plain", plain)
    write("clusters", plain + " / CLUSTER_MEMBERSHIP_SECTION / 1 1 / 2 1 / EOF")
    done = run("solve clusters --cycles 9 --json")
    assert ":8: 'CLUSTER_MEMBERSHIP_SECTION' is no section" in done.stderr
    assert model_part(json.loads(done.stdout)) == model_part(result("solve plain --cycles 9"))


def test_a_whole_number_may_have_an_exponent_and_keeps_every_digit():
    for typed, seed in (("1e18", 10**18), ("1.234567890123456789e19", 12345678901234567890), ("2500e-2", 25)):
        assert result(f"solve formula.cnf --cycles 1 --seed {typed}")["seed"] == seed
    for typed in ("1.5", "2e19", "9007199254740992.5", "-1e3", "nan"):
        assert "must be a whole number" in refusal(f"solve formula.cnf --seed {typed}")


def test_a_trace_is_read_from_within_a_cycle():
    output("solve formula.cnf --keep-going --cycles 3 --trace trace --record events")
    wanted = [row for row in rows("trace", "events") if 625_000 <= int(row[0]) < 1_250_000]
    assert rows("trace", "events", "--from 1.25 --to 2.5") == wanted != []
