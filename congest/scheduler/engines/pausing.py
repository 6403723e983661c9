"""The direct engine inside an event loop, whose other tasks must get their turns."""

import math
import time

import trio

from congest.errors import SimulationError
from congest.scheduler.diagnostics.mistakes import NO_TRIO
from congest.scheduler.diagnostics.nurseries import NurseryWatch
from congest.scheduler.engines.direct import step
from congest.scheduler.rounds import Rounds

_SECONDS_BETWEEN_CHECKPOINTS = 0.005


async def drive(rounds: Rounds) -> None:
    """As `direct.play`, with pauses for the other tasks of the loop."""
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
