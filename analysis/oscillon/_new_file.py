"""A program's output, which replaces no file, and appears whole or not at all."""

import os
import secrets
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ._command import Refusal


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
    """Gives an empty draft for the block to fill."""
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
