"""Checks of answers that share no code with the program."""

import lzma
from pathlib import Path


def words_by_line(path):
    data = Path(path).read_bytes()
    text = (lzma.decompress(data) if str(path).endswith(".xz") else data).decode("latin-1")
    return [words for line in text.splitlines() if (words := line.split()) and words[0][0] != "c"]


def read_cnf(path):
    header, *lines = words_by_line(path)
    clauses = [[]]
    for word in (word for words in lines for word in words):
        if word == "%":
            break
        if word == "0":
            clauses.append([])
        else:
            clauses[-1].append(int(word))
    assert len(clauses) - 1 == int(header[3])
    return int(header[2]), clauses[:-1]


def read_graph(path):
    """The number of vertices, and the distinct edges that are no self loops."""
    header, *lines = words_by_line(path)
    edges = {frozenset(map(int, words[1:3])) for words in lines if words[0] == "e"}
    return int(header[2]), [tuple(edge) for edge in edges if len(edge) == 2]


def violated_clauses(path, literals):
    variables, clauses = read_cnf(path)
    assert [abs(literal) for literal in literals] == list(range(1, variables + 1))
    true = set(literals)
    return sum(true.isdisjoint(clause) for clause in clauses)


def violated_edges(path, colors, most):
    vertices, edges = read_graph(path)
    assert len(colors) == vertices and all(1 <= color <= most for color in colors)
    return sum(colors[a - 1] == colors[b - 1] for a, b in edges)


def printed_values(text):
    return [int(word) for line in text.splitlines() if line.startswith("v") for word in line.split()[1:]]
