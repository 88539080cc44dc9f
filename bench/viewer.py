#!/usr/bin/python3
"""How quickly `oscillon-view` shows a million nodes and 50 million events, and how much memory it takes.

It drives headless Chromium, and times each action until the last panel is painted; then `violations`.
The traces take 400 MB in the work folder, and the viewer's index as much again in TMPDIR.
"""

import argparse
import os
import random
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from browser import NoBrowser, chromium, serving, settle
from common import (ROOT, TARGET_HEADER, Bench, Failure, argument_parser, median_and_range, print_table,
                    run_script, target_row)

sys.path.insert(0, str(ROOT / "analysis"))
import oscillon  # noqa: E402

FIRST_VIEW, WHOLE_VIEW, MEMORY = "First view", "All events indexed", "Memory"
#: A panel is drawn if it shows anything; one that needs more of the index says how far that has got.
UNDRAWN = "main[aria-busy], [aria-busy=true]:has(> .content[hidden])"


def traced(bench: Bench, name: str, formula: Path, *options: object) -> Path:
    if not (folder := bench.work / (name + "-quick" * bench.quick)).exists():
        bench.oscillon("solve", formula, "--keep-going", "--placement", "quick", "--trace", folder, *options)
    return folder


def peak_megabytes(process: int) -> float:
    return int(Path(f"/proc/{process}/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def actions(page: Any, trace: oscillon.Trace, seed: int) -> Iterator[tuple[str, Callable[[], object]]]:
    def go(**view: object) -> None:
        page.execute_script("history.pushState(null, '', arguments[0]); dispatchEvent(new Event('popstate'))",
                            "#" + "&".join(f"{name}={value}" for name, value in view.items()))

    def click(selector: str) -> None:
        page.execute_script("document.querySelector(arguments[0]).click()", selector)

    cycles, chance = trace.end_cycle, random.Random(seed)
    for share in (0.7, 0.1, 0.03, 1e-3, 1e-6):
        begin = chance.uniform(0, 1 - share) * cycles
        yield "A zoom", partial(go, **{"from": begin, "to": begin + share * cycles})
    yield "A zoom", partial(click, "#whole")
    yield "A click on a node", partial(click, f".busiest tr:nth-child({chance.randint(1, 9)}) .node")
    yield "A click on a change", partial(click, ".history .chips button")
    yield "A zoom", partial(click, "#zoom-in")
    yield "A click on a node", partial(click, ".neighbours .node")
    yield "A click on a constraint", partial(click, ".worst .link")
    nodes = ",".join(map(str, chance.sample(range(trace.node_count), 64)))
    yield "64 new nodes in the raster", partial(go, nodes=nodes)
    yield "A move of the cursor", partial(go, nodes=nodes, at=chance.uniform(0, cycles))


def session(page: Any, trace: oscillon.Trace, seed: int) -> Iterator[tuple[str, float]]:
    """From the start of the program, whose caches are all cold but the operating system's."""
    command = [sys.executable, "-c", "from oscillon.view.command import main; exit(main())", trace.folder]
    start = time.perf_counter()
    with serving(command, {**os.environ, "PYTHONPATH": str(ROOT / "analysis")}) as (address, process):
        page.get(address)
        settle(page, UNDRAWN)
        yield FIRST_VIEW, time.perf_counter() - start
        settle(page)
        yield WHOLE_VIEW, time.perf_counter() - start
        events = f"{trace.result['events']['emitted']:,} events" if trace.result else ""
        if events not in page.find_element("css selector", ".busiest .note").text:
            raise Failure(f"the page does not count the {events} of {trace.folder}")
        for name, act in actions(page, trace, seed):
            start = time.perf_counter()
            act()
            settle(page)
            yield name, time.perf_counter() - start
            if problems := page.find_elements("css selector", ".problem"):
                raise Failure(f"{page.current_url}: {problems[0].text}")
        yield MEMORY, peak_megabytes(process)
        page.get("about:blank")


def viewer(bench: Bench, given: Path | None, rounds: int) -> None:
    variables, cycles = (1000, 10) if bench.quick else (250_000, 110)
    trace = oscillon.Trace(given or traced(bench, "viewer-events", bench.formula(variables, 3),
                                           "--cycles", cycles, "--record", "events"))
    if trace.result is None or trace.level == "values" or trace.names:
        raise Failure(f"{trace.folder} must hold the events of a finished run on a formula or a graph")
    figures = defaultdict(list)
    try:
        with chromium() as page:
            for seed in range(rounds):
                for name, number in session(page, trace, seed):
                    figures[name].append(number)
    except NoBrowser as error:
        raise Failure(str(error)) from error
    print(f"{trace.node_count:,} nodes and {trace.result['events']['emitted']:,} events, {rounds} rounds. "
          "The first view counts from the program's start until every panel shows something. All events were "
          f"indexed after {median_and_range(figures.pop(WHOLE_VIEW), ' s')}, and then the actions began.\n")
    print_table(TARGET_HEADER, [
        target_row(FIRST_VIEW, figures.pop(FIRST_VIEW), " s", 5, under=True),
        target_row("The server's peak memory", figures.pop(MEMORY), " MB", 1000, under=True),
        *(target_row(name, seconds, " s", 1, under=True) for name, seconds in figures.items())])


def violations(bench: Bench, rounds: int) -> None:
    variables, cycles = (500, 20) if bench.quick else (10_000, 1500)
    folder = traced(bench, "viewer-values", bench.formula(variables, 4.2), "--cycles", cycles)

    def seconds() -> float:
        start = time.perf_counter()
        oscillon.violations(oscillon.Trace(folder))
        return time.perf_counter() - start

    changes = sum(map(len, oscillon.Trace(folder).iter_value_changes()))
    print_table(TARGET_HEADER, [target_row(f"`violations` over {changes:,} value changes",
                                           (seconds() for _ in range(rounds)), " s", 5, under=True)])


def measure(bench: Bench, options: argparse.Namespace) -> None:
    rounds = 1 if bench.quick else 3
    try:
        viewer(bench, options.trace, rounds)
        violations(bench, rounds)
    except oscillon.TraceError as error:
        raise Failure(str(error)) from error


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    parser.add_argument("--trace", type=Path, metavar="DIR", help="view this trace of events, and make none")
    run_script(parser, measure)
