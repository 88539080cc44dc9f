"""Builds the release's examples/rule, unchanged, against both builds, and compares what it gives."""

import shlex
from pathlib import Path

from common import Failure, output_of, result_of
from equal_results import model_part, require_equal
from release import COMMIT, cache, release_build, release_source

RUN = "--system tug --tile-size 128 --cycles 20000 --json"
VARIANTS = ("", "--delay 0.2 --loss 0.05", "--fabric ideal --ticks poisson", "--engine reference",
            "--fabric-param link.rate_mhz=2000 --threads 2")


def built_rule(package: Path, folder: Path) -> Path:
    program = folder / "tug"
    if not program.exists():
        if not (package / "oscillonConfig.cmake").exists():
            # CMake would go on to look for an installed oscillon.
            raise Failure(f"{package} holds no CMake package")
        output_of(["cmake", "-S", release_source() / "examples/rule", "-B", folder,
                   f"-Doscillon_DIR={package}"])
        output_of(["cmake", "--build", folder])
    return program


def compare_rule(build: Path, scratch: Path) -> list[str]:
    """Returns the digests, which are the same on both sides."""
    theirs = built_rule(release_build(), cache() / f"rule-{COMMIT}")
    ours = theirs if build == release_build() else built_rule(build, scratch / "rule")
    digests = []
    for variant in VARIANTS:
        words = ["solve", str(release_source() / "examples/formula.cnf"), *f"{RUN} {variant}".split()]
        commands = [[str(program), *words] for program in (theirs, ours)]
        expected, found = (model_part(result_of(command)) for command in commands)
        try:
            require_equal(expected, found)
        except Failure as failure:
            raise Failure("\n  ".join([str(failure), *map(shlex.join, commands)])) from None
        digests.append(expected["digest"])
    return digests
