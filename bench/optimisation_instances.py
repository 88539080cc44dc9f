"""The public instances of Max-Cut, QUBO and independent sets, with their published values."""

from dataclasses import dataclass
from pathlib import Path

from common import Bench, Failure


@dataclass(frozen=True)
class Instance:
    name: str
    #: In the data folder, where it may also be compressed with xz.
    file: str
    #: As answers.py names the formats.
    form: str
    best: int
    options: tuple[str, ...] = ()
    #: For a set: the largest that NeuroSA or plain annealing has found.
    aim: int = 0


# From Toshiba's 2019 benchmark of simulated bifurcation, and for G81 from Zick, arXiv:2505.18508.
GSET = {name: Instance(name, f"maxcut/{name}.txt", "gset", best) for name, best in {
    "G1": 11624, "G11": 564, "G14": 3064, "G22": 13359, "G43": 6660, "G48": 6000, "G55": 10299, "G70": 9591,
    "G81": 14060}.items()}

# Beasley's, with the maxima that qbsolv's tests state; one of them as Biq Mac writes it; and Billionnet and
# Elloumi's in their form as Max-Cut.
QUBOS = [
    *(Instance(name, f"qubo/{name}.qubo", "qbsolv", best, ("--maximize",)) for name, best in {
        "bqp50_1": 2098, "bqp50_2": 3702, "bqp100_1": 7970, "bqp250_1": 45607, "bqp250_2": 44810,
        "bqp500_1": 116586, "bqp1000_1": 371438}.items()),
    Instance("bqp100-1", "qubo/bqp100-1.qpbo", "biqmac", -7970, ("--format", "biqmac")),
    Instance("be100.1", "qubo/be100.1.txt", "gset", 19412),
    Instance("be100.2", "qubo/be100.2.txt", "gset", 17290)]

# NeuroBench's graphs of seed 0 by vertices and density, with the sizes that it lists.
INDEPENDENT_SETS = [
    Instance(name, f"mis/{name}.mis", "mis", listed, ("--problem", "mis"), aim) for name, listed, aim in (
        ("nb_25_0.1_0", 12, 12), ("nb_50_0.25_0", 12, 12), ("nb_100_0.05_0", 44, 44),
        ("nb_250_0.05_0", 67, 69), ("nb_500_0.1_0", 52, 56), ("nb_1000_0.01_0", 306, 316),
        ("nb_1000_0.05_0", 105, 114), ("nb_1000_0.25_0", 28, 29), ("nb_2500_0.01_0", 439, 463),
        ("nb_5000_0.01_0", 531, 581))]


def located(bench: Bench, data: Path | None, instance: Instance) -> Path:
    """In quick mode, a small generated file of the same format."""
    if bench.quick:
        if instance.form == "mis":
            return bench.graph(50, 5)
        if instance.form == "qbsolv":
            return bench.made("small.qubo", "generate", "qubo", "--variables", 20, "--density", 0.3)
        return bench.made("small.txt", "generate", "maxcut", "--vertices", 50, "--degree", 5)
    if data is None:
        raise Failure("give the folder of the public instances with --data or OSCILLON_DATA")
    return plain if (plain := data / instance.file).exists() else data / f"{instance.file}.xz"
