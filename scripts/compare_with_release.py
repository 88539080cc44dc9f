#!/usr/bin/python3
"""Compares this build with the release, over drawn runs of every system and fabric.

The results must be equal, apart from new keys and those that depend on the host. The release's traces,
checkpoints and compiled files must open and resume, and its examples/rule must build unchanged and give its
old digests. Grids and presets go only through the release's compiled files, since their placement and
numbers may change. The release is built once, under ${XDG_CACHE_HOME:-~/.cache}/oscillon.
"""

import argparse
import re
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path[1:1] = [str(ROOT / "bench"), str(ROOT / "analysis")]

from common import CORES, Failure, output_of  # noqa: E402
from comparison.draws import SYSTEMS, Draw  # noqa: E402
from comparison.rule import compare_rule  # noqa: E402
from comparison.sample import write_sample  # noqa: E402
from comparison.trial import Trial  # noqa: E402
from release import COMMIT, release_build  # noqa: E402


def require_every_system(release: Path) -> None:
    listed = re.findall(r"^([\w-]+):", output_of([release / "oscillon", "systems"]), re.MULTILINE)
    if missing := set(listed) - set(SYSTEMS):
        raise Failure(f"no run can be drawn for the release's systems {', '.join(sorted(missing))}")


def print_counts(trials: list[Trial]) -> None:
    ran = [trial.run for trial in trials if trial.expected]
    for heading, names in (("Systems", [run.system for run in ran]), ("Fabrics", [run.fabric for run in ran]),
                           ("Covered", [name for trial in trials for name in trial.covered])):
        print(f"{heading}:", ", ".join(f"{name} {count}" for name, count in sorted(Counter(names).items())))


def compare_runs(options: argparse.Namespace, release: Path, scratch: Path) -> None:
    def compare(number: int) -> tuple[Trial, bool]:
        folder = scratch / str(number)
        folder.mkdir()
        draw = Draw(options.seed, number)
        trial = Trial(draw.run, draw.random, release, options.build, folder)
        try:
            trial.compare()
        except (Failure, ValueError) as failure:
            heading = f"Run {number} (--seed {options.seed} --only {number}): {failure}"
            print("\n  ".join([heading, "cd $(mktemp -d)", *trial.log]) + "\n", flush=True)
            return trial, False
        shutil.rmtree(folder)
        return trial, True

    with ThreadPoolExecutor(options.jobs) as pool:
        outcomes = list(pool.map(compare, options.only or range(options.runs)))
    print_counts([trial for trial, _ in outcomes])
    equal = sum(agrees and bool(trial.expected) for trial, agrees in outcomes)
    different = sum(not agrees for _, agrees in outcomes)
    print(f"Of {len(outcomes)} runs, {equal} agree with the release, {COMMIT}, "
          f"{len(outcomes) - equal - different} are refused by both, and {different} differ.", flush=True)
    if different:
        raise Failure("this build differs from the release")
    if outcomes and not equal:
        raise Failure("no run gave a result to compare")


def compare_all(options: argparse.Namespace, scratch: Path) -> None:
    release = release_build()
    require_every_system(release)
    compare_runs(options, release, scratch)
    if not options.no_rule and not options.only:
        print("The release's examples/rule builds, and gives its digests:",
              *compare_rule(options.build, scratch))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="DIR", help="[build]")
    parser.add_argument("--runs", type=int, default=300, help="[300]")
    parser.add_argument("--seed", type=int, default=1, help="[1]")
    parser.add_argument("--jobs", type=int, default=len(CORES), help="runs at a time [one for each core]")
    parser.add_argument("--only", type=int, nargs="+", metavar="RUN", help="these runs alone, and no rule")
    parser.add_argument("--no-rule", action="store_true", help="do not build examples/rule")
    parser.add_argument("--write-sample", action="store_true",
                        help="instead, write the release's results that the tests use")
    options = parser.parse_args()
    if options.runs < 0 or options.jobs < 1:
        parser.error("--runs must be at least 0, and --jobs at least 1")
    options.build = options.build.resolve()
    scratch = Path(tempfile.mkdtemp(prefix="oscillon-compare-"))
    try:
        if options.write_sample:
            write_sample(release_build(), scratch)
        else:
            compare_all(options, scratch)
    except (Failure, OSError) as failure:
        if any(scratch.iterdir()):
            sys.exit(f"{parser.prog}: {failure}\nThe files are kept in {scratch}")
        scratch.rmdir()
        sys.exit(f"{parser.prog}: {failure}")
    except KeyboardInterrupt:
        shutil.rmtree(scratch)
        sys.exit(130)
    shutil.rmtree(scratch)


if __name__ == "__main__":
    main()
