"""Writes the release's results that tests/cli/test_release_results.py holds every build to."""

import json
import shlex
from itertools import count
from pathlib import Path

from common import ROOT
from equal_results import model_part

from .draws import SYSTEMS, Draw
from .programs import REFUSED, Program, output_if_in_order

SAMPLE = ROOT / "tests/fixtures/release-results.json"
SIZE = 3 * len(SYSTEMS)
# Its runs include a proof by sat-complete, and every common option several times.
SEED = 39


def write_sample(release: Path, scratch: Path) -> None:
    lines: list[str] = []
    for number in count():
        run = Draw(SEED, number, sample=True).run
        program = Program(release, scratch / str(number), [])
        program.folder.mkdir()
        program.make(run.files)
        words = run.words(run.source)
        if (done := program.call([*words, "--json"])).returncode != REFUSED:
            result = model_part(json.loads(output_if_in_order(done)))
            lines.append(json.dumps({"command": shlex.join(words), "files": run.files, "result": result},
                                    separators=(",", ":")))
        if len(lines) == SIZE:
            break
    SAMPLE.write_text("[\n" + ",\n".join(lines) + "\n]\n")
    print(f"Wrote {SIZE} results to {SAMPLE}")
