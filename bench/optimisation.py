#!/usr/bin/python3
"""The `ising` network on Max-Cut, QUBO and independent sets, beside its targets and the `anneal` baseline.

Only the sections `speed` and `race` are timed; the others print the same on every machine. Every answer is
checked here. The data folder holds maxcut/, qubo/ and mis/.
"""

import math
from collections.abc import Sequence
from pathlib import Path
from statistics import mean, median

from answers import check_objectives
from common import (TARGET_HEADER, Bench, Failure, Result, figure, interleave, median_and_range, print_table,
                    run_sections, target_row)
from deliveries import deliveries
from optimisation_instances import GSET, INDEPENDENT_SETS, QUBOS, Instance, located

DELIVERIES = deliveries(0.1, 0.25, 0.5, 1, 4)


def seeds_of(bench: Bench, count: int = 5) -> range:
    return range(1, 2 if bench.quick else count + 1)


def solve_seeds(bench: Bench, file: Path, instance: Instance, *options: object, cycles: int = 10_000,
                seeds: int = 5) -> list[Result]:
    results = [bench.oscillon("solve", file, *instance.options, "--cycles", 20 if bench.quick else cycles,
                              "--seed", seed, "--threads", 1, *options) for seed in seeds_of(bench, seeds)]
    check_objectives(file, instance.form, results)
    return results


def objectives(results: Sequence[Result]) -> list[float]:
    return [result["objective"] for result in results]


def compare(bench: Bench, data: Path | None, instances: Sequence[Instance]) -> list[list[float]]:
    """Prints both systems' objectives, and gives the network's."""
    rows, reached = [], []
    for instance in instances:
        file = located(bench, data, instance)
        ours, theirs = (objectives(solve_seeds(bench, file, instance, "--system", system))
                        for system in ("ising", "anneal"))
        reached.append(ours)
        rows.append([instance.name, f"{instance.best:,}", median_and_range(ours), median_and_range(theirs)])
    print_table(["Instance", "Published", "`ising`", "`anneal`"], rows)
    return reached


def gset(bench: Bench, data: Path | None) -> None:
    reached = compare(bench, data, list(GSET.values()))
    shares = [100 * median(cuts) / instance.best for cuts, instance in zip(reached, GSET.values())]
    print_table(["Median cut against the best known", "Measured", "Floor", "Verdict"],
                [[name, f"{share:.2f}%", f"{floor}%", "floor met" if share >= floor else "**missed**"]
                 for name, share, floor in (("Least", min(shares), 98.8), ("Mean", mean(shares), 99.6))])


def qubo(bench: Bench, data: Path | None) -> None:
    reached = compare(bench, data, QUBOS)
    hits = [[value == instance.best for value in values] for values, instance in zip(reached, QUBOS)]
    print_table(TARGET_HEADER, [
        target_row("Files with the stated value in some seed", [sum(map(any, hits))], "", len(hits)),
        target_row("In every seed", [sum(map(all, hits))], "", 0, len(hits))])


def independent_sets(bench: Bench, data: Path | None) -> None:
    reached = compare(bench, data, INDEPENDENT_SETS)
    pairs = [(median(sizes), graph) for sizes, graph in zip(reached, INDEPENDENT_SETS)]
    print_table(TARGET_HEADER, [
        target_row("Graphs at the published size", [sum(size >= graph.best for size, graph in pairs)], "",
                   len(pairs)),
        target_row("At the largest size known to us", [sum(size >= graph.aim for size, graph in pairs)], "",
                   0, len(pairs))])


def speed(bench: Bench, data: Path | None) -> None:
    file, cycles = located(bench, data, GSET["G55"]), 100 if bench.quick else 10_000

    def updates_a_second(system: str) -> float:
        result = bench.oscillon("solve", file, "--system", system, "--cycles", cycles, pin=True)
        # Frequencies average one tick a cycle.
        return float(len(result["solution"]) * cycles / result["seconds"]["run"])

    rounds = interleave(len(seeds_of(bench, 9)), {"ising": lambda: updates_a_second("ising"),
                                                  "anneal": lambda: updates_a_second("anneal")})
    print_table(["G55 on one core", "Million spin updates a second"],
                [[f"`{system}`", median_and_range(each[system] / 1e6 for each in rounds)]
                 for system in rounds[0]])
    ratios = [each["ising"] / each["anneal"] for each in rounds]
    print_table(TARGET_HEADER, [target_row("`ising` against `anneal`", ratios, "x", 0.25, 1)])


def large_glass(bench: Bench) -> tuple[Path, list[str], int]:
    """Its source, the words that solve it on a network, and the cycles."""
    side = 60 if bench.quick else 1000
    file = bench.made(f"glass-{side}.txt", "generate", "spin-glass", "--side", side)
    cycles = 50 if bench.quick else 1000
    return file, ["solve", str(bench.compiled(file)), "--cycles", str(cycles)], cycles


