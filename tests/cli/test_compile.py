"""Compiled networks, and the refusal of what cannot fit in memory."""

import gzip
import re
from pathlib import Path

import pytest

from harness import model_part, on_layout, output, refusal, result, run, write

LAYOUT = "--tile-size 32 --placement quick --fabric boards.toml --fabric-param arity=2"


@pytest.mark.parametrize("source", ["formula.cnf", "graph.col --colors 4"])
def test_it_gives_the_sources_result_on_any_ranks(source):
    output("generate graph --vertices 200 --degree 8 -o graph.col")
    compiled = result(f"compile {source} {LAYOUT} -o net.h5")
    model = "--seed 9 --cycles 20 --delay 0.2 --ticks poisson"
    expected = model_part(result(f"solve {source} {LAYOUT} {model}"))
    assert all(compiled[key] == expected[key] for key in ("nodes", "tiles", "cut"))
    for layout in ("reference", "1x1", "1x2", "2x1", "3x1"):
        assert model_part(on_layout(f"solve net.h5 {model}", layout)) == expected
    assert model_part(result(f"solve net.h5 {LAYOUT} {model}")) == expected


def test_the_file_is_the_same_from_a_pipe_under_a_launcher():
    text = output("compile formula.cnf --tile-size 100 -o one.h5")
    assert re.fullmatch(r"nodes 500, tiles 5, cut [\d.]+%\n", text)
    source = Path("formula.cnf").read_text()
    assert output("compile - --tile-size 100 -o two.h5", ranks=2, input=source) == text
    assert Path("one.h5").read_bytes() == Path("two.h5").read_bytes()


@pytest.mark.parametrize("source", ["big.cnf", "big.col --colors 4 --fabric mesh --tile-size 300"])
def test_the_file_is_the_same_on_any_threads(source):
    output("generate sat --variables 17000 --ratio 3 -o big.cnf")
    output("generate graph --vertices 30000 --degree 6 --geometric -o big.col")
    output(f"compile {source} --threads 1 -o one.h5")
    for number, threads in enumerate(["--threads 2", "--threads 8", ""]):
        output(f"compile {source} {threads} -o {number}.h5")
        assert Path(f"{number}.h5").read_bytes() == Path("one.h5").read_bytes()


@pytest.mark.parametrize("option", ["--colors 4", "--system sat", "--tile-size 5", "--placement linear",
                                    "--fabric ideal", "--fabric-param arity=2", "--tiles 3"])
def test_a_contradicting_option_is_refused(option):
    output("compile petersen.col --colors 3 --tile-size 4 -o net.h5")
    assert re.match(r"net.h5: --[a-z-]+ contradicts", refusal(f"solve net.h5 {option}"))


def test_the_wrong_use_of_a_compiled_file():
    output("compile formula.cnf -o net.h5")
    Path("net.h5.gz").write_bytes(gzip.compress(Path("net.h5").read_bytes()))
    assert "compiled already" in refusal("compile net.h5 -o again.h5")
    assert "oscillon solve" in refusal("run net.h5 --cycles 1")
    assert "must be unpacked" in refusal("solve net.h5.gz")


def test_a_cut_short_file_is_refused_by_name():
    output("compile formula.cnf --tile-size 32 -o net.h5")
    whole = Path("net.h5").read_bytes()
    for size in (4, 8, 100, len(whole) // 2, len(whole) - 1):
        Path("cut.h5").write_bytes(whole[:size])
        assert refusal("solve cut.h5").startswith("cut.h5")
    assert refusal("solve cut.h5", ranks=3).startswith("cut.h5")


def test_a_changed_byte_is_refused_or_does_not_matter():
    output("compile formula.cnf --tile-size 32 -o net.h5")
    whole = Path("net.h5").read_bytes()
    expected = result("solve net.h5 --cycles 2")["digest"]
    refused = 0
    for position in range(0, len(whole), len(whole) // 40):
        Path("bad.h5").write_bytes(whole[:position] + bytes([whole[position] ^ 16]) + whole[position + 1:])
        done = run("solve bad.h5 --cycles 2")
        if done.returncode == 0:
            assert expected in done.stdout
        else:
            assert done.returncode == 1 and re.fullmatch("oscillon: error: bad.h5.*\n", done.stderr)
            refused += 1
    assert refused > 20


def test_damage_that_only_the_last_rank_reads_ends_them_all():
    h5py = pytest.importorskip("h5py")
    output("generate sat --variables 6000 --ratio 3 -o big.cnf")
    output("compile big.cnf --placement linear -o net.h5")
    with h5py.File("net.h5") as file:
        dataset = file["inlets/port"].id
        last = dataset.get_chunk_info(dataset.get_num_chunks() - 1)
    with open("net.h5", "r+b") as file:
        file.seek(last.byte_offset + last.size // 2)
        file.write(b"damage")
    assert re.match("net.h5: .*damaged", refusal("solve net.h5", ranks=3))


def limit(megabytes):
    prefix = ["prlimit", f"--as={int(megabytes * 1e6)}"]
    if run("--version", prefix=prefix).returncode != 0:
        pytest.skip("a sanitizer's build cannot start with its address space limited")
    return prefix


@pytest.mark.parametrize("line, ranks", [("solve", None), ("solve", 2), ("compile -o net.h5", None)])
def test_a_network_too_large_is_refused_with_the_estimate(line, ranks):
    message = refusal(f"{line} {write('huge.cnf', 'p cnf 1000000000 0')}", ranks, prefix=limit(8000))
    assert re.match(r"huge.cnf: .*1000000000 nodes needs an estimated [\d.]+ GB.* is available", message)


def test_empty_tiles_count_in_the_estimate():
    assert "more tiles than nodes" in refusal("solve formula.cnf --tiles 6e7", prefix=limit(2000))


@pytest.mark.parametrize("system", ["sat-chip", "sat-quiet", "sat-complete", "probsat", "gsat"])
def test_each_system_makes_its_estimate_before_it_takes_the_memory(system):
    write("huge.cnf", "p cnf 1000000000 1 / 1 -1000000000 0")
    assert "needs an estimated" in refusal(f"solve huge.cnf --system {system}", prefix=limit(2000))


@pytest.mark.parametrize("layout, options", [
    ("--placement quick", "--threads 1"),
    ("--placement quick", "--threads 8"),
    ("--placement quick", "--threads 1 --delay 1"),
    ("--placement quick --fabric-param link.latency_ns=200", "--threads 1"),
    ("--fabric ideal", "")])
def test_the_estimate_is_near_the_memory_that_a_run_takes(layout, options):
    def available(message):
        return int(re.search(r"but (\d+) MB is available", message)[1])

    output("generate sat --variables 60000 --ratio 3 -o large.cnf")
    output(f"compile large.cnf {layout} -o large.h5")
    line = f"solve large.h5 --cycles 3 --quiet {options}"
    idle = result(f"solve {write('empty.cnf', 'p cnf 0 0')}")["peak_memory_bytes"][0]
    taken = (result(line)["peak_memory_bytes"][0] - idle) / 1e6
    mapped = 500 - available(refusal(f"solve {write('huge.cnf', 'p cnf 3000000 0')}", prefix=limit(500)))
    estimate = re.search(r"estimated (\d+) MB", refusal(line, prefix=limit(mapped + 0.7 * taken)))
    assert int(estimate[1]) < 1.5 * taken
