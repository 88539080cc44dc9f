"""What the benchmark scripts share: running the programs, paired rounds and Markdown tables."""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "scripts"))
import local_mpirun  # noqa: E402

CORES = sorted(os.sched_getaffinity(0))
Key = TypeVar("Key")
Outcome = TypeVar("Outcome")
# A JSON result. `wall` is added: the seconds of the whole process.
Result = dict[str, Any]


class Failure(Exception):
    """A program failed or gave a wrong answer. A slow one is only reported."""


@dataclass(frozen=True)
class Bench:
    build: Path
    work: Path
    quick: bool

    def launcher(self, ranks: int, **parameters: str) -> list[str]:
        """`parameters` are further ones of Open MPI's."""
        has_cores = ranks <= len(CORES)
        words = local_mpirun.launcher(str(self.work), is_timed=True, bind=has_cores, more=parameters)
        return [*words, "-n", str(ranks)]

    def command(self, *words: object, ranks: int = 1, pin: bool = False) -> list[str]:
        """One rank runs without MPI, and with `pin` on one core."""
        prefix = self.launcher(ranks) if ranks > 1 else one_core() if pin else []
        return [*prefix, str(self.build / "oscillon"), *map(str, words)]

    def oscillon(self, *words: object, ranks: int = 1, pin: bool = False) -> Result:
        return result_of(self.command(*words, "--json", ranks=ranks, pin=pin))

    def peer(self, name: str, *words: object) -> Result:
        """Runs a program of this folder on one core."""
        return result_of([*one_core(), self.build / "bench" / name, *words])

    def formula(self, variables: int, ratio: float, *options: str, seed: int = 1) -> Path:
        return self.generated("sat", "--variables", variables, "--ratio", ratio, *options, "--seed", seed)

    def graph(self, vertices: int, degree: float, *options: str, seed: int = 1) -> Path:
        return self.generated("graph", "--vertices", vertices, "--degree", degree, *options, "--seed", seed)

    def generated(self, *words: object) -> Path:
        return self.made(name_of(words) + (".cnf" if words[0] == "sat" else ".col"), "generate", *words)

    def compiled(self, source: Path, *options: object) -> Path:
        return self.made(name_of([source.stem, *options]) + ".h5", "compile", source, *options)

    def made(self, name: str, *words: object) -> Path:
        path = self.work / name
        if not path.exists():
            output_of(self.command(*words, "-o", path))
        return path


def name_of(words: Iterable[object]) -> str:
    return "-".join(str(word).lstrip("-").replace("/", "_") for word in words)


def one_core() -> list[str]:
    return ["taskset", "--cpu-list", str(CORES[-1])]


def output_of(command: Sequence[object]) -> str:
    words = list(map(str, command))
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        raise Failure(f"{shlex.join(words)} ended with status {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def result_of(command: Sequence[object]) -> Result:
    start = time.perf_counter()
    output = output_of(command)
    wall = time.perf_counter() - start
    return {**json.loads(output), "wall": wall}


def interleave(rounds: int, runs: Mapping[Key, Callable[[], Outcome]]) -> list[dict[Key, Outcome]]:
    """Does every run once in each round. A host's speed drifts, so compare only within a round."""
    return [{name: run() for name, run in runs.items()} for _ in range(rounds)]


def figure(number: float) -> str:
    """Three significant digits, or the whole number."""
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"


def median_and_range(numbers: Iterable[float], unit: str = "") -> str:
    ordered = sorted(numbers)
    middle = figure(statistics.median(ordered)) + unit
    return middle if len(ordered) == 1 else f"{middle} ({figure(ordered[0])} to {figure(ordered[-1])})"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(table(header, rows), flush=True)


TARGET_HEADER = ("Figure", "Median (range)", "Floor", "Aim", "Verdict")


def target_row(name: str, numbers: Iterable[float], unit: str, floor: float, aim: float | None = None,
               under: bool = False) -> list[str]:
    """A row for TARGET_HEADER. The median must reach the floor, or with `under` stay below it."""
    measured = list(numbers)
    median = statistics.median(measured)

    def meets(bound: float) -> bool:
        return median < bound if under else median >= bound

    verdict = "aim met" if aim is not None and meets(aim) else "floor met" if meets(floor) else "**missed**"
    return [name, median_and_range(measured, unit), "under " * under + figure(floor) + unit,
            "" if aim is None else figure(aim) + unit, verdict]


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    facts = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    # A virtual machine's name for its processor may not tell the generation.
    kind = ", ".join(f"{key} {facts[key]}" for key in ("cpu family", "model", "stepping") if key in facts)
    return f"{facts.get('model name', os.uname().machine)} ({kind}), {len(CORES)} cores"


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="DIR", help="the build folder")
    parser.add_argument("--work", type=Path, metavar="DIR", help="keep the instances here, to use them again")
    parser.add_argument("--quick", action="store_true", help="try the script at small sizes")
    return parser


def add_data_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", type=Path, default=os.environ.get("OSCILLON_DATA") or None, metavar="DIR",
                        help="the public data folder, if not OSCILLON_DATA")


def add_only_option(parser: argparse.ArgumentParser, sections: Iterable[str]) -> None:
    names = list(sections)
    parser.add_argument("--only", nargs="+", choices=names, default=names, metavar="SECTION",
                        help="run just these of: " + ", ".join(names))


def run_sections(description: str | None,
                 sections: Mapping[str, Callable[[Bench, Path | None], None]]) -> None:
    """The whole of a script whose sections take only the data folder."""
    def measure(bench: Bench, options: argparse.Namespace) -> None:
        for name in options.only:
            sections[name](bench, options.data)

    parser = argument_parser(description)
    add_data_option(parser)
    add_only_option(parser, sections)
    run_script(parser, measure)


def run_script(parser: argparse.ArgumentParser, measure: Callable[[Bench, argparse.Namespace], None]) -> None:
    """Reads the command line, provides the work folder and turns a failure into one message."""
    options = parser.parse_args()
    try:
        with tempfile.TemporaryDirectory(prefix="oscillon-bench-") as temporary:
            bench = Bench(options.build.resolve(), (options.work or Path(temporary)).resolve(), options.quick)
            bench.work.mkdir(parents=True, exist_ok=True)
            version = output_of(bench.command("--version")).strip()
            note = " Quick mode: the sizes are reduced, so the verdicts mean nothing." * bench.quick
            print(f"{version} on {processor()}.{note}\n", flush=True)
            measure(bench, options)
    except (Failure, OSError) as error:
        sys.exit(f"{parser.prog}: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
