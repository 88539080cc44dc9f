"""Runs the release and this build in one folder, and keeps the commands so that they can be repeated."""

import shlex
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import local_mpirun
from common import Failure

from .inputs import GENERATE

# Seconds after which a command counts as hung. Nothing comes near it.
PATIENCE = 300
REFUSED = 1


@dataclass(frozen=True)
class Host:
    options: str = ""
    ranks: int = 1


@dataclass(frozen=True)
class Program:
    build: Path
    folder: Path
    log: list[str]

    def call(self, words: Sequence[str], host: Host = Host()) -> "subprocess.CompletedProcess[str]":
        command = [str(self.build / "oscillon"), *words, *host.options.split()]
        if host.ranks > 1:
            launcher = local_mpirun.launcher(str(self.folder), is_timed=True)
            command = [*launcher, "-n", str(host.ranks), *command]
        self.log.append(shlex.join(command))
        with subprocess.Popen(command, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE, text=True, errors="replace") as process:
            try:
                output, errors = process.communicate(timeout=PATIENCE)
            except subprocess.TimeoutExpired:
                # A launcher must get the chance to end its ranks.
                (process.terminate if host.ranks > 1 else process.kill)()
                raise Failure(f"the last command did not end in {PATIENCE} s") from None
        return subprocess.CompletedProcess(command, process.returncode, output, errors)

    def output(self, words: Sequence[str], host: Host = Host()) -> str:
        return output_if_in_order(self.call(words, host))

    def make(self, files: Mapping[str, str]) -> None:
        for name, recipe in files.items():
            if recipe.startswith(GENERATE):
                self.output([*recipe.split(), "-o", name])
            else:
                (self.folder / name).write_text(recipe)
                self.log.append(f"printf %b {shlex.quote(recipe.encode('unicode_escape').decode())} > {name}")


def output_if_in_order(done: "subprocess.CompletedProcess[str]") -> str:
    if done.returncode != 0:
        raise Failure(f"the last command ended with status {done.returncode}: {done.stderr.strip()}")
    return done.stdout
