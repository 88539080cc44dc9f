"""Draws input files. Each is a `generate` command for the program, or the file's text."""

from random import Random

GENERATE = "generate "


def formula(random: Random, variables: int, ratio: float, k: int = 3, planted: bool = False) -> str:
    return (f"{GENERATE}sat --variables {variables} --ratio {ratio} --k {k} --seed {random.randrange(1000)}"
            + " --planted" * planted)


def graph(random: Random, vertices: int, degree: float) -> str:
    return (f"{GENERATE}graph --vertices {vertices} --degree {degree} --seed {random.randrange(1000)}"
            + random.choice(["", " --geometric"]))


def ragged_formula(random: Random, variables: int, longest: int, empty_clause: bool) -> str:
    """With what `generate` never makes: units, repeated literals, tautologies and unused variables."""
    lengths = random.choices(range(1, longest + 1), [1] + [8] * (longest - 1), k=2 * variables)
    clauses = [[random.choice([-1, 1]) * random.randrange(1, variables) for _ in range(length)]
               for length in lengths]
    if empty_clause:
        clauses.insert(random.randrange(len(clauses)), [])
    lines = (" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    return f"p cnf {variables} {len(clauses)}\n" + "".join(lines)


def cities(random: Random, count: int) -> str:
    places = random.sample(range(100 * 100), count)
    lines = (f"{city} {place // 100} {place % 100}\n" for city, place in enumerate(places, 1))
    head = f"TYPE: TSP\nDIMENSION: {count}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    return head + "".join(lines) + "EOF\n"


def start_values(values: list[int]) -> str:
    return " ".join(map(str, values)) + "\n"


def table_network(random: Random, nodes: int) -> str:
    """Nodes of random tables, and some of the chip's. Each has two outputs and at least two inputs."""
    lines = ["[types]", "chip = {chip = 2}"]
    for name in ("a", "b"):
        states = range(1, random.randint(2, 4) + 1)
        next_state = [random.choices(states, k=len(states)) for _ in range(3)]
        # Few replies, so that most cascades die out.
        emit = [[2, *random.choices([0, 1, 2], k=len(states) - 1)],
                *(random.choices([0, 1, 2], [10, 1, 1], k=len(states)) for _ in range(2))]
        lines.append(f"{name} = {{next = {next_state}, emit = {emit}}}")
    lines.append("[nodes]")
    for node in range(nodes):
        extra = random.choice(["", "", ", state = 2", ", frequency = 0.37", ", frequency = 2, phase = 0.5"])
        lines.append(f'n{node} = {{type = "{random.choice(["a", "b", "chip"])}"{extra}}}')
    lines.append("[connections]")
    for node in range(nodes):
        for port in random.choice([[1], [2], [1, 2]]):
            targets = random.sample(range(nodes), random.randint(1, 3))
            inputs = ", ".join(f'"n{target}.{random.randint(1, 2)}"' for target in targets)
            lines.append(f'"n{node}.{port}" = [{inputs}]')
    return "\n".join(lines) + "\n"
