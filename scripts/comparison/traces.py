"""Holds this build's traces, and its reading of the release's, to a trace of the release."""

import csv
import json
from typing import Any

from common import Failure
from equal_results import model_part, require_equal
from oscillon import NotRecordedError, Trace, TraceError

from .programs import Program

# How rows are stored may change.
STORAGE_KEYS = {"parts", "value_bytes", "event_bytes", "packet_bytes"}


def summary(program: Program, trace: str) -> dict[str, Any]:
    found = json.loads(program.output(["trace", "summary", trace, "--verify", "--json"]))
    found["result"] = model_part(found["result"])
    # The text of a fabric file, which may gain keys.
    found["options"].pop("fabric", None)
    return {key: value for key, value in found.items() if key not in STORAGE_KEYS}


def read_in_python(program: Program, trace: str) -> dict[str, Any]:
    program.log.append(f"# In Python: oscillon.Trace({trace!r})")
    try:
        opened = Trace(program.folder / trace)
        tables: dict[str, Any] = {"value_changes": opened.value_changes()}
        if opened.level != "values":
            tables["events"] = opened.events()
        if opened.options["system"] != "network":
            tables["cost_curve"] = opened.cost_curve()
    except (TraceError, NotRecordedError) as error:
        raise Failure(f"the Python package cannot read {trace}: {error}") from error
    return {name: {column: values.tolist() for column, values in vars(table).items()}
            for name, table in tables.items()}


class ReleaseTrace:
    """A trace that the release wrote, and what the release reads in it."""

    def __init__(self, release: Program, name: str) -> None:
        self.name = name
        self.summary = summary(release, name)
        tables = ["links"] + ["packets"] * (self.summary["record"] == "packets")
        self.csv = {table: release.output(["trace", table, name]) for table in tables}
        self.in_python = read_in_python(release, name)

    def check_reading(self, ours: Program, trace: str) -> None:
        require_equal(self.summary, summary(ours, trace), f"summary of {trace}")
        for table, expected in self.csv.items():
            if (found := ours.output(["trace", table, trace])) != expected:
                # By name, to allow new columns.
                theirs, own = (list(csv.DictReader(text.splitlines())) for text in (expected, found))
                require_equal(theirs, own, f"{table} of {trace}")

    def check_same(self, ours: Program, trace: str) -> None:
        verdict = ours.output(["trace", "diff", self.name, trace])
        if not verdict.startswith("identical"):
            raise Failure(f"{trace} is not the release's trace: {verdict.strip()}")
        self.check_reading(ours, trace)
        require_equal(self.in_python, read_in_python(ours, trace), trace)