def glass(bench: Bench, _: Path | None) -> None:
    file, on_network, cycles = large_glass(bench)
    ours = [bench.oscillon(*on_network, "--seed", seed, "--threads", 1) for seed in seeds_of(bench)]
    theirs = [bench.oscillon("solve", file, "--system", "anneal", "--cycles", cycles, "--seed", seed)
              for seed in seeds_of(bench)]
    check_objectives(file, "gset", ours + theirs)
    if bench.oscillon(*on_network, ranks=2)["digest"] != ours[0]["digest"]:
        raise Failure("the spin glass has another digest on two ranks")
    print(f"A spin glass of {ours[0]['nodes']:,} spins in {cycles:,} cycles. One rank and two give the digest"
          f" {ours[0]['digest']}.\n")
    cuts = objectives(ours), objectives(theirs)
    print_table(["`ising`", "`anneal`"], [list(map(median_and_range, cuts))])
    shortfall = 100 * (1 - median(cuts[0]) / median(cuts[1]))
    print_table(TARGET_HEADER, [target_row("Short of `anneal`'s cut", [shortfall], "%", 0.5, 0, under=True)])


def race(bench: Bench, _: Path | None) -> None:
    """`anneal` gets as many sweeps as fit the time that the network took on two ranks."""
    file, on_network, cycles = large_glass(bench)
    sequential = ["solve", str(file), "--system", "anneal", "--cycles"]
    ours, trial = bench.oscillon(*on_network, ranks=2), bench.oscillon(*sequential, cycles, pin=True)
    sweeps = math.ceil(cycles * ours["seconds"]["run"] / trial["seconds"]["run"])
    theirs = bench.oscillon(*sequential, sweeps, pin=True)
    check_objectives(file, "gset", [ours, theirs])
    print_table(["The spin glass in equal time", "Cycles", "Seconds", "Cut"],
                [[name, figure(each["cycles"]), figure(each["seconds"]["run"]), figure(each["objective"])]
                 for name, each in (("`ising` on two ranks", ours), ("`anneal`", theirs))])


def latency_and_loss(bench: Bench, data: Path | None) -> None:
    dense_set = next(graph for graph in INDEPENDENT_SETS if graph.name == "nb_500_0.1_0")
    instances = [GSET["G11"], GSET["G14"], GSET["G1"], dense_set, GSET["G22"]]
    rows = []
    for name, options in {"Instant delivery": ["--fabric", "ideal"], **DELIVERIES}.items():
        runs = [solve_seeds(bench, located(bench, data, instance), instance, *options, cycles=2000)
                for instance in instances]
        emitted = median(result["events"]["emitted"] for result in runs[-1])
        rows.append([name, *(figure(median(objectives(results))) for results in runs), figure(emitted)])
    print("Median objectives in 2,000 cycles. Latencies are in cycles, on every edge.\n")
    print_table(["Delivery", *(instance.name for instance in instances), "Events emitted on G22"], rows)


def on_loihi(bench: Bench, data: Path | None) -> None:
    """The nodes' energies are a neuron's update and a synapse's event in SANA-FE's model of Loihi."""
    instance = GSET["G22"]
    target = 1 if bench.quick else math.ceil(0.99 * instance.best)
    machine = ("--fabric loihi --tile-size 256 --fabric-param energy.tick_pj=72.8"
               " --fabric-param energy.delivery_pj=35.5").split()
    rows = []
    for cycle_ns in (5000, 500):
        results = solve_seeds(bench, located(bench, data, instance), instance, *machine,
                              "--cycle-ns", cycle_ns, "--target", target, "--param", "anneal=100", seeds=15)
        if any(result["status"] != "solved" for result in results):
            raise Failure(f"{instance.name} did not reach {target}")
        rows.append([f"{cycle_ns:,} ns", median_and_range(result["cycles"] for result in results),
                     median_and_range(result["cycles"] * cycle_ns / 1e6 for result in results),
                     *(figure(median(1e6 * result["energy"][part] for result in results))
                       for part in ("nodes", "links", "total"))])
    print(f"G22 to a cut of {target:,} with `{' '.join(machine)} --param anneal=100`. All is modelled.\n")
    print_table(["Cycle", "Cycles", "Model time, ms", "Nodes, µJ", "Links, µJ", "Total, µJ"], rows)


SECTIONS = {"gset": gset, "qubo": qubo, "mis": independent_sets, "glass": glass, "speed": speed, "race": race,
            "loihi": on_loihi, "delivery": latency_and_loss}


if __name__ == "__main__":
    run_sections(__doc__, SECTIONS)
