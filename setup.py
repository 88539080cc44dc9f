"""For `pip install`: the package in analysis/, with the engine and the program that CMake builds."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup  # type: ignore[import]
from setuptools.command.build_ext import build_ext  # type: ignore[import]

BUILD = "build-wheel"
ADVICE = ("oscillon's engine did not build. It needs CMake, a compiler and the libraries that "
          "docs/install.md lists, which `scripts/setup build` installs on Debian; scripts/install brings "
          "all of them without root. To read traces alone, install the folder `analysis`.")


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        if self.inplace:
            sys.exit("The engine is not editable. Build it, and put build/python on PYTHONPATH.")
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(min(len(os.sched_getaffinity(0)), 8))
        root = Path(self.build_lib).resolve()
        options = ["-DOSCILLON_WHEEL=ON", "-DOSCILLON_PYTHON_ENGINE=ON",
                   f"-DOSCILLON_PYTHON={sys.executable}", "-DCMAKE_INSTALL_LIBDIR:PATH=_oscillon/lib",
                   "-DCMAKE_INSTALL_INCLUDEDIR:PATH=_oscillon/include"]
        steps = [["--fresh", "-S", ".", "-B", BUILD, *options, *shlex.split(os.getenv("CMAKE_ARGS", ""))],
                 ["--build", BUILD, "--target", "oscillon", "--parallel", jobs],
                 ["--install", BUILD, "--prefix", str(root), "--strip"]]
        try:
            for step in steps:
                subprocess.run(["cmake", *step], check=True)
        except (OSError, subprocess.CalledProcessError):
            sys.exit(ADVICE)
        (root / "bin/oscillon").replace(f"{BUILD}/bin/oscillon")
        (root / "bin").rmdir()


Path(BUILD, "bin").mkdir(parents=True, exist_ok=True)
setup(package_dir={"": "analysis"}, ext_modules=[Extension("_oscillon.engine", [])],
      cmdclass={"build_ext": BuildWithCMake}, data_files=[("bin", [f"{BUILD}/bin/oscillon"])],
      options={"build": {"build_base": BUILD}, "egg_info": {"egg_base": BUILD}})
