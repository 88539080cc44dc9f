#!/usr/bin/python3
"""What more ranks gain, over the first ten cycles from compiled files, with one thread a rank.

The sections graph, formula, mesh and growth run the real engine and MPI transport on a cluster that SimGrid
simulates: computing is timed on this host, and links have 1 GB/s and 1 us. They need `scripts/setup cluster`,
and build bench/cluster/ themselves. The others run on real ranks and threads.
"""

import argparse
import filecmp
import statistics
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure  # type: ignore[import]

from common import (TARGET_HEADER, Bench, Failure, Result, add_only_option, argument_parser, figure,
                    interleave, median_and_range, output_of, print_table, result_of, run_script, target_row)
from fabrics import rate_limited
from scale import RATIO, formula_of, run_for, variables_of

CYCLES = 10
DEGREE, COLORS = 6, 16
ACTIVITIES = ("compute", "exchange", "judge", "wait")
# The results of one round, by the number of ranks.
Round = dict[int, Result]


@dataclass
class Study:
    bench: Bench
    rounds: int
    # Each round's speed-up, by curve and number of ranks.
    curves: dict[str, dict[int, list[float]]] = field(default_factory=dict)
    alone: dict[Path, Result] = field(default_factory=dict)

    def one_rank(self, network: Path) -> Result:
        if network not in self.alone:
            self.alone[network] = run_for(self.bench, network, CYCLES)
        return self.alone[network]

    def checked(self, network: Path, result: Result) -> Result:
        digest = self.one_rank(network)["digest"]
        if result["digest"] != digest:
            raise Failure(f"{network.name} gives the digest {result['digest']} on {result['ranks']} ranks of "
                          f"{result['threads']} threads, but {digest} on one")
        return result

    def real(self, network: Path, ranks: int = 1, threads: int = 1) -> Result:
        return self.checked(network, run_for(self.bench, network, CYCLES, ranks, threads))

    def simulated(self, networks: dict[int, Path]) -> list[Round]:
        """Runs each network on its number of ranks."""
        def run(ranks: int) -> Result:
            program = self.bench.build / "bench/simulated_cluster"
            command = [program, ranks, networks[ranks], "--cycles", CYCLES, "--keep-going"]
            return self.checked(networks[ranks], result_of(command))

        return interleave(self.rounds, {ranks: partial(run, ranks) for ranks in networks})


def build_simulator(build: Path) -> None:
    """Also the real program, so that the two are of the same code."""
    if "OSCILLON_SIMGRID:BOOL=ON" not in (build / "CMakeCache.txt").read_text():
        # A failure in CMake would leave the option on, and the folder unable to build.
        if subprocess.run(["pkg-config", "--exists", "simgrid"]).returncode != 0:
            raise Failure("SimGrid is not installed; run `scripts/setup cluster`")
        output_of(["cmake", "-DOSCILLON_SIMGRID=ON", build])
    output_of(["cmake", "--build", build, "--target", "oscillon", "simulated_cluster"])


def compiled_graph(bench: Bench, *options: str, vertices: int | None = None) -> Path:
    source = bench.graph(vertices or (10_000 if bench.quick else 1_000_000), DEGREE, "--geometric")
    return bench.compiled(source, "--colors", COLORS, *options)


def compiled_formula(bench: Bench) -> Path:
    return bench.compiled(formula_of(bench))


def seconds(result: Result) -> float:
    return float(result["seconds"]["run"])


def time_ratios(rounds: list[Round], ranks: int, against: int) -> list[float]:
    return [seconds(runs[ranks]) / seconds(runs[against]) for runs in rounds]


def share(results: Iterable[Result], activity: str) -> str:
    times = [result["seconds"] for result in results]
    shares = (time[activity] / sum(time[name] for name in ACTIVITIES) for time in times)
    return f"{statistics.median(shares):.0%}"


def print_simulated(rounds: list[Round], heading: str, ratios: dict[int, list[float]]) -> None:
    rows = []
    for ranks in ratios:
        results = [runs[ranks] for runs in rounds]
        rows.append([ranks, figure(results[0]["nodes"]),
                     median_and_range(1e3 * seconds(result) / CYCLES for result in results),
                     median_and_range(ratios[ranks], "x"), *(share(results, name) for name in ACTIVITIES),
                     figure(statistics.median(result["wall"] for result in results))])
    print_table(["Simulated ranks", "Nodes", "A cycle, ms", heading, *map(str.capitalize, ACTIVITIES),
                 "To simulate, s"], rows)


