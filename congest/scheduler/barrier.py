"""The global barrier of the trio engine."""

from typing import Any

import outcome
import trio
from trio.lowlevel import Abort, Task, current_task, reschedule, wait_task_rescheduled

from congest.actors.port import Port
from congest.scheduler.rounds import Rounds


class _Nothing(outcome.Outcome[None]):
    """What a released task is sent. trio would make an `outcome.Value` each time, in a sixth of a switch."""

    def unwrap(self) -> None:
        return None

    def send(self, gen: Any) -> Any:
        return gen.send(None)

    async def asend(self, agen: Any) -> Any:
        return await agen.asend(None)


_NOTHING = _Nothing()


class Barrier:
    """Nodes arrive and park. One coordinator waits for the last, and releases those that it chooses.

    It passes nothing to them. Unlike a `ParkingLot`, it releases tasks by name, so that a sleeping node
    costs nothing.
    """

    def __init__(self, rounds: Rounds) -> None:
        self.broken = False
        self._rounds = rounds
        self._expected = len(rounds.running)
        self._parked: dict[int, Task] = {}
        self._coordinator: Task | None = None

    def park(self, node_id: int, task: Task) -> object:
        """Arrive. The task yields the result to trio, and so sleeps until it is released."""
        self._parked[node_id] = task
        self._expected -= 1
        if not self._expected:
            self._wake_coordinator()
        return _SLEEP

    def leave(self, port: Port, output: Any = None, error: BaseException | None = None) -> None:
        """Arrive for the last time, with what the node has returned or raised."""
        if isinstance(error, KeyboardInterrupt):
            self.break_open()
        elif error is not None:
            self._rounds.fail(port, error)
        else:
            self._rounds.finish(port, output)
        self._expected -= 1
        if not self._expected:
            self._wake_coordinator()

    async def gather(self) -> None:
        """Wait until every released node has arrived, or the barrier is broken."""
        if self.broken or not self._expected:
            await trio.lowlevel.checkpoint()
            return
        self._coordinator = current_task()
        await wait_task_rescheduled(self._cancel_gather)

    def release(self, nodes: list[int]) -> None:
        self._expected += len(nodes)
        for task in map(self._parked.pop, nodes):
            reschedule(task, _NOTHING)

    def break_open(self) -> None:
        """Wake everyone, because the run is over."""
        self.broken = True
        self._wake_coordinator()
        self.release(list(self._parked))

    def _wake_coordinator(self) -> None:
        if self._coordinator is not None:
            reschedule(self._coordinator)
            self._coordinator = None

    def _cancel_gather(self, _raise_cancel: object) -> Abort:
        self._coordinator = None
        return Abort.SUCCEEDED


def _stay_parked(_raise_cancel: object) -> Abort:
    """A node's own timeout must not pull it out of a round that others have already ended."""
    return Abort.FAILED


# trio's request is the same for every sleep, so it is made once and not for each wait.
_SLEEP = wait_task_rescheduled(_stay_parked).send(None)
