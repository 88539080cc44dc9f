"""What users are told a node, a variable, a vertex or a city is called. Nothing else words that."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from ._layout import Layout
from ._text import shortened

_NOUNS = {"cnf": "variable", "qubo": "variable", "tsp": "city", "table": "node"}
_PLURALS = {"vertex": "vertices", "city": "cities"}
#: Of the labels in one name, within a sentence or a table.
_MOST_LETTERS = 40


class Naming:
    """An item of the input goes by its label, or else by its number there. User-defined nodes are items too.

    Unless a member says otherwise, the labels in its text are shortened, and hold no control codes.
    """

    def __init__(self, kind: str, layout: Layout, first_number: int, labels: Sequence[str]) -> None:
        self.noun = _NOUNS.get(kind, "vertex")
        self.layout = layout
        self.first_number = first_number
        #: By item, whole. Empty if they have none.
        self.labels = labels

    @cached_property
    def items_by_label(self) -> dict[str, int]:
        return {label: item for item, label in enumerate(self.labels)}

    def find(self, text: str) -> int | None:
        """The item that is called so: the reverse of `label`."""
        if self.labels:
            return self.items_by_label.get(text)
        return int(text) - self.first_number if re.fullmatch("[0-9]{1,18}", text) else None

    def search(self, text: str) -> Iterator[int]:
        """The items with this in their labels, in any case."""
        folded = text.casefold()
        return (item for item, label in enumerate(self.labels) if folded in label.casefold())

    def label(self, item: int, most: int = _MOST_LETTERS) -> str:
        """`ash`, or `5`."""
        return shortened(self.labels[item], most) if self.labels else str(item + self.first_number)

    def quoted(self, item: int) -> str:
        """`'ash'`, or `5`."""
        return f"'{self.label(item)}'" if self.labels else self.label(item)

    def role(self, node: int) -> str:
        """`vertex 'ash', colour 2`, or `x5`. Empty for a node that stands for no item, or only for itself."""
        if self.noun == "node":
            return ""
        items, details = self.layout.meaning(node)
        prefix = "x" if self.noun == "variable" and not self.labels else f"{self.noun} "
        return ", ".join((" to ".join(prefix + self.quoted(item) for item in items), *details))

    def words(self, node: int) -> list[str]:
        """For an identifier: `ash` and `colour_2`, with each label as it is. Empty for a node with none."""
        if not self.labels:
            return []
        items, details = self.layout.meaning(node)
        labels = [word for item in items for word in ("to", self.labels[item])][1:]
        return labels + [detail.replace(" ", "_") for detail in details]

    def name(self, node: int, most: int | None = _MOST_LETTERS) -> str | None:
        """`ash, colour 2`, or None for a node with no label. Without `most`, its labels stay as they are."""
        items, details = self.layout.meaning(node)
        if not (self.labels and items):
            return None
        ending = "".join(f", {detail}" for detail in details)
        if most is None:
            return " to ".join(self.labels[item] for item in items) + ending
        each = max(most - len(ending), most // 2) // len(items)
        return " to ".join(self.label(item, each) for item in items) + ending

    def mention(self, node: int) -> str:
        """`node 4 (ash)`, or `node 4`."""
        return f"node {node}" if (name := self.name(node)) is None else f"node {node} ({name})"

    def legend(self) -> str:
        """A sentence that says what the items go by."""
        plural = _PLURALS.get(self.noun, f"{self.noun}s").capitalize()
        if self.labels:
            return f"{plural} go by their labels."
        return f"{plural} count from {self.first_number}, as in the input."
