"""The ranks of an MPI job, which succeed or fail together.

Every collective call starts with the same reduction, which can carry an error in place of a value. So a rank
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
from collections.abc import Callable, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, TypeVar

from congest.errors import InputError, SimulationError
from congest.launch import launched_rank, load_mpi
from congest.scheduler.engines.mpi.remote_errors import RemoteError

T = TypeVar("T")
Item = TypeVar("Item")

# An error, the call's topic, its value, and whether any rank has filled a buffer.
_Vote = tuple[RemoteError | None, str, Any, bool]
_Received = Iterable[bytes | None]

# Up to so many ranks, each sends its vote to all others along with its buffers, which saves a meeting.
_FEW_RANKS = 8


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """A node may well return `node.neighbors`."""
        return (_read_only, (dict(value),)) if type(value) is MappingProxyType else NotImplemented


def _read_only(table: dict[Any, Any]) -> Mapping[Any, Any]:
    return MappingProxyType(table)


class Communicator:
    """The `Group` of all ranks. Only rank 0 shows tracebacks, and the warnings that all would give."""

    def __init__(self) -> None:
        self._mpi = load_mpi()
        # A communicator of our own, so that the user's messages cannot get mixed up with the engine's.
        self._ranks = self._mpi.COMM_WORLD.Dup()
        self.rank: int = self._ranks.rank
        self.size: int = self._ranks.size
        if launched_rank() not in (None, self.rank):
            raise InputError("mpiexec and mpi4py belong to different MPI libraries, so the ranks cannot meet")
        self._lock = threading.Lock()
        self._runs_nodes = False
        self._depth = 0
        self._in_collective = False
        self._postponed: Callable[[], object] | None = None
        self._error: RemoteError | None = None
        """What has ended the present work on all ranks."""
        self._departure: RemoteError | None = None
        atexit.register(self._leave)

    @contextlib.contextmanager
    def failing_together(self, *, runs_nodes: bool = False) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            if not self._depth:
                self._error = self._departure
                stack.enter_context(self._postponing_interrupts())
                if self.rank:
                    stack.enter_context(self._leaving_warnings_to_rank_0())
            self._depth += 1
            self._runs_nodes = runs_nodes
            try:
                yield
            except BaseException as error:
                self.report_error(error)
                raise
            else:
                self.reduce("the end", None, _first)
            finally:
                self._depth -= 1
                self._runs_nodes = False
                if self._error and not self._depth:
                    self._meet(None)  # No rank goes on before rank 0 has closed the log.

    @contextlib.contextmanager
    def exclusively(self) -> Iterator[None]:
        """Refuse a second run beside this one, since their messages would be mixed up."""
        if not self._lock.acquire(blocking=False):
            raise InputError("the mpi engine plays one run at a time, and another is still going")
        try:
            yield
        finally:
            self._lock.release()

    def report_error(self, error: BaseException, node: int | None = None) -> None:
        """Tell the others of an error, unless they know. Raise another rank's if that takes precedence."""
        if self._error is None:
            own = RemoteError.of(error, self.rank, node)
            winner = self._uninterrupted(lambda: self._end_with(self._announce(own) or own))
            # A rank that is being cancelled or interrupted must go on unwinding as it was told to.
            can_yield = node is not None or isinstance(error, Exception)
            if can_yield and winner.rank != self.rank and not winner.is_departure:
                revived = self._hushed(winner.revive())
                raise revived from revived.__cause__ or revived.__context__
        self._hushed(error)

    def exchange(
        self, topic: str, value: T, combine: Callable[[T, T], T], buffers: Mapping[int, list[Item]]
    ) -> tuple[T, list[Item]]:
        """Return all ranks' values combined, and the items of the buffers that they filled for this rank."""
        packed = {rank: pickle.dumps(buffer, -1) for rank, buffer in buffers.items()}
        combined, received = self._uninterrupted(self._agree, topic, value, combine, packed)
        return combined, [item for buffer in received if buffer for item in pickle.loads(buffer)]

    def reduce(self, topic: str, value: T, combine: Callable[[T, T], T]) -> T:
        return self.exchange(topic, value, combine, {})[0]

    def gather(self, topic: str, items: list[T]) -> list[T]:
        return self.exchange(topic, None, _first, {0: items} if items else {})[1]

    def all_gather(self, topic: str, value: T) -> list[T]:
        _Pickler(file := io.BytesIO(), -1).dump(value)

        def meet() -> Any:
            self._agree(topic, None, _first, {})
            return self._ranks.allgather(file.getvalue())

        received = self._uninterrupted(meet)
        return [value if rank == self.rank else pickle.loads(each) for rank, each in enumerate(received)]

    def _agree(
        self, topic: str, value: T, combine: Callable[[T, T], T], packed: Mapping[int, bytes]
    ) -> tuple[T, _Received]:
        if self._error is None:
            (error, _, value, _), received = self._vote((None, topic, value, bool(packed)), combine, packed)
            if error is None:
                return value, received
            self._end_with(error)
        assert self._error
        raise self._hushed(self._error.revive())

    def _vote(
        self, vote: _Vote, combine: Callable[[Any, Any], Any], packed: Mapping[int, bytes]
    ) -> tuple[_Vote, _Received]:
        merge, buffers = functools.partial(_merge, combine), map(packed.get, range(self.size))
        if self.size <= _FEW_RANKS:
            votes, received = zip(*self._ranks.alltoall([(vote, each) for each in buffers]), strict=True)
            return functools.reduce(merge, votes), received
        vote = self._ranks.allreduce(vote, op=merge)
        return vote, self._ranks.alltoall(buffers) if vote[3] else ()

    def _announce(self, news: RemoteError | None) -> RemoteError | None:
        """Return the error that takes precedence among those of all ranks."""
        return self._vote((news, "", None, False), _first, {})[0][0]

    def _end_with(self, error: RemoteError) -> RemoteError:
        self._error = error
        if error.is_departure:
            self._departure = error
        return error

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
            self._meet(RemoteError.departure(self.rank))

    def _meet(self, news: RemoteError | None) -> None:
        def meet() -> None:
            self._departure = self._announce(news)

        if not self._departure:
            self._uninterrupted(meet)

    @contextlib.contextmanager
    def _leaving_warnings_to_rank_0(self) -> Iterator[None]:
        """All ranks give the same ones, except while they run their own nodes."""
        with warnings.catch_warnings():
            show = warnings.showwarning
            warnings.showwarning = lambda *warning: show(*warning) if self._runs_nodes else None
            yield

    @contextlib.contextmanager
    def _postponing_interrupts(self) -> Iterator[None]:
        usual = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or not callable(usual):
            yield
            return

        def handle(*arguments: Any) -> None:
            if self._in_collective:
                self._postponed = functools.partial(usual, *arguments)
            elif not self._error:  # Else the run is being wound up already.
                usual(*arguments)

        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)

    def _uninterrupted(self, meeting: Callable[..., T], *arguments: Any) -> T:
        """Ctrl-C between a reduction and its exchange would leave the others waiting in the exchange."""
        self._in_collective = True
        try:
            outcome = meeting(*arguments)
        finally:
            self._in_collective = False
            postponed, self._postponed = self._postponed, None
        if postponed:
            postponed()
        return outcome


def _first(a: T, _b: T) -> T:
    return a


def _merge(combine: Callable[[Any, Any], Any], a: _Vote, b: _Vote) -> _Vote:
    if a[0] or b[0]:
        return min(filter(None, (a[0], b[0])), key=RemoteError.precedence), "", None, False
    if a[1] != b[1]:
        problem = f"the ranks are out of step: one is at {a[1]} and another at {b[1]}"
        error = SimulationError(f"{problem}. All must make the same calls with the same arguments")
        return RemoteError.of(error, -1, None), "", None, False
    return None, a[1], combine(a[2], b[2]), a[3] or b[3]
