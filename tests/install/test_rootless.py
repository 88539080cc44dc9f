"""The choices and refusals of the install without root, with stand-ins for micromamba, apt and CMake.

scripts/check_rootless does the real thing.
"""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import PATIENCE, ROOT, contents, write

PLAIN_TOOLS = ("awk bash cat chmod cp dirname env find getopt grep id ls mkdir mktemp mv nproc realpath rm "
               "sed sha256sum sort touch uname")


def stand_in(name, script):
    os.chmod(write(f"bin/{name}", f'#!/bin/sh / echo "{name} $*" >>"$HOME/calls" / {script}'), 0o755)


@pytest.fixture(autouse=True)
def bare_machine(tmp_path, monkeypatch):
    """It has no apt and no network."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "scripts", "scripts")
    Path("bin").mkdir()
    for name in PLAIN_TOOLS.split():
        Path("bin", name).symlink_to(shutil.which(name))
    stand_in("micromamba", "")
    stand_in("curl", "exit 6")
    stand_in("cmake", "exit 3")
    write("calls", "")


def script(line, **settings):
    return subprocess.run(f"scripts/{line}", shell=True, capture_output=True, text=True, timeout=PATIENCE,
                          env={"PATH": str(Path("bin").resolve()), "HOME": os.getcwd(), **settings})


def installs():
    return [line.split() for line in Path("calls").read_text().splitlines() if " install " in line]


@pytest.mark.parametrize("mpi, package", [("", "openmpi=5"), ("--mpi mpich", "mpich"), ("--mpi site", None)])
def test_packages_come_from_conda_forge_alone_and_once(mpi, package):
    stand_in("mpicxx", "")
    for _ in range(2):
        assert "cannot get the source of random123" in script(f"install {mpi} prefix").stderr
    (words,) = installs()
    assert "--override-channels --channel conda-forge" in " ".join(words) and "metis=5.1.0" in words
    assert {"openmpi=5", "mpich"} & set(words) == {package} - {None}


@pytest.mark.parametrize("line, cause", [
    ("install", "give one folder"), ("install a b", "give one folder"), ("install bin", "holds other files"),
    ("install 'a b'", "without spaces"), ("install --mpi intel new", "must be openmpi, mpich or site"),
    ("install --mpi site new", "no mpicxx"), ("install --archives absent new", "no folder of archives"),
    ("install --archives archives new", "downloaded for another MPI")])
def test_a_refusal_changes_nothing(line, cause):
    Path("archives/packages-mpich").mkdir(parents=True)
    before = sorted(os.listdir()), contents("scripts")
    done = script(line)
    assert done.returncode == 1 and cause in done.stderr
    assert (sorted(os.listdir()), contents("scripts")) == before and not installs()


def test_a_folder_keeps_its_mpi_once_it_has_packages():
    stand_in("micromamba", '[ "$1" = --version ]')
    script("install --mpi openmpi prefix")
    stand_in("micromamba", "")
    assert "cannot get the source" in script("install --mpi mpich prefix").stderr
    assert "was made for the MPI mpich" in script("install --mpi openmpi prefix").stderr


def test_an_archive_must_have_its_checksum():
    Path("archives").mkdir()
    write("archives/random123-1.14.0.tar.gz", "something else")
    done = script("install --archives archives prefix")
    assert done.returncode == 1 and "is not the pinned archive" in done.stderr
    assert "\ncmake " not in Path("calls").read_text()


@pytest.mark.parametrize("name", ["solve-example", "test"])
def test_the_readmes_commands_turn_to_conda_forge_without_apt(name):
    script(name)
    (words,) = installs()
    assert str(Path(".toolchain").resolve()) in words and ("catch2=3" in words) == (name == "test")


def test_without_conda_either_they_take_the_machines_libraries():
    os.remove("bin/micromamba")
    assert "micromamba, mamba or conda must be on the PATH" in script("install prefix").stderr
    done = script("solve-example")
    assert "must be here already" in done.stderr and "cmake --preset default" in Path("calls").read_text()
    assert not Path("prefix").exists() and not Path(".toolchain").exists()
