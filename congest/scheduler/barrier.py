"""The global barrier of the trio engine."""

from collections.abc import Awaitable
from typing import Any

import outcome
import trio
from trio.lowlevel import Abort, Task, current_task, reschedule, wait_task_rescheduled


class Barrier:
    """Nodes arrive and park. One coordinator waits for the last, and releases those that it chooses.

    Unlike a `ParkingLot`, it releases tasks by name, so that a sleeping node costs nothing.
    """

    def __init__(self, expected: int) -> None:
        self.broken = False
        self._expected = expected
        self._parked: dict[int, Task] = {}
        self._coordinator: Task | None = None

    def park(self, node_id: int, task: Task) -> Awaitable[Any]:
        """Arrive. Awaiting the result gives what the coordinator passes to `release`."""
        self._parked[node_id] = task
        self.arrive()
        return wait_task_rescheduled(_stay_parked)

    def arrive(self) -> None:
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

    def release(self, node_id: int, value: Any) -> None:
        self._expected += 1
        reschedule(self._parked.pop(node_id), outcome.Value(value))

    def break_open(self) -> None:
        """Wake everyone, because the run is over."""
        self.broken = True
        self._wake_coordinator()
        for node_id in list(self._parked):
            self.release(node_id, None)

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
