#!/usr/bin/python3
"""mpirun for tests and checks on one small machine, from Open MPI 4 or 5 or from MPICH.

As a program, it takes mpirun's own arguments.
"""

import functools
import os
import shutil
import subprocess
import sys
from typing import Literal

Flavour = Literal["Open MPI 4", "Open MPI 5", "MPICH"]
# Seconds after which a job counts as hung. Nothing comes near it.
PATIENCE = 200


@functools.cache
def flavour() -> Flavour:
    """That of the mpirun on the PATH."""
    version = subprocess.run(["mpirun", "--version"], capture_output=True, text=True).stdout
    if "HYDRA" in version:
        return "MPICH"
    return "Open MPI 4" if ") 4." in version else "Open MPI 5"


def launcher(folder: str | None = None, as_root: bool = os.geteuid() == 0,
             over_tcp: bool = False) -> list[str]:
    """All words before `-n`. Launchers that start at one moment race to make a shared folder, and a killed
    one cannot clean up, so they may be given their own."""
    words = [shutil.which("mpirun") or "mpirun"]
    if flavour() == "MPICH":
        return ["env", f"MPIEXEC_TIMEOUT={PATIENCE}", f"UCX_TLS=self,{'tcp' if over_tcp else 'sm'}", *words]
    shared_memory = "vader" if flavour() == "Open MPI 4" else "sm"
    settings = {"mpi_yield_when_idle": "1", "pml": "ob1",
                "btl": f"self,{'tcp' if over_tcp else shared_memory}"}
    if folder:
        settings[f"btl_{shared_memory}_backing_directory"] = folder
    if flavour() == "Open MPI 4":
        # Otherwise every failure takes two seconds.
        settings["odls_base_sigkill_timeout"] = "0"
        if folder:
            settings["orte_tmpdir_base"] = folder
    elif folder:
        words += ["--prtemca", "prte_tmpdir_base", folder]
    words += ["--oversubscribe", "--bind-to", "none", "--timeout", str(PATIENCE)]
    for name, value in settings.items():
        words += ["--mca", name, value]
    return words + ["--allow-run-as-root"] * as_root


if __name__ == "__main__":
    command = launcher() + sys.argv[1:]
    os.execvp(command[0], command)
