"""The command line: a trace in, one file out."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from .._command import Parser, exit_status
from .._new_file import new_file, refuse_existing
from .._node_list import listed_nodes
from .._trace import Trace
from . import perfetto, sonata, vcd
from .selection import Selection

_PROGRAM = "oscillon-export"
_WRITERS = {"vcd": vcd.write, "perfetto": perfetto.write, "sonata": sonata.write}


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = Parser(_PROGRAM, "Writes a trace in the format of another tool.",
                    "oscillon solve formula.cnf --trace trace --record events",
                    "oscillon-export trace --format vcd -o trace.vcd --to 10 --nodes 0-9")
    parser.add_argument("folder", metavar="TRACE", type=Path, help="the folder of a trace")
    parser.add_argument("--format", metavar="NAME", choices=_WRITERS, required=True,
                        help="vcd for GTKWave, perfetto with causes as arrows, or sonata for a spike file")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True,
                        help="the file to write; it must not exist")
    parser.add_range("export")
    parser.add_argument("--nodes", metavar="LIST", help="only these ids, ranges, names or labels: 0-9,17,ash")
    options = parser.parse_args(arguments)
    parser.check_range(options)
    return options


def _export(options: argparse.Namespace) -> None:
    refuse_existing(options.output)
    trace = Trace(options.folder)
    nodes = None if options.nodes is None else listed_nodes(trace, options.nodes)
    selection = Selection(trace, options.begin, options.end, nodes)
    with new_file(options.output) as path:
        _WRITERS[options.format](selection, path)


def main(arguments: Sequence[str] | None = None) -> int:
    return exit_status(_PROGRAM, lambda: _export(_parse(arguments)))
