"""Compares the two builds on one drawn run: its result, and by chance its text, trace and other files."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import Any

from common import Failure
from equal_results import model_part, require_equal

from .draws import BASELINES, Run
from .programs import REFUSED, Host, Program, output_if_in_order
from .traces import ReleaseTrace

HOSTS = {Host(): 55, Host("--threads 2"): 15, Host("--threads 3"): 7, Host("--engine reference"): 18,
         Host(ranks=2): 5}
# The times, and the comments with the best values and the fabric's diagnosis, which the release lacks.
UNCOMPARED_LINE = re.compile(r"(c|COMMENT :) (seconds|fabric (limited first|nearest to|full source)) "
                             r"|c (least cost|best) ")
# Longer traces take too long to compare.
MOST_ROWS = 50_000


def message(program: Program, errors: str) -> str:
    """Without the build's path. The programs share a folder, so the other paths are the same."""
    return errors.replace(str(program.build), "BUILD").strip()


class Trial:
    def __init__(self, run: Run, random: Random, release: Path, build: Path, folder: Path) -> None:
        self.run, self.random = run, random
        self.log: list[str] = []
        self.release, self.ours = (Program(path, folder, self.log) for path in (release, build))
        self.network = run.source
        self.expected: dict[str, Any] = {}
        # What was compared, for the counts.
        self.covered: set[str] = set()

    def compare(self) -> None:
        """Raises a Failure at the first difference."""
        run, random = self.run, self.random
        self.release.make(run.files)
        if run.needs_compiled_file:
            if self.release_output(["compile", *run.source, "-o", "release.h5"]) is None:
                return
            self.network = ["release.h5"]
            self.covered.add("compiled file")
        words = run.words(self.network)
        if (printed := self.release_output([*words, "--json"])) is None:
            return
        self.expected = model_part(json.loads(printed))
        self.covered.add(self.expected["status"])
        # Always without a trace and on the default engine too, where the fastest paths are.
        self.check_result(words, Host())
        if (host := self.host()) != Host():
            self.check_result(words, host)
        if self.expected["status"] == "unsatisfiable" or random.random() < 0.3:
            self.compare_text([*words, "--threads", "1"])
        if run.system in BASELINES:
            return
        if run.system != "network" and not run.needs_compiled_file and random.random() < 0.3:
            self.compare_compiled_files()
        if random.random() < 0.5:
            recording = self.recording()
            trace = self.compare_traces(recording)
            if self.expected["cycles"] >= 2 and random.random() < 0.7:
                self.compare_checkpoints(recording, trace)

    def host(self) -> Host:
        (host,) = self.random.choices(list(HOSTS), list(HOSTS.values()))
        if host != Host():
            self.covered.add(host.options or "two ranks")
        return host

    def release_output(self, words: Sequence[str]) -> str | None:
        """None if the release refuses the command, which this build must then do too, in the same words."""
        done = self.release.call(words)
        if done.returncode != REFUSED:
            return output_if_in_order(done)
        expected = message(self.release, done.stderr)
        if (ours := self.ours.call(words)).returncode != REFUSED:
            raise Failure(f"the status is {ours.returncode}, where the release refuses: {expected}")
        require_equal(expected, message(self.ours, ours.stderr), "the refusal")
        self.covered.add("refused")
        return None

    def check_result(self, words: Sequence[str], host: Host) -> None:
        require_equal(self.expected, json.loads(self.ours.output([*words, "--json"], host)))

    def compare_text(self, words: Sequence[str]) -> None:
        theirs, ours = ({"status": done.returncode,
                         "lines": [line for line in done.stdout.splitlines()
                                   if not UNCOMPARED_LINE.match(line)]}
                        for done in (self.release.call(words), self.ours.call(words)))
        require_equal(theirs, ours, "text")
        self.covered.add("text")

    def compare_compiled_files(self) -> None:
        for program, name in ((self.release, "release.h5"), (self.ours, "our.h5")):
            program.output(["compile", *self.run.source, "-o", name])
            self.check_result(self.run.words([name]), self.host())
        self.covered.add("compiled file")

    def recording(self) -> list[str]:
        rows = {"events": self.expected["events"]["emitted"], "packets": self.expected["fabric"]["packets"]}
        levels = ["values"] + 2 * [level for level, count in rows.items() if 0 < count < MOST_ROWS]
        words = ["--record", self.random.choice(levels)]
        if self.expected["cycles"] >= 4 and self.random.random() < 0.15:
            words += ["--record-from", "1", "--record-to", "4"]
        if self.random.random() < 0.1:
            words += ["--record-nodes", "0,2-3"]
        return words

    def compare_traces(self, recording: Sequence[str]) -> ReleaseTrace:
        words = [*self.run.words(self.network), *recording, "--trace"]
        self.release.output([*words, "release-trace", "--json"], self.host())
        trace = ReleaseTrace(self.release, "release-trace")
        trace.check_reading(self.ours, trace.name)
        self.check_result([*words, "our-trace"], self.host())
        trace.check_same(self.ours, "our-trace")
        self.covered.add("trace")
        return trace

    def compare_checkpoints(self, recording: Sequence[str], unbroken: ReleaseTrace) -> None:
        stop = self.random.randrange(1, int(self.expected["cycles"]))
        for program, owner in ((self.release, "release"), (self.ours, "our")):
            checkpoint, trace = f"{owner}-checkpoint", f"{owner}-resumed-trace"
            program.output([*self.run.words(self.network, stop), *recording, "--trace", trace,
                            "--checkpoint", checkpoint, "--json"], self.host())
            self.check_result(["resume", checkpoint, "--cycles", str(self.run.cycles)], self.host())
            unbroken.check_same(self.ours, trace)
        self.covered.add("checkpoint")
