"""The direct engine: a plain loop over the nodes' coroutines."""

import time
from collections.abc import Coroutine, Mapping
from typing import Any

import trio

from congest.errors import SimulationError
from congest.scheduler.rounds import Rounds

_SECONDS_BETWEEN_CHECKPOINTS = 0.005


async def drive(rounds: Rounds, *, backwards: bool = False) -> None:
    inboxes: dict[int, Any] = dict.fromkeys(rounds.running)
    checkpoint_due = 0.0
    while True:
        timeout = trio.current_effective_deadline()
        resume(rounds, inboxes, backwards=backwards)
        if trio.current_effective_deadline() != timeout:
            raise SimulationError(
                "a node waits for a round inside a trio timeout, and on the direct engine all nodes share "
                'one task. Use wait(until=...) or max_rounds, or pass engine="trio".'
            )
        if not (inboxes := rounds.advance()):
            return
        if time.monotonic() > checkpoint_due:
            await trio.lowlevel.checkpoint()
            checkpoint_due = time.monotonic() + _SECONDS_BETWEEN_CHECKPOINTS


def resume(rounds: Rounds, inboxes: Mapping[int, Any], *, backwards: bool = False) -> None:
    """Give each node its inbox, and let it run until it waits again."""
    ports, sleep = rounds.running, rounds.sleep
    for node_id in sorted(inboxes, reverse=backwards):
        port = ports[node_id]
        try:
            if port.coroutine.send(inboxes[node_id]) is not port:
                _refuse_foreign_await(port.coroutine)
            if port.deadline != port.alarm:
                sleep(port)
        except StopIteration as stop:
            rounds.finish(port, stop.value)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            rounds.fail(port, error)


def _refuse_foreign_await(coroutine: Coroutine[Any, Any, Any]) -> None:
    error = SimulationError(
        "on the direct engine a node can await only node.next_round(), node.wait() and other "
        'protocols. Pass engine="trio" to await trio\'s functions too.'
    )
    coroutine.throw(error)  # Thrown in, so that the traceback shows the user's line.
    raise error
