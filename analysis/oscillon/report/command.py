"""The command line: options in, one file out."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from .. import Trace, read_sweep
from .._command import Parser, Refusal, exit_status
from .._new_file import new_file, refuse_existing
from .._node_list import listed_nodes
from .._sweep import holds_sweep

_PROGRAM = "oscillon-report"


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = Parser(_PROGRAM, "Draws a trace, two traces or a sweep as one self-contained HTML page.",
                    "oscillon solve formula.cnf --trace trace --record events",
                    "oscillon-report trace -o report.html")
    parser.add_argument("folder", metavar="DIR", type=Path, help="the folder of a trace or of a sweep")
    parser.add_argument("other", metavar="OTHER", type=Path, nargs="?",
                        help="a second trace, to draw beside the first")
    parser.add_argument("-o", "--output", metavar="FILE.html", type=Path, required=True,
                        help="the page to write; it must not exist")
    parser.add_range("draw")
    parser.add_argument("--nodes", metavar="LIST",
                        help="the nodes of the raster: ids from 0, ranges, names or labels, as in 0-9,17")
    options = parser.parse_intermixed_args(arguments)
    parser.check_range(options)
    return options


def _render(options: argparse.Namespace) -> str:
    # Matplotlib takes most of a second to load, which help and refusals need not wait for.
    folders = [folder for folder in (options.folder, options.other) if folder]
    for folder in filter(holds_sweep, folders):
        if options.other:
            raise Refusal(f"{folder}: this is a sweep, but only traces are drawn side by side")
        if (options.begin, options.end, options.nodes) != (None, None, None):
            raise Refusal(f"{folder}: this is a sweep, but --nodes, --from and --to are for traces")
        sweep = read_sweep(folder)
        from .sweep_page import render_sweep_page

        return render_sweep_page(sweep)
    traces = [Trace(folder) for folder in folders]
    nodes = [None if options.nodes is None else listed_nodes(trace, options.nodes) for trace in traces]
    if options.other:
        from .pair_page import render_pair_page

        return render_pair_page(traces, options.begin, options.end, nodes)
    from .page import render_page

    return render_page(traces[0], options.begin, options.end, nodes[0])


def _write(options: argparse.Namespace) -> None:
    refuse_existing(options.output)
    page = _render(options)
    with new_file(options.output) as path:
        # A folder's name need not be UTF-8.
        path.write_text(page, encoding="utf-8", errors="replace")


def main(arguments: Sequence[str] | None = None) -> int:
    return exit_status(_PROGRAM, lambda: _write(_parse(arguments)))
