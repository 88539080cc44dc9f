"""Draws runs. A run depends on the seed and on its own number alone."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random

from . import inputs

BASELINES = ("probsat", "walksat", "gsat")
# Taken in turn, so the systems with the most options come more than once.
SYSTEMS = ("sat", "coloring", "sat-quiet", "network", "sat-complete", "sat-chip", "probsat", "sat",
           "sat-spiking", "sat-relaxation", "coloring-chip", "tsp", "walksat", "sat", "coloring", "sat-quiet",
           "network", "sat-spiking", "sat-relaxation", "gsat", "sat")
# These are the same from the source in every version. The others' placement and numbers may change.
STABLE_FABRICS = ("tree", "tree", "tree", "bus", "ideal")
PRESETS = ("prototype", "loihi", "spinnaker")
FABRICS = (*STABLE_FABRICS, "mesh", "mesh", "torus", "torus", *PRESETS)
# In its first turns, a system takes each kind of fabric in order. Later ones are drawn.
ORDERED_TURNS = len(set(FABRICS))
PARAMETERS: dict[str, dict[str, Sequence[object]]] = {
    "sat": {"skip": (0, 1, 2, 5), "restart": (5, 40, 300)},
    "sat-quiet": {"repeat": (1, 3, 20)},
    "sat-spiking": {"probability": (0.1, 0.5)},
    "sat-relaxation": {"probability": (0.02, 0.3), "cooling": (10, 100), "restart": (3, 20)},
    "probsat": {"base": (2.06, 3), "restart": (50, 1000)},
    "walksat": {"noise": (0, 0.2, 1), "restart": (50, 1000)},
    "gsat": {"patience": (0, 1, 3)},
    "tsp": {"tours": (3, 20)},
    "network": {"budget": (2,)},
}
# The chance that a run of a later turn takes options without regard to what its system refuses.
CARELESS = 0.14


@dataclass
class Run:
    system: str
    # By file name; the first is the problem.
    files: dict[str, str] = field(default_factory=dict)
    fabric: str = "none"
    # The options that `compile` fixes, and the model's others except for --cycles.
    fixed: list[str] = field(default_factory=list)
    model: list[str] = field(default_factory=list)
    cycles: int = 0

    @property
    def source(self) -> list[str]:
        return [next(iter(self.files)), *self.fixed]

    @property
    def needs_compiled_file(self) -> bool:
        return self.fabric in FABRICS and self.fabric not in STABLE_FABRICS

    def words(self, network: Sequence[str], cycles: int | None = None) -> list[str]:
        """The command on `source` or on a compiled file."""
        verb = "run" if self.system == "network" else "solve"
        return [verb, *network, *self.model, "--cycles", str(cycles or self.cycles)]


class Draw:
    """Draws `run`. For the sample, it is tiny and has a stable fabric."""

    def __init__(self, seed: int, number: int, sample: bool = False) -> None:
        self.random, self.sample = Random(f"{seed} {number}"), sample
        turn, place = divmod(number, len(SYSTEMS))
        self.run = run = Run(SYSTEMS[place])
        # Offset by the place, so that even a few runs differ in their fabrics.
        self.fabric_index = turn + place if not sample and turn < ORDERED_TURNS else None
        self.careless = not sample and self.fabric_index is None and self.chance(CARELESS)
        # Large enough for full tiles of the default size.
        self.large = not sample and run.system in ("sat", "sat-quiet", "coloring") and self.chance(0.15)
        self.mode = self.random.choice(["synchronous", "asynchronous", "partial"])
        self.in_lockstep = not self.careless and (
            run.system == "sat-spiking" or run.system == "sat-relaxation" and self.mode == "synchronous")
        self.needs_instant_delivery = run.system == "sat-complete" and not self.careless

        run.cycles = self.random.randint(4, 12) if self.large else self.random.choice([5, 20, 50, 120])
        run.model += ["--seed", str(self.random.getrandbits(self.random.choice([8, 64])))]
        nodes = self.problem()
        for name, values in PARAMETERS.get(run.system, {}).items():
            self.maybe(run.model, 0.4, "--param", [f"{name}={value}" for value in values])
        if run.system == "sat-relaxation":
            run.model += ["--param", f"mode={self.mode}"]
        if run.system in BASELINES:
            run.cycles *= 200
        else:
            self.fabric(nodes)
            self.timing()

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def maybe(self, words: list[str], probability: float, option: str, values: Sequence[object]) -> None:
        if self.chance(probability):
            words += [option, str(self.random.choice(values))]

    def size(self, least: int, most: int) -> int:
        return self.random.randint(least, min(most, 2 * least) if self.sample else most)

    def problem(self) -> int:
        """Returns about how many nodes it has."""
        run, random = self.run, self.random
        if run.system == "network":
            nodes = self.size(4, 60)
            run.files["network.toml"] = inputs.table_network(random, nodes)
            return nodes
        run.fixed += ["--system", run.system]
        if run.system == "tsp":
            count = self.size(4, 12)
            run.files["cities.tsp"] = inputs.cities(random, count)
            self.maybe_start_from(random.sample(range(1, count + 1), count))
            return count * count
        if run.system.startswith("coloring") or run.system == "sat-spiking" and self.chance(0.5):
            return self.graph()
        return self.formula()

    def graph(self) -> int:
        run, random = self.run, self.random
        most = 150 if run.system == "coloring" else 40
        vertices = self.size(2500, 6000) if self.large else self.size(12, most)
        colors = random.choice([2, 3, 3, 4, 5, 8] + [16, 70] * (run.system == "coloring"))
        run.files["graph.col"] = inputs.graph(random, vertices, random.choice([3, 6, 9]))
        run.fixed += ["--colors", str(colors)]
        self.maybe_start_from([random.randint(1, colors) for _ in range(vertices)])
        for name in self.additions():
            run.files[name] = inputs.graph(random, vertices, 1)
        return vertices * {"coloring": 1, "coloring-chip": (colors + 1) // 2}.get(run.system, 10 * colors)

    def formula(self) -> int:
        run, random = self.run, self.random
        variables = self.size(600, 1500) if self.large else self.size(12, 100)
        three_at_most = run.system == "sat-chip" and not self.careless
        k, ratio = random.choice([(3, 3), (3, 4.2), (3, 4.2), (3, 5), (2, 1.5)]
                                 + [(4, 9)] * (not three_at_most and not self.large))
        if run.system == "sat-complete":
            # Half have no solution, and all have the time to find out.
            variables, k, ratio = self.size(8, 30), 3, random.choice([3.5, 7])
            run.cycles *= 10
        if not self.large and self.chance(0.2):
            variables, ratio = self.size(8, 40), 2
            run.files["formula.cnf"] = inputs.ragged_formula(random, variables, 3 if three_at_most else 9,
                                                             empty_clause=self.chance(0.3))
        else:
            planted = run.system != "sat-complete" and self.chance(0.3)
            run.files["formula.cnf"] = inputs.formula(random, variables, ratio, k, planted)
        chosen = random.sample(range(1, variables + 1), random.choice([variables, variables // 2]))
        self.maybe_start_from([random.choice([-1, 1]) * variable for variable in chosen])
        for name in self.additions():
            run.files[name] = ("p cnf 1 1\n0\n" if self.chance(0.1)
                               else inputs.formula(random, variables, 0.3))
        return round(variables * (1 + ratio))

    def maybe_start_from(self, values: list[int]) -> None:
        if self.chance(0.2):
            self.run.files["start.txt"] = inputs.start_values(values)
            self.run.model += ["--init", "start.txt"]

    def additions(self) -> list[str]:
        """Returns the names of the files that they need."""
        if self.run.system not in ("sat", "coloring") and not self.careless:
            return []
        names = [f"more-{index}.txt" for index in range(self.random.choice([0, 0, 0, 0, 1, 2]))]
        for name in names:
            self.run.fixed += ["--add", f"{self.random.randint(1, self.run.cycles)}:{name}"]
        return names

    def fabric(self, nodes: int) -> None:
        run, random = self.run, self.random
        # Grids and presets are compared only through compiled files, and a table network cannot be compiled.
        choices: Sequence[str] = STABLE_FABRICS if self.sample or run.system == "network" else FABRICS
        if self.needs_instant_delivery:
            choices = ("ideal", "ideal", "tree")
        elif self.in_lockstep:
            choices = [name for name in choices if name not in PRESETS]
        if self.fabric_index is None:
            run.fabric = random.choice(choices)
        else:
            kinds = list(dict.fromkeys(choices))
            run.fabric = kinds[self.fabric_index % len(kinds)]
        if run.fabric != ("ideal" if run.system in ("sat-complete", "tsp") else "tree") or self.chance(0.3):
            run.fixed += ["--fabric", run.fabric]
        if run.fabric == "ideal" or self.needs_instant_delivery:
            return
        if not self.large or self.chance(0.5):
            tiles = random.choice([1, 2, 3, 5, 7, 12, 16, 27])
            run.fixed += ["--tile-size", str(max(1, -(-nodes // tiles)))]
        self.maybe(run.fixed, 0.3, "--placement", ["quick", "linear", "random"])
        if run.fabric in PRESETS:
            self.maybe(run.model, 0.7, "--cycle-ns", [20_000, 2_000_000])
        else:
            self.fabric_keys()
            self.maybe(run.model, 0.15, "--cycle-ns", [2000] if self.in_lockstep else [3, 77.7, 2000])

    def fabric_keys(self) -> None:
        def key(probability: float, name: str, *values: object) -> None:
            self.maybe(self.run.fixed, probability, "--fabric-param", [f"{name}={value}" for value in values])

        if self.run.fabric == "tree":
            key(0.4, "arity", 2, 3, 8)
        elif self.run.fabric != "bus":
            key(0.3, "width", 1, 2, 5)
        key(0.5, "multicast", "source", "flood")
        key(0.2, "local", "routed")
        key(0.3, "link.energy_pj", 1, 2.7)
        if self.in_lockstep:
            key(1, "link.latency_ns", 0.5, 2)
            return
        key(0.3, "link.latency_ns", 0.001, 1, 40, 700)
        key(0.2, f"levels.{self.random.randrange(2)}.latency_ns", 2, 90)
        key(0.25, self.random.choice(["link.loss", "link.loss", "levels.1.loss"]), 0.01, 0.2)
        if self.chance(0.5):
            key(1, self.random.choice(["link.rate_mhz"] * 3 + ["levels.1.rate_mhz"]), 30, 333, 2000, 20_000)
            key(0.7, "link.buffer", 1, 2, 5, 128, 4096)
            key(0.4, "when_full", "drop")

    def timing(self) -> None:
        run = self.run
        self.maybe(run.model, 0.3, "--spread", [0, 0.01, 0.5, 0.9])
        periodic_only = self.in_lockstep or run.system == "sat-relaxation" and self.mode == "partial"
        if self.careless or not periodic_only:
            self.maybe(run.model, 0.25, "--ticks", ["poisson"])
        if not self.needs_instant_delivery:
            self.maybe(run.model, 0.3, "--delay", [0.02] if self.in_lockstep else [0.01, 0.1, 0.5, 3])
            if self.careless or run.system != "sat-spiking":
                self.maybe(run.model, 0.25, "--loss", [0.01, 0.1, 0.5])
        if run.system not in ("network", "tsp") and self.chance(0.4):
            run.model.append("--keep-going")
