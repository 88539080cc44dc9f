"""Runs the program as a user would. Command lines are text, split as by a shell."""

import contextlib
import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("OSCILLON", ROOT / "build/oscillon")).resolve()
sys.path.append(str(ROOT / "scripts"))
import local_mpirun  # noqa: E402

PATIENCE = local_mpirun.PATIENCE
MPI_FOLDER = tempfile.TemporaryDirectory(prefix="oscillon-mpi-")
_PRINT_PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def mpirun(ranks, as_root=os.geteuid() == 0, folder=MPI_FOLDER.name, over_tcp=False, words=()):
    return [*local_mpirun.launcher(str(folder), as_root, over_tcp), *words, "-n", str(ranks)]


def ranks_of(pid):
    """The processes of the program below a launcher, which may start them through one of its own."""
    children = [int(child) for listing in Path(f"/proc/{pid}/task").glob("*/children")
                for child in listing.read_text().split()]
    return [rank for child in children
            for rank in ([child] if Path(f"/proc/{child}/exe").resolve() == PROGRAM else ranks_of(child))]


def command(line, ranks=None, prefix=(), mpi=None, program=PROGRAM):
    return [*prefix, *(mpirun(ranks, **mpi or {}) if ranks else []), str(program), *shlex.split(line)]


def run(line, ranks=None, prefix=(), mpi=None, program=PROGRAM, **options):
    """With `ranks`, even 1, it runs under mpirun, with the arguments `mpi`."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "input": "", **options}
    return subprocess.run(command(line, ranks, prefix, mpi, program), text=True, errors="replace",
                          timeout=PATIENCE + 20, **options)


def output(line, **options):
    done = run(line, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def result(line, **options):
    parsed = json.loads(output(line + " --json", **options), parse_constant=pytest.fail)
    if isinstance(events := parsed.get("events"), dict):
        assert events["sent"] == events["delivered"] + events["dropped"] + events["in_flight"]
    return parsed


def on_layout(line, layout):
    """The result on "RANKSxTHREADS", or on "reference"."""
    if layout == "reference":
        return result(line + " --engine reference")
    ranks, threads = map(int, layout.split("x"))
    parsed = result(f"{line} --threads {threads}", ranks=ranks if ranks > 1 else None)
    assert (parsed["ranks"], parsed["threads"]) == (ranks, threads)
    return parsed


def model_part(parsed):
    """All of a result that no host option may change."""
    host = {"engine", "ranks", "threads", "seconds", "peak_memory_bytes", "cross_rank_events"}
    return {key: value for key, value in parsed.items() if key not in host}


def refusal(line, ranks=None, **options):
    """The one message of a command that must fail."""
    done = run(line, ranks, **options)
    assert (done.returncode, done.stdout) == (1, ""), done.stderr
    # mpirun adds a banner of its own, and a command for one rank says that it is one.
    lines = [line for line in done.stderr.splitlines()
             if not ranks or line.startswith("oscillon:") and "rank 0 alone does this command" not in line]
    assert len(lines) == 1 and lines[0].startswith("oscillon: error: "), done.stderr
    return lines[0].removeprefix("oscillon: error: ")


def errors_and_megabytes(line):
    """A command's standard error, and its peak memory beyond that of doing nothing."""
    # A sanitizer's build would hold on to what is freed.
    settings = {**os.environ, "ASAN_OPTIONS": "detect_leaks=0:quarantine_size_mb=0"}

    def measure(words):
        # A child of this large process would start with its peak.
        done = subprocess.run([sys.executable, "-S", "-c", _PRINT_PEAK, *words], capture_output=True,
                              text=True, env=settings, timeout=PATIENCE)
        return done.stderr, int(done.stdout) / 1000

    errors, peak = measure(command(line))
    return errors, peak - measure(command("--version"))[1]


def peak_megabytes(line):
    errors, megabytes = errors_and_megabytes(line)
    assert "error" not in errors
    return megabytes


def write(name, lines):
    """Writes a file, with a line break for each " / "."""
    Path(name).write_text(lines.replace(" / ", "\n") + "\n", encoding="utf-8")
    return name


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def rows(trace, table, options=""):
    """A trace's CSV without its header."""
    return [tuple(line.split(",")) for line in output(f"trace {table} {trace} {options}").splitlines()[1:]]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@contextlib.contextmanager
def running(line, ranks=None, prefix=()):
    """A process that has reached its first cycle, and does not outlive the block."""
    log = Path("progress.log")
    with log.open("w") as errors, subprocess.Popen(
            command(line + " --progress --json", ranks, prefix), stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=errors, text=True) as process:
        try:
            wait_until(lambda: "\ncycle " in log.read_text() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield process
        finally:
            # A launcher must get the chance to end its ranks.
            (process.terminate if ranks else process.kill)()


def final_result(process):
    text, _ = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    return json.loads(text)


def private_namespaces(kinds, trial):
    """The prefix that runs a command as root of new namespaces. Skips where `trial` fails in them."""
    prefix = ["unshare", "--map-root-user", *kinds.split()]
    done = subprocess.run([*prefix, "sh", "-ec", trial], capture_output=True, text=True)
    if done.returncode != 0:
        pytest.skip(f"cannot make namespaces here: {done.stderr.strip()}")
    return prefix
