"""Real MPI jobs, with all traffic on loopback."""

import subprocess
import sys
from pathlib import Path

MPIEXEC = [str(Path(sys.executable).with_name("mpiexec")), "-launcher", "fork"]
LOOPBACK = ["-hosts", "127.0.0.1", "-iface", "lo0" if sys.platform == "darwin" else "lo"]


def on_ranks(ranks, *arguments):
    return [*MPIEXEC, *LOOPBACK, "-n", str(ranks), sys.executable, *map(str, arguments)]


def mpiexec(ranks, *arguments, timeout=300, **options):
    """Run Python with these arguments on each rank. A job that hangs fails the test."""
    command = on_ranks(ranks, *arguments)
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    ) as job:
        try:
            printed = job.communicate(timeout=timeout)
        finally:
            job.terminate()  # Unlike a kill, this lets mpiexec take its ranks along.
    return subprocess.CompletedProcess(command, job.returncode, *printed)
