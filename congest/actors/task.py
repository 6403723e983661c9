"""A node as a trio task."""

import types
from collections.abc import Callable, Generator
from typing import Any, Protocol

import trio
from trio.lowlevel import Task

from congest.actors.links import Inbox
from congest.actors.port import Port
from congest.actors.wait import WAIT


class Barrier(Protocol):
    """Where a node's task ends its round, and at last its run."""

    broken: bool
    """Whether the run is over, so that no node may wait here any more."""

    def park(self, node_id: int, task: Task) -> object: ...

    def leave(self, port: Port, output: Any = None, error: BaseException | None = None) -> None: ...


@trio.lowlevel.enable_ki_protection
async def run_node(port: Port, barrier: Barrier, receive: Callable[[int], Inbox]) -> None:
    """Run a node's protocol. Its waits go to the barrier, and whatever else it awaits goes to trio.

    So it is this task that puts the node's messages into the channels, and takes its mail out of them.
    """
    await _relay(port, barrier, receive)


@types.coroutine
def _relay(port: Port, barrier: Barrier, receive: Callable[[int], Inbox]) -> Generator[Any, Any, None]:
    coroutine, task = port.coroutine, trio.lowlevel.current_task()
    resume = send = coroutine.send
    value: Any = None
    if barrier.broken:
        return None
    while True:
        try:
            request = _step(resume, value)
        except StopIteration as stop:
            return barrier.leave(port, stop.value)
        except BaseException as error:
            return barrier.leave(port, error=error)
        if request is WAIT and type(value) is trio.Cancelled:
            return barrier.leave(port, error=value)  # It has swallowed that, and would do so for ever.
        try:
            if request is not WAIT:
                resume, value = send, (yield from _await_trio(port, request))
                continue
            if not barrier.broken:
                yield barrier.park(port.id, task)
            port.is_waiting = False
            if barrier.broken:
                # Until the cancellation, which unwinds the node's own scopes.
                yield from trio.sleep_forever().__await__()
            resume, value = send, receive(port.id)
        except BaseException as error:
            resume, value = coroutine.throw, error


@trio.lowlevel.disable_ki_protection
def _step(resume: Callable[[Any], Any], value: Any) -> Any:
    """Run the user's code, the one place where Ctrl-C may strike at once."""
    return resume(value)


@types.coroutine
def _await_trio(port: Port, request: Any) -> Generator[Any, Any, Any]:
    """Meanwhile the node counts as waiting, so that a task that it has started cannot wait in its place."""
    was_waiting, port.is_waiting = port.is_waiting, True
    try:
        return (yield request)
    finally:
        port.is_waiting = was_waiting
