"""Runs Python scripts as a user would, and turns options into the command line's words."""

import json
import subprocess
import sys
import textwrap
from pathlib import Path

from harness import PATIENCE, mpirun


def words(options):
    return " ".join(f"--{name.replace('_', '-')}" + (f" {value}" if value is not True else "")
                    for name, value in options.items())


def run(text, ranks=None):
    """`tell(...)` leaves a value for each rank."""
    Path("script.py").write_text(textwrap.dedent("""
        import json, os, pathlib
        import oscillon
        RANK = int(os.getenv("OMPI_COMM_WORLD_RANK") or os.getenv("PMI_RANK") or 0)
        def tell(value):
            pathlib.Path(f"told-{RANK}.json").write_text(json.dumps(value))
    """) + textwrap.dedent(text))
    return subprocess.run([*(mpirun(ranks) if ranks else []), sys.executable, "-B", "script.py"],
                          capture_output=True, text=True, timeout=PATIENCE, input="")


def told(text, ranks=None):
    done = run(text, ranks)
    assert done.returncode == 0, done.stderr
    return [json.loads(Path(f"told-{rank}.json").read_text()) for rank in range(ranks or 1)]
