"""The ranks of an MPI job, which succeed or fail together.

Every conversation starts with the same reduction, which can carry an error in place of a value. So a rank
that fails, wherever it is, has one more reduction to join, and that is where all the others are heading.
"""

import atexit
import contextlib
import functools
import io
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, TypeVar

from congest.errors import InputError, SimulationError
from congest.launch import launched_rank, load_mpi
from congest.scheduler.engines.mpi.remote_errors import Mishap

T = TypeVar("T")

# An error, the conversation's topic, its value, and whether any rank has parcels.
_Vote = tuple[Mishap | None, str, Any, bool]


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """A node may well return `node.neighbors`."""
        return (_read_only, (dict(value),)) if type(value) is MappingProxyType else NotImplemented


def _read_only(table: dict[Any, Any]) -> Mapping[Any, Any]:
    return MappingProxyType(table)


class Team:
    def __init__(self) -> None:
        self._mpi = load_mpi()
        # A communicator of our own, so that the user's messages cannot get mixed up with the engine's.
        self._ranks = self._mpi.COMM_WORLD.Dup()
        self.rank: int = self._ranks.rank
        self.size: int = self._ranks.size
        if launched_rank() not in (None, self.rank):
            raise InputError("mpiexec and mpi4py belong to different MPI libraries, so the ranks cannot meet")
        self._lock = threading.Lock()
        self.runs_nodes = False
        self._depth = 0
        self._is_talking = False
        self._postponed: Callable[[], object] | None = None
        self._mishap: Mishap | None = None
        """What has ended the present work on all ranks."""
        self._departure: Mishap | None = None
        atexit.register(self._leave)

    @contextlib.contextmanager
    def together(self) -> Iterator[None]:
        """Raise on all ranks if the block raises on any. Only rank 0 shows warnings and the traceback."""
        with contextlib.ExitStack() as stack:
            if not self._depth:
                self._mishap = self._departure
                stack.enter_context(self._postponing_interrupts())
                if self.rank:
                    stack.enter_context(self._leaving_warnings_to_rank_0())
            self._depth += 1
            try:
                yield
            except BaseException as error:
                self.give_up(error)
                raise
            else:
                self.talk("the end", None, _first)
            finally:
                self._depth -= 1
                if self._mishap and not self._depth:
                    self._meet(None)  # No rank goes on before rank 0 has closed the log.

    @contextlib.contextmanager
    def alone(self) -> Iterator[None]:
        """Refuse a second run beside this one, since their messages would be mixed up."""
        if not self._lock.acquire(blocking=False):
            raise InputError("the mpi engine plays one run at a time, and another is still going")
        try:
            yield
        finally:
            self._lock.release()

    def give_up(self, error: BaseException, node: int | None = None) -> None:
        """Tell the others of an error, unless they know. Raise another rank's if that takes precedence."""
        if self._mishap is None:
            own = Mishap.of(error, self.rank, node)
            with self._uninterrupted():
                winner, *_ = self._reduce((own, "", None, False), _first)
                assert winner
                self._end_with(winner)
            # A rank that is being cancelled or interrupted must go on unwinding as it was told to.
            can_yield = node is not None or isinstance(error, Exception)
            if can_yield and winner.rank != self.rank and not winner.is_departure:
                revived = self._hushed(winner.revive())
                raise revived from revived.__cause__ or revived.__context__
        self._hushed(error)

    def talk(
        self, topic: str, value: T, combine: Callable[[T, T], T], parcels: Mapping[int, Any] | None = None
    ) -> tuple[T, list[Any]]:
        """Return all ranks' values combined, and the parcels that they addressed to this rank."""
        packed = {rank: pickle.dumps(parcel, -1) for rank, parcel in parcels.items()} if parcels else {}
        with self._uninterrupted():
            combined, has_parcels = self._agree(topic, value, combine, bool(packed))
            received = self._ranks.alltoall(map(packed.get, range(self.size))) if has_parcels else ()
        return combined, [pickle.loads(parcel) for parcel in received if parcel]

    def share(self, topic: str, value: T) -> list[T]:
        """Return every rank's value."""
        _Pickler(file := io.BytesIO(), -1).dump(value)
        with self._uninterrupted():
            self._agree(topic, None, _first, False)
            received = self._ranks.allgather(file.getvalue())
        return [value if rank == self.rank else pickle.loads(each) for rank, each in enumerate(received)]

    def from_first(self, topic: str, work: Callable[[], T]) -> T:
        """Do the work on rank 0 only, and return its result on all."""
        return self.share(topic, None if self.rank else work())[0]  # type: ignore[return-value]

    def _agree(self, topic: str, value: T, combine: Callable[[T, T], T], has_parcels: bool) -> tuple[T, bool]:
        if self._mishap is None:
            mishap, _, value, has_parcels = self._reduce((None, topic, value, has_parcels), combine)
            if mishap is None:
                return value, has_parcels
            self._end_with(mishap)
        assert self._mishap
        raise self._hushed(self._mishap.revive())

    def _reduce(self, vote: _Vote, combine: Callable[[Any, Any], Any]) -> _Vote:
        return self._ranks.allreduce(vote, op=functools.partial(_merge, combine))  # type: ignore[no-any-return]

    def _end_with(self, mishap: Mishap) -> None:
        self._mishap = mishap
        if mishap.is_departure:
            self._departure = mishap

    def _hushed(self, error: BaseException) -> BaseException:
        """Keep Python from printing this error if it ends the script. Rank 0 has it too."""
        if self.rank and not self._departure:
            usual = getattr(sys.excepthook, "usual", sys.excepthook)

            def hook(kind: Any, raised: BaseException, traceback: Any) -> None:
                if raised is not error:
                    usual(kind, raised, traceback)

            hook.usual = usual  # type: ignore[attr-defined]
            sys.excepthook = hook
        return error

    def _leave(self) -> None:
        """Should others be waiting for this rank in a run, tell them that it will not come."""
        if not self._mpi.Is_finalized():
            self._meet(Mishap.departure(self.rank))

    def _meet(self, news: Mishap | None) -> None:
        if not self._departure:
            with self._uninterrupted():
                self._departure, *_ = self._reduce((news, "", None, False), _first)

    @contextlib.contextmanager
    def _leaving_warnings_to_rank_0(self) -> Iterator[None]:
        """All ranks give the same ones, except while they run their own nodes."""
        with warnings.catch_warnings():
            show = warnings.showwarning
            warnings.showwarning = lambda *warning: show(*warning) if self.runs_nodes else None
            yield

    @contextlib.contextmanager
    def _postponing_interrupts(self) -> Iterator[None]:
        usual = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or not callable(usual):
            yield
            return

        def handle(*arguments: Any) -> None:
            if self._is_talking:
                self._postponed = functools.partial(usual, *arguments)
            elif not self._mishap:  # Else the run is being wound up already.
                usual(*arguments)

        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)

    @contextlib.contextmanager
    def _uninterrupted(self) -> Iterator[None]:
        """Ctrl-C between a reduction and its exchange would leave the others waiting in the exchange."""
        self._is_talking = True
        try:
            yield
        finally:
            self._is_talking = False
            postponed, self._postponed = self._postponed, None
        if postponed:
            postponed()


@functools.cache
def the_team() -> Team:
    return Team()


def _first(a: T, _b: T) -> T:
    return a


def _merge(combine: Callable[[Any, Any], Any], a: _Vote, b: _Vote) -> _Vote:
    if a[0] or b[0]:
        return min(filter(None, (a[0], b[0])), key=Mishap.precedence), "", None, False
    if a[1] != b[1]:
        problem = f"the ranks are out of step: one is at {a[1]} and another at {b[1]}"
        error = SimulationError(f"{problem}. All must make the same calls with the same arguments")
        return Mishap.of(error, -1, None), "", None, False
    return None, a[1], combine(a[2], b[2]), a[3] or b[3]
