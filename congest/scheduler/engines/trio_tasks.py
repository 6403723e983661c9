"""The trio engine: a task per node, a channel per direction of a link, and a global barrier."""

import types
from collections.abc import Callable, Generator
from typing import Any

import trio

from congest.actors.links import Port
from congest.scheduler.barrier import Barrier
from congest.scheduler.rounds import Rounds

_open_channel: Callable[[int], tuple[Any, Any]] = trio.open_memory_channel


class _Incoming(dict[int, Callable[[Any], None]]):
    """The channels into one node: by sender, the function that puts a message in.

    Each is opened on first use, because the clique has n² of them.
    """

    def __init__(self) -> None:
        self.take: dict[int, Callable[[], Any]] = {}

    def __missing__(self, sender: int) -> Callable[[Any], None]:
        entrance, outlet = _open_channel(1)
        self[sender], self.take[sender] = entrance.send_nowait, outlet.receive_nowait
        return self[sender]


@trio.lowlevel.enable_ki_protection
async def drive(rounds: Rounds) -> None:
    barrier = Barrier(len(rounds.running))
    channels = {node_id: _Incoming() for node_id in rounds.running}
    failure: BaseException | None = None
    async with trio.open_nursery() as nursery:
        for node_id, port in rounds.running.items():
            nursery.start_soon(_run_node, rounds, barrier, port, channels[node_id], name=port)
        try:
            await _coordinate(rounds, barrier, channels)
        except BaseException as error:  # Raised inside the nursery, it would come out as a group.
            failure = error
        nursery.cancel_scope.cancel()
        barrier.break_open()
    if failure is not None:
        raise failure


async def _coordinate(rounds: Rounds, barrier: Barrier, channels: dict[int, _Incoming]) -> None:
    mail = rounds.mail
    while True:
        await barrier.gather()
        if barrier.broken:
            raise KeyboardInterrupt  # It struck while a node's own code ran.
        rounds.order_senders()
        if (woken := rounds.advance()) is None:
            return
        # Messages enter the channels only here, when every receiver has drained the last round.
        for node_id in woken:
            messages, mail[node_id] = mail[node_id], None
            incoming = channels[node_id]
            for sender, message in messages.items():
                incoming[sender](message)
            barrier.release(node_id, messages)


@trio.lowlevel.enable_ki_protection
async def _run_node(rounds: Rounds, barrier: Barrier, port: Port, incoming: _Incoming) -> None:
    """Step one protocol: its waits go to the barrier, and whatever else it awaits goes to trio."""
    if barrier.broken:
        return
    coroutine, task, take = port.coroutine, trio.lowlevel.current_task(), incoming.take
    send = coroutine.send
    resume: Callable[[Any], Any] = send
    value: Any = None
    while True:
        try:
            request = _step(resume, value)
        except StopIteration as stop:
            rounds.finish(port, stop.value)
            break
        except KeyboardInterrupt:
            barrier.break_open()
            break
        except BaseException as error:
            rounds.fail(port, error)
            break
        if request is port and type(value) is trio.Cancelled:
            break  # It swallowed its cancellation, and would do so for ever.
        try:
            if request is not port:
                resume, value = send, await _forward(request)
                continue
            if not barrier.broken:
                senders = await barrier.park(port.id, task)
            if barrier.broken:
                await trio.sleep_forever()  # Until the cancellation, which unwinds the node's own scopes.
            resume, value = send, {}
            for sender in senders:
                value[sender] = take[sender]()
        except BaseException as error:
            resume, value = coroutine.throw, error
    barrier.arrive()


@trio.lowlevel.disable_ki_protection
def _step(resume: Callable[[Any], Any], value: Any) -> Any:
    """Run the user's code, the one place where Ctrl-C may strike at once."""
    return resume(value)


@types.coroutine
def _forward(request: Any) -> Generator[Any, Any, Any]:
    return (yield request)
