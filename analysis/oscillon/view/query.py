"""The words of a question, checked. The page counts time in cycles."""

import math
from collections.abc import Mapping
from typing import Any

Answer = dict[str, Any]


class BadQuestion(Exception):
    """It makes no sense, as may happen when the page's address was edited."""


class Query:
    def __init__(self, words: Mapping[str, str]) -> None:
        self._words = words

    def text(self, name: str) -> str:
        return self._words.get(name, "")

    def cycle(self, name: str) -> float:
        try:
            # The bound keeps any cycle's picoseconds a finite number.
            if math.fabs(cycle := float(self.text(name))) < 1e18:
                return cycle
        except ValueError:
            pass
        raise BadQuestion(f"'{name}' must be a number of cycles")

    def one_of(self, name: str, count: int) -> int:
        """The number of a node, a tile or a trace."""
        text = self.text(name)
        if not (text.isascii() and text.isdecimal() and len(text) < 20 and int(text) < count):
            raise BadQuestion(f"there is no {name} {text}: there are {count:,}, from 0")
        return int(text)