def curve(study: Study, name: str, network: Path, floor: float, aim: float) -> None:
    counts = [1, 2, 4] if study.bench.quick else [1, 2, 4, 8, 16, 32, 64]
    rounds = study.simulated(dict.fromkeys(counts, network))
    speedups = study.curves[name] = {ranks: time_ratios(rounds, 1, ranks) for ranks in counts}
    falls = [f"from {fewer} to {more} ranks" for fewer, more in zip(counts, counts[1:])
             if statistics.median(time_ratios(rounds, more, fewer)) > 1]
    verdict = "**falls** " + " and ".join(falls) if falls else "never falls"
    alone = study.one_rank(network)
    print(f"{name} has {alone['tiles']:,} tiles, with {alone['cut']:.1%} cut. A cycle takes one real rank "
          f"{figure(1e3 * seconds(alone) / CYCLES)} ms. The curve {verdict}.\n")
    print_simulated(rounds, "Speed-up", speedups)
    print_table(TARGET_HEADER, [target_row(f"{name} on {counts[-1]} simulated ranks, against one",
                                           speedups[counts[-1]], "x", floor, aim)])


def graph(study: Study) -> None:
    curve(study, "The graph", compiled_graph(study.bench), 25, 55)


def formula(study: Study) -> None:
    curve(study, "The formula", compiled_formula(study.bench), 12, 32)


def mesh(study: Study) -> None:
    bench = study.bench
    options = rate_limited(bench, compiled_graph(bench, "--fabric", "mesh"), CYCLES, "mesh")
    network = compiled_graph(bench, *options)
    fabric = study.one_rank(network)["fabric"]
    print(f"With `{' '.join(options)}`, the busiest link is {fabric['max_utilization']:.0%} busy, and "
          f"{fabric['dropped']:,} packets are dropped.\n")
    curve(study, "The graph on a mesh", network, 12, 40)


def growth(study: Study) -> None:
    each, counts = (4000, [2, 4]) if study.bench.quick else (16_000, [16, 64, 256])
    rounds = study.simulated({ranks: compiled_graph(study.bench, vertices=each * ranks) for ranks in counts})
    fewest, most = counts[0], counts[-1]
    ratios = {ranks: time_ratios(rounds, ranks, fewest) for ranks in counts}
    print_simulated(rounds, f"Against {fewest} ranks", ratios)
    name = f"A cycle of the graph at {each:,} nodes a rank, on {most} simulated ranks against {fewest}"
    print_table(TARGET_HEADER, [target_row(name, ratios[most], "x", 1.7, 1.1, under=True)])


def messages_in(profile: Path) -> int:
    """Open MPI writes a line for each peer: E for the program's messages, and I for those in collectives."""
    rows = [line.split("\t") for line in profile.read_text().splitlines()]
    return sum(int(row[4].removesuffix(" msgs sent")) for row in rows if row[0] in ("E", "I"))


def monitored(bench: Bench, network: Path, ranks: int, cycles: int) -> tuple[Result, list[int]]:
    """The result, and how many messages each rank sent."""
    with tempfile.TemporaryDirectory(dir=bench.work) as folder:
        launcher = bench.launcher(ranks, pml="ob1,monitoring", pml_monitoring_enable="2",
                                  pml_monitoring_enable_output="3", pml_monitoring_filename=f"{folder}/sent")
        result = result_of([*launcher, *bench.command("solve", network, "--cycles", cycles, "--keep-going",
                                                      "--threads", 1, "--json")])
        return result, [messages_in(Path(folder, f"sent.{rank}.prof")) for rank in range(ranks)]


def messages(study: Study) -> None:
    bench = study.bench
    ranks = 4 if bench.quick else 32
    figures, targets = [], []
    for name, network, floor, aim in (("The graph", compiled_graph(bench), 500, 150),
                                      ("The formula", compiled_formula(bench), 800, 400)):
        _, without_cycles = monitored(bench, network, ranks, 0)
        result, with_cycles = monitored(bench, network, ranks, CYCLES)
        peaks = study.checked(network, result)["peak_memory_bytes"]
        sent = [(total - fixed) / CYCLES for total, fixed in zip(with_cycles, without_cycles)]
        mean, median_peak = statistics.mean(sent), statistics.median(peaks)
        figures.append([name, *map(figure, (mean, max(sent), peaks[0] / 1e6, median_peak / 1e6))])
        targets += [
            target_row(f"{name}: messages a rank and cycle", [mean], "", floor, aim, under=True),
            target_row(f"{name}: peak memory of rank 0 against the median rank", [peaks[0] / median_peak],
                       "x", 1.3, 1.05, under=True)]
    print(f"One run on {ranks} real ranks. Messages include those inside collectives, and not those of a run "
          "of no cycles.\n")
    print_table(["Problem", "Messages a rank and cycle", "From the busiest rank", "Peak of rank 0, MB",
                 "Of the median rank"], figures)
    print_table(TARGET_HEADER, targets)


