"""Names of files and folders stay text. test_report.py has those of nodes."""

import json

from test_report import Page
from test_sweep_report import swept

from oscillon.report.command import main

MARKUP = '"><script>&amp;<!--$x_{$'


def test_a_varied_file_name_is_text_in_tables_and_plots(tmp_path):
    (tmp_path / MARKUP).write_text("arity = 2\n")
    (tmp_path / "\x1b.toml").write_text("arity = 3\n")
    fabrics = json.dumps([MARKUP, "\x1b.toml"])
    folder = swept(tmp_path, f'inputs = "good.cnf"\ncycles = 5\nvary.fabric = {fabrics}')
    page = Page(folder.rename(tmp_path / f"{MARKUP}\udcff"), tmp_path)
    assert f"{MARKUP}? · sweep" in page.text and f"{MARKUP}, " in page.text
    assert {MARKUP, "\ufffd.toml"} <= page.labels


def test_a_refusal_cannot_steer_the_terminal(tmp_path, capsys):
    assert main([str(tmp_path / "\x1b[2J\x9b"), "-o", str(tmp_path / "page.html")]) == 1
    message = capsys.readouterr().err.removesuffix("\n")
    assert r"\x1b[2J\x9b" in message and message.isprintable()
