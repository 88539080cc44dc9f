"""A full disk and an unwritable folder: status 1 with the cause, no hang, and nothing lost."""

import mmap
import os
import resource
import shutil
import tempfile
from pathlib import Path

import pytest

from harness import PROGRAM, contents, model_part, output, private_namespaces, refusal, result, rows

SOLVE = "solve formula.cnf --tile-size 32 --delay 1.5 --keep-going"
NOBODY = 65534


def refusal_on_a_small_disk(line, free_pages, ranks=None):
    """Runs with the folder `disk` on a file system of its own, and brings back what is left there."""
    Path("disk").mkdir(exist_ok=True)
    prefix = private_namespaces("--mount", "mount -t tmpfs none disk")
    used_pages = sum(-(-len(data) // mmap.PAGESIZE) for data in contents("disk").values())
    shutil.move("disk", "image")
    Path("disk").mkdir()
    script = f"""mount -t tmpfs -o nr_blocks={used_pages + free_pages} none disk || exit 2
                 cp -R image/. disk || exit 2
                 "$@"; status=$?
                 rm -r image && cp -R disk image && exit $status"""
    message = refusal(line, ranks, prefix=[*prefix, "sh", "-c", script, "sh"], mpi={"as_root": True})
    Path("image").replace("disk")
    return message


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("free_pages", [1, 60])
def test_a_trace_fills_the_disk(ranks, free_pages):
    # With no limit on cycles, only the failure ends the run.
    message = refusal_on_a_small_disk(SOLVE + " --trace disk/trace --record events", free_pages, ranks)
    assert message.startswith("disk/trace/") and "No space left" in message
    assert not list(Path("disk").rglob("*.draft"))


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("trace", ["trace", "disk/trace"])
def test_the_previous_checkpoint_outlives_a_full_disk(ranks, trace):
    unbroken = result(SOLVE + " --cycles 20 --trace unbroken --record events")
    result(f"{SOLVE} --cycles 5 --checkpoint disk/checkpoint --trace {trace} --record events")
    before = contents("disk/checkpoint")
    assert "No space left" in refusal_on_a_small_disk("resume disk/checkpoint --cycles 10", 3, ranks)
    # The head has taken the new limit.
    del before[Path("checkpoint")]
    assert before.items() <= contents("disk/checkpoint").items()
    assert model_part(result("resume disk/checkpoint --cycles 20")) == model_part(unbroken)
    assert rows(trace, "events") == rows("unbroken", "events")


@pytest.mark.parametrize("line", ["compile formula.cnf", "generate sat --variables 9000 --ratio 3"])
def test_a_file_that_does_not_fit_leaves_nothing(line):
    assert "No space left" in refusal_on_a_small_disk(line + " -o disk/new", 1)
    assert contents("disk") == {}


@pytest.mark.parametrize("options", ["--trace trace --record events", "--checkpoint checkpoint --cycles 5"])
def test_a_limit_on_file_size(options):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    assert "File too large" in refusal(f"{SOLVE} {options}", preexec_fn=limit_files)


@pytest.fixture
def ordinary_user(monkeypatch):
    """Options to run as a user whom permissions bind, in a folder which that user can reach."""
    with tempfile.TemporaryDirectory(prefix="oscillon-user-") as folder:
        shutil.copy("formula.cnf", folder)
        os.chmod(folder, 0o777)
        monkeypatch.chdir(folder)
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
        yield {"program": shutil.copy(PROGRAM, folder), "env": {**os.environ, "HOME": folder}, **user}


@pytest.mark.parametrize("line, ranks", [
    (SOLVE + " --trace locked", None), (SOLVE + " --trace locked/new", 2),
    (SOLVE + " --checkpoint locked", 2), (SOLVE + " --checkpoint locked/new", None),
    ("compile formula.cnf -o locked/new", None),
    ("generate graph --vertices 9 --degree 2 -o locked/new", None)])
def test_an_unwritable_folder(ordinary_user, line, ranks):
    Path("locked").mkdir(mode=0o555)
    message = refusal(line, ranks, mpi={"as_root": False, "folder": Path.cwd()}, **ordinary_user)
    assert message.startswith("locked") and "Permission denied" in message


def test_a_read_only_checkpoint_resumes_into_another_folder(ordinary_user):
    output(SOLVE + " --cycles 5 --checkpoint locked", **ordinary_user)
    Path("locked").chmod(0o555)
    assert "Permission denied" in refusal("resume locked --cycles 9", **ordinary_user)
    resumed = result("resume locked --cycles 9 --checkpoint new", **ordinary_user)
    assert model_part(resumed) == model_part(result(SOLVE + " --cycles 9"))
