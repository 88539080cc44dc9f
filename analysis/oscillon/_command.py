"""What the package's programs share: their options, their new files, and one line for each failure."""

import argparse
import math
import os
import re
import secrets
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ._errors import TraceError
from ._trace import Trace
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


def listed_nodes(trace: Trace, text: str) -> NDArray[np.int64]:
    """The ids of a list such as `0-9,17,clock`, each once, in the order given. A name wins over a number."""
    named = trace._ids_by_name
    ids: list[NDArray[np.int64]] = []
    for item in [text] if text in named else text.split(","):
        if item in named or (item := item.strip()) in named:
            first = last = named[item]
        elif numbers := re.fullmatch(r"([0-9]{1,20})(?:-([0-9]{1,20}))?", item):
            first, last = int(numbers[1]), int(numbers[2] or numbers[1])
        else:
            raise Refusal(f"--nodes: {item!r} is no node's id or name, nor a range such as 0-9")
        if last < first:
            raise Refusal(f"--nodes: the range {item} ends before it begins")
        if last >= trace.node_count:
            raise Refusal(f"--nodes: there is no node {last}: the network has {trace.node_count}, from 0")
        ids.append(np.arange(first, last + 1))
    listed = np.concatenate(ids)
    return listed[np.sort(np.unique(listed, return_index=True)[1])]


def refuse_existing(path: Path) -> None:
    """For use before long work. `new_file` still guards against a file that appears meanwhile."""
    if os.path.lexists(path):
        raise Refusal(f"{path}: it exists, and is not overwritten")


@contextmanager
def on_stop_signals(handler: Callable[[int, Any], object]) -> Iterator[None]:
    """For the block, it handles the signals that ask a program to end. Ignored ones stay ignored."""
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # Only the main thread may set a handler, and only it is interrupted by one.
    is_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, handler) for number in numbers
              if is_main and signal.getsignal(number) not in (signal.SIG_IGN, None)}
    try:
        yield
    finally:
        for number, former in before.items():
            signal.signal(number, former)


def _publish(draft: Path, path: Path) -> None:
    """Unlike a rename, a link never replaces a file."""
    try:
        os.link(draft, path)
    except OSError:
        # Some file systems have no links. Any other cause shows again here.
        path.touch(exist_ok=False)
        draft.replace(path)


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """Gives an empty draft for the block to fill. The file appears whole or not at all."""
    draft = path.parent / f"oscillon-{secrets.token_hex(8)}.draft"
    try:
        with on_stop_signals(lambda number, _: sys.exit(128 + number)):
            try:
                draft.touch(exist_ok=False)
                yield draft
                _publish(draft, path)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise Refusal(f"{path}: cannot write it: {cause}") from error


def one_line(text: str) -> str:
    """Names from files and options must not steer the terminal, or break the line."""
    return re.sub(r"[\0-\x1f\x7f-\x9f]", lambda found: f"\\x{ord(found[0]):02x}", " ".join(text.splitlines()))


def exit_status(program: str, work: Callable[[], object]) -> int:
    """Does the work, and reports a failure that the user can mend."""
    try:
        work()
    except (Refusal, TraceError) as error:
        print(f"{program}:", one_line(str(error)), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
