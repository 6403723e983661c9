"""The direct engine: a plain loop over the nodes' coroutines."""

import time
from collections.abc import Coroutine, Mapping
from typing import Any

import trio

from congest.errors import SimulationError
from congest.scheduler.rounds import Rounds

_SECONDS_BETWEEN_CHECKPOINTS = 0.005


async def drive(rounds: Rounds, coroutines: Mapping[int, Coroutine[Any, Any, Any]]) -> None:
    ports, sleep = rounds.running, rounds.sleep
    inboxes: dict[int, Any] = dict.fromkeys(coroutines)
    checkpoint_due = 0.0
    while inboxes:
        timeout = trio.current_effective_deadline()
        for node_id in sorted(inboxes):
            port = ports[node_id]
            try:
                if coroutines[node_id].send(inboxes[node_id]) is not port:
                    _refuse_foreign_await(coroutines[node_id])
                if port.deadline != port.alarm:
                    sleep(port)
            except StopIteration as stop:
                rounds.finish(port, stop.value)
            except KeyboardInterrupt:
                raise
            except BaseException as error:
                rounds.fail(port, error)
        if trio.current_effective_deadline() != timeout:
            raise SimulationError(
                "a node waits for a round inside a trio timeout, and on the direct engine all nodes share "
                'one task. Use wait(until=...) or max_rounds, or pass engine="trio".'
            )
        inboxes = rounds.advance()
        if time.monotonic() > checkpoint_due:
            await trio.lowlevel.checkpoint()
            checkpoint_due = time.monotonic() + _SECONDS_BETWEEN_CHECKPOINTS


def _refuse_foreign_await(coroutine: Coroutine[Any, Any, Any]) -> None:
    error = SimulationError(
        "on the direct engine a node can await only node.next_round(), node.wait() and other "
        'protocols. Pass engine="trio" to await trio\'s functions too.'
    )
    coroutine.throw(error)  # Thrown in, so that the traceback shows the user's line.
    raise error
