"""The choice between one process and the ranks of an MPI job. MPI is imported only when it is chosen."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from congest.graphs.simple import Adjacency
from congest.launch import missing_extra
from congest.scheduler.options import Settings
from congest.scheduler.results import Output
from congest.scheduler.simulation import Protocol, Simulation

if TYPE_CHECKING:
    from congest.scheduler.engines.mpi.communicator import Team

T = TypeVar("T")


def new_simulation(
    adjacency: Adjacency, protocol: Protocol[Output], inputs: Mapping[Any, Any], settings: Settings
) -> Simulation[Output]:
    if settings.engine != "mpi":
        return Simulation(adjacency, protocol, inputs, settings)
    from congest.scheduler.engines.mpi.simulation import RankSimulation

    return RankSimulation(adjacency, protocol, inputs, settings)


def on_all_ranks(engine: object) -> contextlib.AbstractContextManager[None]:
    """Put around a whole call, so that no rank can fail and leave the others waiting."""
    return _team().together() if engine == "mpi" else contextlib.nullcontext()


@contextlib.contextmanager
def one_run_on(engine: object) -> Iterator[None]:
    with _team().alone() if engine == "mpi" else contextlib.nullcontext(), on_all_ranks(engine):
        yield


def on_first_rank(engine: object, work: Callable[[], T]) -> T:
    return _team().from_first("the input", work) if engine == "mpi" else work()


def _team() -> "Team":
    try:
        from congest.scheduler.engines.mpi.communicator import the_team
    except ImportError:
        raise missing_extra() from None
    return the_team()
