"""The release that results and speed are held to. It is exported from git and built once, in the cache."""

import os
import sys
import tempfile
from pathlib import Path

from common import CORES, ROOT, output_of

COMMIT = "0153da6"


def cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").resolve() / "oscillon"


def release_source() -> Path:
    source = cache() / f"release-{COMMIT}"
    if not source.exists():
        cache().mkdir(parents=True, exist_ok=True)
        # Renamed when whole, so that an interrupted export is never taken for the release.
        with tempfile.TemporaryDirectory(dir=cache()) as draft:
            archive = Path(draft, "source.tar")
            output_of(["git", "-C", ROOT, "archive", "--prefix=source/", "--output", archive, COMMIT])
            output_of(["tar", "--extract", "--file", archive, "--directory", draft])
            Path(draft, "source").rename(source)
    return source


def release_build() -> Path:
    source = release_source()
    build = source / "build"
    if not (build / "oscillon").exists():
        print(f"Building the release in {build}, which takes some minutes.", file=sys.stderr, flush=True)
        output_of(["cmake", "-S", source, "--preset", "default", "-DOSCILLON_TESTS=OFF",
                   "-DOSCILLON_BENCHMARKS=OFF"])
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(CORES)
        output_of(["cmake", "--build", build, "--target", "oscillon", "--parallel", jobs])
    return build
