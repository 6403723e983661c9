"""The direct engine: a plain loop over the nodes' coroutines."""

import time
from collections.abc import Coroutine, Iterable
from typing import Any

import trio

from congest.errors import SimulationError
from congest.scheduler.diagnostics.mistakes import NO_TRIO
from congest.scheduler.rounds import Rounds

_SECONDS_BETWEEN_CHECKPOINTS = 0.005


def play(rounds: Rounds, *, backwards: bool = False) -> None:
    woken: Any = list(rounds.running)
    while True:
        if backwards:
            resume(rounds, reversed(woken))
            rounds.order_senders()
        else:
            resume(rounds, woken)
        if (woken := rounds.advance()) is None:
            return


async def drive(rounds: Rounds) -> None:
    """As `play`, with pauses for the host's loop."""
    woken: Any = list(rounds.running)
    while True:
        timeout = trio.current_effective_deadline()
        pause_due = time.monotonic() + _SECONDS_BETWEEN_CHECKPOINTS
        while time.monotonic() < pause_due:
            resume(rounds, woken)
            if trio.current_effective_deadline() != timeout:
                raise SimulationError(f"{NO_TRIO}.")
            if (woken := rounds.advance()) is None:
                return
        await trio.lowlevel.checkpoint()


def resume(rounds: Rounds, woken: Iterable[int]) -> None:
    """Give each node its inbox, and let it run until it waits again."""
    ports, mail = rounds.running, rounds.mail
    for node_id in woken:
        port = ports[node_id]
        inbox, mail[node_id] = mail[node_id], None
        try:
            if port.coroutine.send(inbox) is not port:
                _refuse_foreign_await(port.coroutine)
        except StopIteration as stop:
            rounds.finish(port, stop.value)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            rounds.fail(port, error)


def _refuse_foreign_await(coroutine: Coroutine[Any, Any, Any]) -> None:
    error = SimulationError(f"{NO_TRIO}.")
    coroutine.throw(error)  # Thrown in, so that the traceback shows the user's line.
    raise error