def parallel(study: Study) -> None:
    run = partial(study.real, compiled_formula(study.bench))
    rounds = interleave(study.rounds, {"two real ranks": partial(run, ranks=2), "one": run,
                                       "two threads": partial(run, threads=2)})
    one = median_and_range((1e3 * seconds(runs["one"]) / CYCLES for runs in rounds), " ms")
    print(f"A cycle takes one thread {one}.\n")
    print_table(TARGET_HEADER, [
        target_row(f"The formula on {name}, against one",
                   (seconds(runs["one"]) / seconds(runs[name]) for runs in rounds), "x", 1.75, 1.95)
        for name in ("two real ranks", "two threads")])


def compiling(study: Study) -> None:
    bench = study.bench
    source = bench.formula(10 * variables_of(bench), RATIO)

    def one_round() -> dict[int, Result]:
        with tempfile.TemporaryDirectory(dir=bench.work) as folder:
            files = {threads: Path(folder, f"{threads}.h5") for threads in (1, 2)}
            runs = {threads: bench.oscillon("compile", source, "--threads", threads, "-o", file,
                                            pin=threads == 1) for threads, file in files.items()}
            if not filecmp.cmp(files[1], files[2], shallow=False):
                raise Failure(f"one thread and two compile {source.name} to different files")
            return runs

    rounds = [one_round() for _ in range(study.rounds)]
    print(f"One thread takes {median_and_range((runs[1]['wall'] for runs in rounds), ' s')} for the whole "
          "process, and two write the same file.\n")
    print_table(TARGET_HEADER, [
        target_row(f"`compile` of {rounds[0][1]['nodes']:,} nodes, two threads against one",
                   (runs[1]["wall"] / runs[2]["wall"] for runs in rounds), "x", 1.4, 1.8)])


def draw(curves: dict[str, dict[int, list[float]]], file: Path) -> None:
    page = Figure(figsize=(6.4, 4.4), layout="constrained")
    axes = page.subplots()
    counts = list(next(iter(curves.values())))
    axes.plot(counts, counts, ":", color="#98a2b0", label="Ideal")
    for name, speedups in curves.items():
        points = speedups.values()
        line, = axes.plot(counts, [statistics.median(point) for point in points], "o-", label=name)
        axes.vlines(counts, [min(point) for point in points], [max(point) for point in points],
                    color=line.get_color())
    axes.set(xscale="log", yscale="log", xlabel="Simulated ranks", ylabel="Speed-up over one rank",
             title="Simulated by SimGrid, with links of 1 GB/s and 1 µs")
    axes.set_xticks(counts, map(str, counts))
    axes.set_yticks(counts, map(str, counts))
    axes.minorticks_off()
    axes.legend(frameon=False)
    page.savefig(file, dpi=100, metadata={"Software": None})


SECTIONS = {section.__name__: section
            for section in (graph, formula, mesh, growth, messages, parallel, compiling)}
CURVES = {"graph", "formula", "mesh"}
SIMULATED = CURVES | {"growth"}


def measure(bench: Bench, options: argparse.Namespace) -> None:
    if options.rounds is not None and options.rounds < 1:
        raise Failure("--rounds must be at least 1")
    if options.plot and CURVES.isdisjoint(options.only):
        raise Failure("--plot needs a section with a curve: " + ", ".join(sorted(CURVES)))
    study = Study(bench, options.rounds or (1 if bench.quick else 3))
    if not SIMULATED.isdisjoint(options.only):
        build_simulator(bench.build)
    print(f"The graph is geometric, of mean degree {DEGREE}, with {COLORS} colours. The formula is random "
          f"3-SAT at ratio {RATIO}. Runs have {CYCLES} cycles, and must give one real rank's digest. Times "
          f"are compared within a round, of which there are {study.rounds}.\n")
    for name in options.only:
        print(f"### {name.capitalize()}{', simulated' * (name in SIMULATED)}\n", flush=True)
        SECTIONS[name](study)
        if options.plot and name in CURVES:
            draw(study.curves, options.plot)


if __name__ == "__main__":
    parser = argument_parser(__doc__)
    add_only_option(parser, SECTIONS)
    parser.add_argument("--rounds", type=int, metavar="N", help="how often to time each run, if not 3")
    parser.add_argument("--plot", type=Path, metavar="FILE.png", help="draw the simulated curves")
    run_script(parser, measure)
