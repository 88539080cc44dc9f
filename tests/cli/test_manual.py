"""Runs what the README and the docs show, and checks what they say is printed. Each block names its kind:

sh, python   Runs. A page's blocks run in order, in one folder, and each line of `sh` in a shell of its own.
text         The whole standard output of the block right before it. A line of `...` stands for any number
             of lines, and `...` within a line for any part of that line.
console      Commands after a `$` that need a cluster, root, a browser, public data or many minutes. Neither
             they nor their output are checked.
toml, ...    The content of a file, in one of the FILE_KINDS.

Any other block is refused, so that no page shows output that only seems to be checked.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from harness import PATIENCE, PROGRAM, ROOT, mpirun

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FILE_KINDS = ("toml", "cmake", "cpp", "dimacs", "data")
# The second of these is what runs this test.
BUILDING = ("scripts/solve-example", "scripts/test")
SATISFIABLE, UNSATISFIABLE = 10, 20
GAP = "..."
BLOCK = re.compile(r"^ *(?P<fence>```|~~~)(?P<kind>[^\n]*)\n(?P<text>.*?)^ *(?P=fence)$",
                   re.MULTILINE | re.DOTALL)


@dataclass
class Example:
    kind: str
    code: str
    shown: str | None = None


def examples_of(markdown):
    """The blocks to run, each with its shown output. Raises ValueError for one that would go unchecked."""
    examples, end_of_code = [], None
    for block in BLOCK.finditer(markdown):
        kind, text = block["kind"], block["text"]
        follows_code = end_of_code is not None and markdown[end_of_code:block.start()].isspace()
        end_of_code = None
        if kind in ("sh", "python"):
            examples.append(Example(kind, text))
            end_of_code = block.end()
        elif kind == "text" and follows_code and text.replace(GAP, "").strip():
            examples[-1].shown = text
        elif kind not in FILE_KINDS and not (kind == "console" and text.startswith("$ ")):
            raise ValueError(f"nothing checks this block; see the top of {Path(__file__).name}:\n{block[0]}")
    return examples


def matches(shown, printed):
    def pattern_of(line):
        return r"(?:.*\n)*" if line == GAP else ".*".join(map(re.escape, line.split(GAP))) + r"\n"

    lines = "".join(line.rstrip() + "\n" for line in printed.splitlines())
    return re.fullmatch("".join(map(pattern_of, shown.splitlines())), lines) is not None


def output_of(example):
    if example.kind == "python":
        commands = [[sys.executable, "-B", "-c", example.code]]
    else:
        lines = example.code.replace("\\\n", "").splitlines()
        commands = [["bash", "-o", "pipefail", "-c", line] for line in lines if not line.startswith(BUILDING)]
    printed = ""
    for command in commands:
        done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, input="")
        assert done.returncode in (0, SATISFIABLE, UNSATISFIABLE), (command[-1], done.stderr)
        printed += done.stdout
    return printed


def check(markdown):
    for example in examples_of(markdown):
        printed = output_of(example)
        if example.shown is not None and not matches(example.shown, printed):
            start = printed[:4000]
            raise AssertionError(f"{example.code}\nis shown with:\n{example.shown}\nbut printed:\n{start}")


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_of_a_page_work_and_print_what_it_shows(page, checkout):
    check(page.read_text())


PRINTED = "c cycles 1.5, flips 6\nc seconds 0.25\ns COLORED\n"


@pytest.mark.parametrize("shown", [
    PRINTED,
    "...\ns COLORED\n",
    "...\nc cycles 1.5, flips 6\n...\nc seconds 0.25\ns COLORED\n...\n",
    "c cycles ..., flips 6\nc seconds ...\ns COLORED...\n"])
def test_gaps_stand_for_what_is_left_out(shown):
    assert matches(shown, PRINTED)


@pytest.mark.parametrize("shown", [
    pytest.param("c cycles 1.5, flips 7\n...\n", id="another figure"),
    pytest.param("c cycles 1.5\n...\n", id="the start of a line"),
    pytest.param("...\nCOLORED\n", id="the end of a line"),
    pytest.param("c seconds 0.25\ns COLORED\n", id="no first line"),
    pytest.param("c cycles 1.5, flips 6\ns COLORED\n", id="no middle line"),
    pytest.param("...\nc seconds 0.25\n", id="no last line"),
    pytest.param(PRINTED + "v 1 2\n", id="a further line"),
    pytest.param("...\ns COLORED\n...\nc seconds 0.25\n...\n", id="another order"),
    pytest.param("c cycles ... 0.25\ns COLORED\n", id="a gap across lines"),
    pytest.param("...\ns C.LORED\n", id="a dot as a wildcard")])
def test_wrong_output_does_not_match(shown):
    assert not matches(shown, PRINTED)


def test_a_page_fails_for_wrong_output_or_a_failed_command():
    page = "```sh\necho one\necho two\n```\n\n```text\n{}\n```\n"
    check(page.format("one\ntwo"))
    for wrong in (page.format("two"), "```python\nprint(1)\n```\n```text\n2\n```\n",
                  "```sh\nfalse | cat\n```\n"):
        with pytest.raises(AssertionError):
            check(wrong)


@pytest.mark.parametrize("markdown", [
    pytest.param("```text\none\n```\n", id="no command"),
    pytest.param("```sh\necho one\n```\n\nIt prints:\n\n```text\none\n```\n", id="prose between"),
    pytest.param("```sh\necho one\n```\n```text\none\n```\n```text\ntwo\n```\n", id="a second output"),
    pytest.param("```sh\necho one\n```\n```text\n...\n```\n", id="only a gap"),
    pytest.param("```sh\necho one\n```\n```\none\n```\n", id="no kind"),
    pytest.param("```console\n$ echo one\n```\n```text\none\n```\n", id="after a command that is not run"),
    pytest.param("```console\none\n```\n", id="no prompt"),
    pytest.param("- A list:\n\n  ~~~bash\n  echo one\n  ~~~\n", id="another kind, in a list")])
def test_a_block_that_nothing_checks_is_refused(markdown):
    with pytest.raises(ValueError, match="nothing checks"):
        examples_of(markdown)


def anchors_of(page):
    titles = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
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
