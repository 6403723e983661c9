"""Where the runs happen: on this machine's processes, or on the ranks of an MPI job."""

import concurrent.futures
import contextlib
import os
import queue
import sys
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from congest.launch import load_mpi
from congest.scheduler.engines import on_all_ranks, on_first_rank
from congest.sweeps.plan import Task
from congest.sweeps.records import Record
from congest.sweeps.supervisor import Supervisor

T = TypeVar("T")
Submit = Callable[[Task, float | None], concurrent.futures.Future[Record]]

# mpi4py.futures calls a function by name, so a rank's supervisor has to be found the same way.
_OF_THIS_RANK = Supervisor()


def run_locally(conduct: Callable[[Submit], T], workers: int | None) -> T:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    supervisors = [Supervisor() for _ in range(workers or cores or 1)]
    idle = queue.LifoQueue[Supervisor]()
    for supervisor in supervisors:
        idle.put(supervisor)

    def perform(task: Task, timeout: float | None) -> Record:
        supervisor = idle.get()
        try:
            return supervisor.perform(task, timeout)
        finally:
            idle.put(supervisor)

    threads = concurrent.futures.ThreadPoolExecutor(len(supervisors))
    try:
        return conduct(lambda task, timeout: threads.submit(perform, task, timeout))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for supervisor in supervisors:
            supervisor.abandon()
        threads.shutdown()
        for supervisor in supervisors:
            supervisor.close()


def run_on_ranks(conduct: Callable[[Submit], T]) -> T:
    """Rank 0 conducts and the others work. All return its result, or raise its error."""
    if "mpi4py.futures" in sys.orig_argv:  # Under `python -m mpi4py.futures`, only rank 0 is here.
        return _conduct_or_work(conduct)  # type: ignore[return-value]
    with on_all_ranks("mpi"):
        on_first_rank("mpi", lambda: None)  # Fails if a rank has exited, where the executor would wait.
        outcome = _conduct_or_work(conduct)
        return on_first_rank("mpi", lambda: outcome)  # type: ignore[return-value]


def _conduct_or_work(conduct: Callable[[Submit], T]) -> T | None:
    world = load_mpi().COMM_WORLD
    from mpi4py.futures import MPICommExecutor

    executor: Any
    with (
        contextlib.closing(_OF_THIS_RANK),
        _aborting_on_interrupt(),
        MPICommExecutor(world, main=False) as executor,
    ):
        if executor is None:
            return None
        try:
            with _aborting_on_interrupt():
                return conduct(lambda task, timeout: executor.submit(_perform, task, timeout))
        except BaseException:
            executor.shutdown(wait=False, cancel_futures=True)
            raise


def _perform(task: Task, timeout: float | None) -> Record:
    with _aborting_on_interrupt():
        return _OF_THIS_RANK.perform(task, timeout)


@contextlib.contextmanager
def _aborting_on_interrupt() -> Iterator[None]:
    """An orderly end would wait for the runs on the other ranks."""
    try:
        yield
    except KeyboardInterrupt:
        load_mpi().COMM_WORLD.Abort(130)
