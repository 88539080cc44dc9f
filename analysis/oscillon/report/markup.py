"""The HTML of pages and their cards. All text is escaped here."""

import base64
from collections.abc import Iterable
from html import escape
from importlib import resources

from .drawing import Panel


def list_html(style: str, items: Iterable[tuple[str, str]]) -> str:
    rows = "".join(f"<div><dt>{escape(term)}</dt><dd>{escape(text)}</dd></div>" for term, text in items)
    return f'<dl class="{style}">{rows}</dl>'


def table_html(headings: Iterable[str], lines: Iterable[Iterable[str]], caption: str) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>\n"

    rows = row("th", headings) + "".join(row("td", line) for line in lines)
    return f"<table>{rows}</table><p>{escape(caption)}</p>"


def card_html(title: str, body_html: str, wide: bool) -> str:
    return f'<section class="{"wide" if wide else "half"}"><h2>{escape(title)}</h2>{body_html}</section>\n'


def panel_html(panel: Panel) -> str:
    body = f"<p>{escape(panel.caption)}</p>"
    if panel.svg:
        data = base64.b64encode(panel.svg).decode()
        body = f'<img alt="Plot: {escape(panel.title)}" src="data:image/svg+xml;base64,{data}">{body}'
    return card_html(panel.title, body, panel.wide)


def sentences_html(sentences: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(sentence)}</li>' for sentence in sentences)}</ul>"


def columns_html(columns: Iterable[Iterable[str]]) -> str:
    """Cards side by side. An empty column keeps its place."""
    cells = "".join(f"<div>{''.join(cards_html)}</div>" for cards_html in columns)
    return f'<div class="columns">{cells}</div>\n'


def page_html(name: str, subtitle: str, status: str, headline: str, figures: Iterable[tuple[str, str]],
              notes: Iterable[str], cards_html: Iterable[str]) -> str:
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{escape(name)}: oscillon report</title>
<style>{resources.files(__package__).joinpath("page.css").read_text(encoding="utf-8")}</style>
</head>
<body>
<header class="{escape(status)}">
<p>oscillon · {escape(subtitle)}</p>
<h1>{escape(headline)}</h1>
{list_html("figures", figures)}
</header>
{"".join(f"<aside>{escape(note)}</aside>" for note in notes)}
<main>
{"".join(cards_html)}</main>
</body>
</html>
"""
