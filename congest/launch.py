"""Whether an MPI launcher started this process, and the way to mpi4py."""

import os
from typing import Any

from congest.errors import InputError

# What MPICH, Open MPI, MVAPICH and Slurm's plugins tell a rank. Asking MPI itself would start it.
_RANK_VARIABLES = ("PMI_RANK", "OMPI_COMM_WORLD_RANK", "PMIX_RANK", "MV2_COMM_WORLD_RANK")


def launched_rank() -> int | None:
    """Return this process's rank, or `None` if no MPI launcher started it."""
    ranks = (os.environ.get(name, "") for name in _RANK_VARIABLES)
    return next((int(rank) for rank in ranks if rank.isdecimal()), None)


def missing_extra() -> InputError:
    return InputError(
        "running under MPI needs mpi4py: install congest[mpi], which in a clone is `pip install '.[mpi]'`"
    )


def load_mpi() -> Any:
    """Start MPI, and return the module `mpi4py.MPI`."""
    try:
        from mpi4py import MPI
    except ImportError:
        raise missing_extra() from None
    except RuntimeError:
        raise InputError(
            "mpi4py finds no MPI library: load your cluster's MPI module, or `pip install mpich`"
        ) from None
    return MPI
