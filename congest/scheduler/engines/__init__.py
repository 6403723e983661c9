"""The engines, by name. All give the same outputs, counts, errors and logs."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import TypeVar

from congest.actors.channels import Channels
from congest.actors.slots import Slots
from congest.launch import missing_extra
from congest.scheduler.engines import direct, pausing, trio_tasks
from congest.scheduler.engines.engine import Engine
from congest.scheduler.group import Group, OneProcess, from_first_rank
from congest.scheduler.options import require_choice

T = TypeVar("T")

TRIO = Engine(lambda network, _: (network.adjacency, Channels(network.ids.values())), trio_tasks.drive)
DIRECT = Engine(
    lambda network, _: (network.adjacency, Slots(network.ids.values())), pausing.drive, direct.play
)
BACKWARDS = Engine(TRIO.connect, TRIO.drive, functools.partial(direct.play, backwards=True))
"""For tests of protocols. It steps the nodes in descending order, which a correct one cannot notice."""


def _mpi() -> Engine:
    try:
        from congest.scheduler.engines.mpi.engine import start_engine
    except ImportError:
        raise missing_extra() from None
    return start_engine()


# Functions, because importing the mpi engine starts MPI.
ENGINES: dict[str, Callable[[], Engine]] = {"trio": lambda: TRIO, "direct": lambda: DIRECT, "mpi": _mpi}


def find_engine(name: str) -> Engine:
    require_choice("engine", name, ENGINES)
    return ENGINES[name]()


def _group_of(engine: object) -> Group:
    """A wrong name is refused later, and only by a call that needs an engine."""
    return find_engine(str(engine)).group if str(engine) in ENGINES else OneProcess()


def on_all_ranks(engine: object) -> contextlib.AbstractContextManager[None]:
    """Put around a whole call, so that no rank can fail and leave the others waiting."""
    return _group_of(engine).failing_together()


@contextlib.contextmanager
def one_run_on(engine: object) -> Iterator[None]:
    with _group_of(engine).exclusively(), on_all_ranks(engine):
        yield


def is_same_on_all_ranks(engine: object, value: object) -> bool:
    return all(each == value for each in _group_of(engine).all_gather("the input", value))


def on_first_rank(engine: object, work: Callable[[], T]) -> T:
    return from_first_rank(_group_of(engine), "the input", work)
