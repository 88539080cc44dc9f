#!/usr/bin/python3
"""mpirun for tests, checks and benchmarks on one small machine, from Open MPI 4 or 5 or from MPICH.

As a program, it takes mpirun's own arguments.
"""

import functools
import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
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


def launcher(folder: str | None = None, as_root: bool = os.geteuid() == 0, over_tcp: bool = False, *,
             is_timed: bool = False, bind: bool = False, more: Mapping[str, str] | None = None) -> list[str]:
    """All words before `-n`. Launchers that start at one moment race to make a shared folder, and a killed
    one cannot clean up, so they may be given their own.

    A job that its caller times gets no time limit here. With `bind`, each rank has a core.
    `more` are parameters of Open MPI's.
    """
    words = [shutil.which("mpirun") or "mpirun"]
    if flavour() == "MPICH":
        limit = [] if is_timed else [f"MPIEXEC_TIMEOUT={PATIENCE}"]
        transports = f"UCX_TLS=self,{'tcp' if over_tcp else 'sm'}"
        return ["env", *limit, transports, *words, *["-bind-to", "core"] * bind]
    shared_memory = "vader" if flavour() == "Open MPI 4" else "sm"
    settings = {} if bind else {"mpi_yield_when_idle": "1"}
    settings |= {"pml": "ob1", "btl": f"self,{'tcp' if over_tcp else shared_memory}", **(more or {})}
    # The folder may be on a disk, which would slow the messages.
    if folder and not is_timed:
        settings[f"btl_{shared_memory}_backing_directory"] = folder
    if flavour() == "Open MPI 4":
        # Otherwise every failure takes two seconds.
        settings["odls_base_sigkill_timeout"] = "0"
        if folder:
            settings["orte_tmpdir_base"] = folder
    elif folder:
        words += ["--prtemca", "prte_tmpdir_base", folder]
    words += ["--oversubscribe", "--bind-to", "core" if bind else "none"]
    if not is_timed:
        words += ["--timeout", str(PATIENCE)]
    for name, value in settings.items():
        words += ["--mca", name, value]
    return words + ["--allow-run-as-root"] * as_root


if __name__ == "__main__":
    command = launcher() + sys.argv[1:]
    os.execvp(command[0], command)
