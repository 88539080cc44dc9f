"""The command line: options in, one file out."""

import argparse
import math
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from .. import Trace, TraceError, read_sweep
from .._sweep import holds_sweep
from .._version import VERSION


class _Refusal(Exception):
    """Bad usage, or a file that cannot be written."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise _Refusal(f"{message}; see --help")


def cycle(text: str) -> float:
    """argparse shows this function's name when it fails."""
    if not 0 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="oscillon-report",
        description="Draws a trace or a sweep as one self-contained HTML page.",
        epilog="Example:\n  oscillon solve formula.cnf --trace trace --record events\n"
        "  oscillon-report trace -o report.html",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {VERSION}")
    parser.add_argument("folder", metavar="DIR", type=Path, help="the folder of a trace or of a sweep")
    parser.add_argument("-o", "--output", metavar="FILE.html", type=Path, required=True,
                        help="the page to write; it must not exist")
    parser.add_argument("--from", dest="begin", metavar="C", type=cycle, help="draw from this cycle")
    parser.add_argument("--to", dest="end", metavar="C", type=cycle, help="draw up to this cycle")
    options = parser.parse_args(arguments)
    if None not in (options.begin, options.end) and options.end <= options.begin:
        parser.error("--to must come after --from")
    return options


def _write_new(path: Path, page: str) -> None:
    try:
        # A folder's name need not be UTF-8.
        file = path.open("x", encoding="utf-8", errors="replace")
        try:
            with file:
                file.write(page)
        except BaseException:
            path.unlink()
            raise
    except OSError as error:
        raise _Refusal(f"{path}: cannot write it: {error.strerror}") from error


def _render(options: argparse.Namespace) -> str:
    # Matplotlib takes most of a second to load, which help and refusals need not wait for.
    if holds_sweep(options.folder):
        if (options.begin, options.end) != (None, None):
            raise _Refusal(f"{options.folder}: this is a sweep, but --from and --to are for traces")
        sweep = read_sweep(options.folder)
        from .sweep_page import render_sweep_page

        return render_sweep_page(sweep)
    trace = Trace(options.folder)
    from .page import render_page

    return render_page(trace, options.begin, options.end)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = _parse(arguments)
        if os.path.lexists(options.output):
            raise _Refusal(f"{options.output}: it exists, and is not overwritten")
        _write_new(options.output, _render(options))
    except (_Refusal, TraceError) as error:
        # Names from files and options must not steer the terminal, or break the one line.
        line = " ".join(str(error).splitlines())
        line = re.sub(r"[\0-\x1f\x7f-\x9f]", lambda found: f"\\x{ord(found[0]):02x}", line)
        print("oscillon-report:", line, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
