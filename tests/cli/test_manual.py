"""Runs what the README and the docs show. A page's `sh` and `python` blocks run in order, in one folder.

A block that needs a cluster, root, public data or many minutes is marked `console` instead.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness import PATIENCE, PROGRAM, ROOT, mpirun

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The second of these is what runs this test.
BUILDING = ("scripts/solve-example", "scripts/test")
SATISFIABLE, UNSATISFIABLE = 10, 20


def blocks_of(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """What a built checkout offers, with an mpirun that suits a small machine."""
    folder = tmp_path / "checkout"
    shutil.copytree(ROOT / "examples", folder / "examples")
    (folder / "build").symlink_to(PROGRAM.parent)
    *launcher, _, _ = mpirun(1)
    wrapper = tmp_path / "mpirun"
    wrapper.write_text(f'#!/bin/sh\nexec {shlex.join(launcher)} "$@"\n')
    wrapper.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{PROGRAM.parent}:{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", f"{ROOT / 'analysis'}:{PROGRAM.parent / 'python'}")
    monkeypatch.setenv("XDG_CACHE_HOME", str(PROGRAM.parent / "test-cache"))
    monkeypatch.chdir(folder)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=lambda page: page.name)
def test_the_commands_of_a_page_work(page, checkout):
    for language, text in blocks_of(page):
        lines = [line for line in text.replace("\\\n", "").splitlines() if not line.startswith(BUILDING)]
        commands = [["bash", "-c", line] for line in lines]
        for command in commands if language == "sh" else [[sys.executable, "-B", "-c", text]]:
            done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, input="")
            assert done.returncode in (0, SATISFIABLE, UNSATISFIABLE), (command[-1], done.stderr)


def anchors_of(page):
    text = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)
    titles = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    linked, broken = set(), []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = Path(os.path.normpath(page.parent / path)) if path else page
            if page == PAGES[0]:
                linked.add(target)
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append((page.name, path, anchor))
    assert broken == []
    assert set(PAGES[1:]) - linked == set()
