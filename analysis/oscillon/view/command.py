"""The command line: traces in, an address out."""

import argparse
import os
import sys
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path

from .._command import Parser, exit_status
from .._trace import Trace
from . import background
from .run import Run
from .server import Server
from .viewer import Viewer

_PROGRAM = "oscillon-view"


def port(text: str) -> int:
    """argparse shows this function's name when it fails."""
    if not 0 <= int(text) < 1 << 16:
        raise ValueError(text)
    return int(text)


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = Parser(_PROGRAM, "Serves a page on this machine, in which to explore a trace or to compare two.",
                    "oscillon solve formula.cnf --trace trace --record events", f"{_PROGRAM} trace")
    parser.add_argument("trace", metavar="TRACE", type=Path, help="the folder of a trace")
    parser.add_argument("other", metavar="TRACE", type=Path, nargs="?", help="another, to show beside it")
    parser.add_argument("--port", metavar="P", type=port, default=0,
                        help="listen on this port of 127.0.0.1, and not on any free one")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    return parser.parse_args(arguments)


def _has_desktop() -> bool:
    """Without one, a text browser would take over the terminal, and could not show the page."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))


def _serve(options: argparse.Namespace) -> None:
    viewer = Viewer([Run(Trace(folder)) for folder in (options.trace, options.other) if folder is not None])
    with Server(options.port, viewer.questions()) as server:
        try:
            print(server.address, flush=True)
            if sys.stderr.isatty():
                print("Press Ctrl-C to stop.", file=sys.stderr)
            background.start(viewer.jobs())
            if not options.no_browser and _has_desktop():
                threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
            server.serve_forever()
        except KeyboardInterrupt:
            # A thread may be inside HDF5, whose lock an orderly exit would wait for. No file needs removing.
            os._exit(130)


def main(arguments: Sequence[str] | None = None) -> int:
    return exit_status(_PROGRAM, lambda: _serve(_parse(arguments)))
