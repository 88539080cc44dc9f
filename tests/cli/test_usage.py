"""Help, and the one message for a bad file or option."""

import re
from pathlib import Path

import pytest

from harness import ROOT, contents, output, refusal, run, write

COMMANDS = ["", "solve", "run", "resume", "compile", "placement", "generate",
            "generate sat", "generate graph", "trace", "trace summary", "trace events", "trace values",
            "trace diff", "systems", "replay", "fabric", "fabric show", "fabric load"]


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_and_the_manual_has_its_options(name):
    text = output(name + " --help")
    assert f"Example:\n  oscillon {name}" in text
    documented = set(re.findall("--[a-z-]+", (ROOT / "docs/commands.md").read_text()))
    assert set(re.findall("--[a-z-]+", text)) <= documented


def test_rank_0_alone_prints():
    assert re.fullmatch(r"oscillon \d+\.\d+\.\d+\n", output("--version", ranks=2))
    systems = output("systems", ranks=2)
    assert systems == output("systems")
    assert all(word in systems for word in ("sat:", "coloring:", "skip=3", "restart=0"))


@pytest.mark.parametrize("options, cause", [
    ("--seed -1", "--seed -1: must be a whole number"),
    ("--seed 1 --seed 2", "--seed: is given twice"),
    ("--seed ''", "--seed: needs a value"),
    ("--seed", "--seed"),
    ("--sed 3", "no option --sed"),
    ("other.cnf", "'other.cnf' is one too many"),
    ("--cycles 1.5", "--cycles 1.5"),
    ("--cycles 2000000000000000000", "--cycles: the limit is"),
    ("--spread 1", "must be under 1"),
    ("--spread 1.5", "--spread 1.5"),
    ("--spread nan", "--spread nan"),
    ("--ticks often", "periodic|poisson"),
    ("--cycle-ns 0", "--cycle-ns 0"),
    ("--delay inf", "--delay inf"),
    ("--loss 0,1", "--loss 0,1"),
    ("--fabric ring", "ring"),
    ("--fabric latch.toml", "latch.toml:"),
    ("--fabric-param link.latency_ns=0", "latency_ns"),
    ("--fabric-param colour=1", "colour"),
    ("--tile-size 0", "--tile-size 0"),
    ("--placement best", "--placement best"),
    ("--param skip", "NAME=VALUE"),
    ("--param skip=1.5", "whole number"),
    ("--param skp=1", "it has skip, restart"),
    ("--system walk", "no such system"),
    ("--system coloring", "takes a graph"),
    ("--colors 3", "--colors is for graphs"),
    ("--init missing", "missing: cannot open"),
    ("--init petersen.col", "petersen.col:"),
    ("--engine fast", "--engine fast"),
    ("--threads 0", "--threads 0"),
    ("--time-limit -1", "--time-limit -1"),
    ("--record events", "need --trace"),
    ("--trace t --record all", "--record all"),
    ("--trace t --record-nodes 500", "no node 500"),
    ("--trace t --record-from 5 --record-to 5", "--record-to must come after"),
    ("--checkpoint-every 5", "needs --checkpoint"),
    ("--checkpoint c --checkpoint-every 0", "--checkpoint-every 0"),
    ("--trace same --checkpoint ./same/", "a folder of their own"),
])
def test_a_bad_option_is_refused_and_leaves_nothing(options, cause):
    before = set(Path().iterdir())
    assert cause in refusal(f"solve formula.cnf {options}")
    assert set(Path().iterdir()) == before


@pytest.mark.parametrize("line, cause", [
    ("", "a command is missing"),
    ("slove formula.cnf", "no command 'slove'"),
    ("trace show t", "no command 'show'; see `oscillon trace --help`"),
    ("solve", "FILE is required"),
    ("solve .", "Is a directory"),
    ("solve 'two\nlines'", r"two\x0alines: cannot open"),
    ("solve petersen.col", "--colors"),
    ("solve latch.toml", "oscillon run"),
    ("run latch.toml", "--cycles is required"),
    ("run latch.toml --cycles 1 --init formula.cnf", "--init is for formulas and graphs"),
    ("resume missing", "missing: cannot open the checkpoint folder"),
    ("resume formula.cnf", "is not a folder"),
    ("resume .", "holds no checkpoint"),
    ("trace summary .", "not a trace folder"),
    ("generate sat --variables 2 --ratio 1 -o -", "--k must be"),
    ("generate graph --vertices 3 --degree 9 -o -", "--degree must be"),
    ("generate sat --variables 9 --ratio 1 -o formula.cnf", "already exists"),
    ("compile formula.cnf -o petersen.col", "already exists"),
    ("compile formula.cnf -o -", "standard output"),
])
def test_bad_usage_changes_nothing(line, cause):
    before = contents(".")
    assert cause in refusal(line)
    assert contents(".") == before


@pytest.mark.parametrize("line, text, start", [
    ("solve bad", "p cnf 2 2 / 1 2 0 / 1 x 0", "bad:3: "),
    ("solve bad", "p cnf 2 1 / 1 3 0", "bad:2: "),
    ("solve bad", "p cnf 2 2 / 1 2 0", "bad:"),
    ("solve bad", "", "bad"),
    ("solve bad --colors 2", "p edge 2 2 / e 1 2 / e 2 2", "bad:3: .*--drop-self-loops"),
    ("compile bad -o new.h5", "p cnf 2 1 / 1 3 0", "bad:2: "),
    ("run bad --cycles 1", '[types.a] / next = [[2]] / emit = [[1]] / [nodes] / n.type = "a"', "bad:2: "),
    ("solve formula.cnf --fabric bad", "[link] / loss = 2", "bad:2: "),
    ("solve formula.cnf --init bad --engine reference", "v 1 101 0", "bad:1: "),
    ("solve formula.cnf --loss 2", "", "--loss 2: "),
    ("solve missing", "", "missing: cannot open"),
    ("trace events bad", "", "bad: "),
])
def test_one_rank_and_three_give_the_same_message(line, text, start):
    write("bad", text)
    message = refusal(line)
    assert re.match(start, message) and refusal(line, ranks=3) == message


@pytest.mark.parametrize("line", ["solve formula.cnf", "generate sat --variables 9 --ratio 1 -o -",
                                  "systems"])
def test_a_failed_write_to_standard_output(line):
    with open("/dev/full", "w") as full:
        done = run(line, stdout=full)
    assert done.returncode == 1 and re.fullmatch("oscillon: error: standard output: .*space.*\n", done.stderr)
