"""Traces that the program writes, each made once and only if a test asks for it."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import settings
from true_causes import blocks, record  # noqa: F401

from oscillon import Trace

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=30)
settings.load_profile("seeded")

PROGRAM = Path(os.environ.get("OSCILLON", Path(__file__).parents[2] / "build" / "oscillon")).resolve()
MPIRUN = [sys.executable, "-B", str(Path(__file__).parents[2] / "scripts" / "local_mpirun.py")]

# Twin clocks tick in the same picoseconds, so the ranks' parts are full of ties.
NETWORK = r"""
[types.clock]
next = [[1]]
emit = [[1]]

[types.toggle]
next = [[1, 2], [2, 1]]
emit = [[0, 0], [1, 2]]

[types.mute]
next = [[1]]
emit = [[0]]

[nodes]
'$\bad{$' = { type = "toggle" }
"<script>alert(1)</script>" = { type = "toggle" }
a = { type = "clock", frequency = 1.0, phase = 0.0 }
b = { type = "clock", frequency = 1.0, phase = 0.0 }
c = { type = "clock", frequency = 1.0, phase = 0.25 }
drift = { type = "clock", frequency = 1.013, phase = 0.5 }
fast = { type = "clock", frequency = 2.5, phase = 0.0 }
mute = { type = "mute" }
"時計" = { type = "toggle" }

