"""Work that is too long for a question to wait for."""

import threading
from collections.abc import Callable, Iterable
from concurrent import futures
from typing import Any, Generic, TypeVar

Result = TypeVar("Result")


class Pending(Exception):
    """The answer needs a job that is not done. The page asks again."""


class Job(Generic[Result]):
    def __init__(self, doing: str, work: Callable[[], Result]) -> None:
        self.doing = doing
        self._work = work
        self._future: futures.Future[Result] = futures.Future()

    def run(self) -> None:
        try:
            self._future.set_result(self._work())
        except Exception as error:
            self._future.set_exception(error)

    @property
    def is_done(self) -> bool:
        return self._future.done()

    def result(self) -> Result:
        """Raises what the work raised, or Pending."""
        if not self.is_done:
            raise Pending(self.doing)
        return self._future.result()


def start(jobs: Iterable[Job[Any]]) -> None:
    """One at a time, which bounds the memory and leaves a core for the questions."""
    def run_all() -> None:
        for job in jobs:
            job.run()

    threading.Thread(target=run_all, daemon=True).start()
