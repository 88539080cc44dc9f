"""What the package's programs share: their options, and one line for each failure."""

import argparse
import math
import re
import sys
from collections.abc import Callable
from typing import NoReturn

from ._errors import TraceError
from ._version import VERSION


class Refusal(Exception):
    """Bad usage, or a file that cannot be written."""


def cycle(text: str) -> float:
    """argparse shows this function's name when it fails."""
    if not 0 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)


class Parser(argparse.ArgumentParser):
    """Its help has the layout from which cmake/install/manual.cmake makes a manual page."""

    def __init__(self, program: str, summary: str, *example: str) -> None:
        super().__init__(prog=program, description=summary, epilog="\n  ".join(("Example:", *example)),
                         formatter_class=argparse.RawDescriptionHelpFormatter)
        self.add_argument("--version", action="version", version=f"%(prog)s {VERSION}")

    def add_range(self, verb: str) -> None:
        """Adds --from and --to, as `begin` and `end`. Give the parsed options to `check_range`."""
        self.add_argument("--from", dest="begin", metavar="C", type=cycle, help=f"{verb} from this cycle")
        self.add_argument("--to", dest="end", metavar="C", type=cycle, help=f"{verb} up to this cycle")

    def check_range(self, options: argparse.Namespace) -> None:
        if None not in (options.begin, options.end) and options.end <= options.begin:
            self.error("--to must come after --from")

    def error(self, message: str) -> NoReturn:
        raise Refusal(f"{message}; see --help")


def _one_line(text: str) -> str:
    """Names from files and options must not steer the terminal, or break the line."""
    return re.sub(r"[\0-\x1f\x7f-\x9f]", lambda found: f"\\x{ord(found[0]):02x}", " ".join(text.splitlines()))


def exit_status(program: str, work: Callable[[], object]) -> int:
    """Does the work, and reports a failure that the user can mend."""
    try:
        work()
    except (Refusal, TraceError) as error:
        print(f"{program}:", _one_line(str(error)), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