[connections]
"a.1" = ['$\bad{$.1', "時計.1"]
"b.1" = ["<script>alert(1)</script>.1", "時計.1"]
"時計.2" = ['$\bad{$.1']
"""

FABRICS = {
    "chips": """
        dead_tiles = [3]
        dead_links = [[0, 1], [1, 7]]
        table_entries = 9000
        link = { latency_ns = 2, rate_mhz = 20000, energy_pj = 1 }
        links = [{ from = 13, to = 12, latency_ns = 7, energy_pj = 9 }]
        energy = { tick_pj = 0.5, delivery_pj = 1, lookup_pj = 2, tile_static_mw = 0.1 }
        tiers = [{ topology = "mesh", width = 3, height = 2 },
                 { topology = "torus", width = 3, height = 2, link = { latency_ns = 100, buffer = 4 } }]""",
    "ring": 'topology = "graph"\nedges = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [5, 0], [0, 3]]\n'
            "dead_links = [[1, 2]]",
}

SAT = "solve sat.cnf --tile-size 64 --keep-going --param restart=300 --record events"
SMALL = "solve sat.cnf --cycles 20"
QUIET = "solve sat.cnf --system sat-quiet --tile-size 64 --cycles 60 --record events"
RUN = "run network.toml --cycles 200 --tile-size 2 --placement linear"
DISTURBED = ("solve sat.cnf --system sat-quiet --tile-size 200 --placement quick --jitter 0.03 --drift 0.005"
             " --coupling 0.05")
#: The commands that write each trace, with the number of ranks for each.
RECIPES = {
    "one rank": [(1, f"{SAT} --cycles 120")],
    "two ranks": [(2, f"{SAT} --cycles 120")],
    "resumed": [(1, f"{SAT} --cycles 45 --checkpoint resumed --checkpoint-every 20"),
                (2, "resume resumed --cycles 120")],
    "filtered": [(3, f"{SAT} --cycles 120 --record-nodes 3-40,300-420 --record-from 30 --record-to 70"
                     " --checkpoint filtered --checkpoint-every 25")],
    "begun at a resume": [(1, "resume untraced --cycles 120 --record events")],
    "quiet": [(1, QUIET)],
    "quiet and lossy": [(2, f"{QUIET} --loss 0.05 --ticks poisson")],
    "network": [(1, f"{RUN} --record events")],
    "network on three ranks": [(3, f"{RUN} --record events")],
    "network values": [(1, RUN)],
    "one silent node": [(1, f"{RUN} --record events --record-nodes mute --record-from 7")],
    "graph": [(1, "solve graph.col --colors 5 --tile-size 8 --cycles 500 --record events")],
    "empty tiles": [(2, "solve graph.col --colors 3 --cycles 40 --record events --fabric mesh"
                        " --placement sparse.txt --tiles 14")],
    "chips": [(1, f"{SMALL} --fabric chips.toml --link-interval 3 --placement quick")],
    "ring": [(1, f"{SMALL} --fabric ring.toml --placement quick")],
    "large graph": [(1, "solve large.col --colors 12 --tile-size 4 --placement quick --cycles 3")],
    "values": [(1, "solve sat.cnf --cycles 600 --keep-going --param restart=200")],
    "poisson": [(1, f"{SMALL} --ticks poisson --spread 0")],
    "poisson events": [(1, "solve graph.col --colors 2 --cycles 300 --ticks poisson --record events")],
    "disturbed": [(1, f"{DISTURBED} --cycles 60 --record events")],
    "disturbed and resumed": [(1, f"{DISTURBED} --cycles 25 --checkpoint disturbed --checkpoint-every 10"),
                              (2, "resume disturbed --cycles 60")],
    "disturbed and filtered": [(3, f"{DISTURBED} --cycles 60 --record-nodes 3-40,300-420 --record-from 11"
                                   " --record-to 50 --checkpoint disturbed-filtered --checkpoint-every 25")],
    "disturbed without phases": [(1, f"{SMALL} --coupling 0.1 --record-phases 0")],
    "never recorded": [(1, f"{SMALL} --record-from 50 --record events")],
    "no nodes": [(1, "solve empty.cnf --record events")],
    "solved at once": [(1, "solve free.cnf --record events")],
}


class Workshop:
    def __init__(self, folder):
        self.folder = folder
        (folder / "network.toml").write_text(NETWORK, encoding="utf-8")
        (folder / "empty.cnf").write_text("p cnf 0 0\n")
        (folder / "sparse.txt").write_text("2\n3\n9\n" * 10)
        (folder / "free.cnf").write_text("p cnf 3 0\n")
        for name, text in FABRICS.items():
            (folder / f"{name}.toml").write_text(text)
        self.run("generate sat --variables 300 --ratio 5 -o sat.cnf")
        self.run("generate graph --vertices 30 --degree 4 -o graph.col")
        self.run("generate graph --vertices 1001 --degree 20 -o large.col")
        self.run(f"{SAT.removesuffix('--record events')} --cycles 45 --checkpoint untraced")

    def run(self, command, *more, ranks=1):
        launcher = [*MPIRUN, "-n", str(ranks)] if ranks > 1 else []
        done = subprocess.run([*launcher, PROGRAM, *command.split(), *more], cwd=self.folder, timeout=120,
                              stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
        assert done.returncode in (0, 10), done.stderr
        return done.stdout

    def start(self, command, *more):
        return subprocess.Popen([PROGRAM, *command.split(), *more], cwd=self.folder)

    def trace(self, name):
        folder = self.folder / "traces" / name
        if not folder.exists():
            folder.parent.mkdir(exist_ok=True)
            for ranks, command in RECIPES[name]:
                self.run(command, "--trace", folder, ranks=ranks)
        return Trace(folder)

    def labelled(self, trace, labels):
        """A copy of the trace, as if its problem had these labels. It is alone in a new folder."""
        folder = shutil.copytree(trace.folder, Path(tempfile.mkdtemp(dir=self.folder)) / "trace")
        encoded = [label.encode() for label in labels]
        with h5py.File(folder / "network.h5", "r+") as network:
            network.attrs["labelled_variables"] = len(labels)
            network["labels/name_length"] = np.array(list(map(len, encoded)), np.uint32)
            network["labels/names"] = np.frombuffer(b"".join(encoded), np.uint8)
        return Trace(folder)

    def oscillators(self, count, options, frequencies=()):
        """The trace of so many nodes that only emit on each tick."""
        name = "oscillators-" + hashlib.sha256(repr((count, options, frequencies)).encode()).hexdigest()[:16]
        if not (self.folder / name).exists():
            nodes = "".join(f'n{node} = {{ type = "clock" }}\n' for node in range(count))
            (self.folder / f"{name}.toml").write_text(f"{NETWORK.partition('[nodes]')[0]}[nodes]\n{nodes}")
            if frequencies:
                (self.folder / f"{name}.txt").write_text("".join(f"{each}\n" for each in frequencies))
                options += f" --frequencies {name}.txt"
            self.run(f"run {name}.toml {options} --trace {name}")
        return Trace(self.folder / name)


@pytest.fixture(scope="session")
def workshop(tmp_path_factory):
    assert PROGRAM.is_file(), f"build {PROGRAM} first, or set OSCILLON to the program"
    return Workshop(tmp_path_factory.mktemp("workshop"))


@pytest.fixture
def copied(workshop, tmp_path):
    """A trace folder of several parts, for a test to damage."""
    return shutil.copytree(workshop.trace("resumed").folder, tmp_path / "trace")
