"""The direct engine: a plain loop over the nodes' coroutines, in ascending order of ID."""

import math
import time
from collections.abc import Callable, Coroutine, Iterable
from typing import Any

import trio

from congest.errors import SimulationError
from congest.scheduler.diagnostics.mistakes import NO_TRIO
from congest.scheduler.diagnostics.nurseries import NurseryWatch
from congest.scheduler.rounds import Rounds

_SECONDS_BETWEEN_CHECKPOINTS = 0.005


def play(rounds: Rounds, *, backwards: bool = False) -> None:
    woken: list[int] | None = list(rounds.running)
    while woken is not None:
        step(rounds, reversed(woken) if backwards else woken)
        woken = rounds.advance()


async def drive(rounds: Rounds) -> None:
    """As `play`, with pauses for the other tasks of the loop."""
    woken: list[int] | None = list(rounds.running)
    timeout, pause_due, nurseries = trio.current_effective_deadline(), 0.0, NurseryWatch()
    while woken is not None:
        last, request = step(rounds, woken, nurseries.opened) or (math.inf, None)
        if nurseries.opened():
            ran = [rounds.running[node] for node in woken if node <= last and node in rounds.running]
            await nurseries.unwind(reversed(ran), request)
            raise SimulationError(f"{NO_TRIO}.")
        if trio.current_effective_deadline() != timeout:
            raise SimulationError(f"{NO_TRIO}.")
        woken = rounds.advance()
        if woken is not None and time.monotonic() > pause_due:
            await trio.lowlevel.checkpoint()
            timeout = trio.current_effective_deadline()
            pause_due = time.monotonic() + _SECONDS_BETWEEN_CHECKPOINTS


def step(rounds: Rounds, woken: Iterable[int], must_stop: Callable[[], Any] = bool) -> tuple[int, Any] | None:
    """Let each node run until it waits again.

    One that awaits something else is refused, or if `must_stop` it is returned with what it has asked for.
    """
    ports = rounds.running
    for node_id in woken:
        port = ports[node_id]
        port.is_waiting = False
        try:
            if (request := port.coroutine.send(None)) is not port:
                if must_stop():
                    return node_id, request
                _refuse_foreign_await(port.coroutine)
        except StopIteration as stop:
            rounds.finish(port, stop.value)
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            rounds.fail(port, error)
    return None


def _refuse_foreign_await(coroutine: Coroutine[Any, Any, Any]) -> None:
    error = SimulationError(f"{NO_TRIO}.")
    coroutine.throw(error)  # Thrown in, so that the traceback shows the user's line.
    raise error
