"""The trio engine: a task for each node, and one that ends the round when all are at the barrier."""

import trio

from congest.actors.task import run_node
from congest.errors import Deadlock
from congest.scheduler.barrier import Barrier
from congest.scheduler.rounds import Rounds


@trio.lowlevel.enable_ki_protection
async def drive(rounds: Rounds) -> None:
    barrier = Barrier(rounds)
    failure: BaseException | None = None
    async with trio.open_nursery() as nursery:
        for port in rounds.running.values():
            nursery.start_soon(run_node, port, barrier, rounds.receive, name=str(port))
        try:
            await _coordinate(rounds, barrier)
        except BaseException as error:  # Raised inside the nursery, it would come out as a group.
            failure = error
        nursery.cancel_scope.cancel()
        barrier.break_open()
    if failure is not None:
        raise failure


async def _coordinate(rounds: Rounds, barrier: Barrier) -> None:
    while True:
        await barrier.gather()
        if barrier.broken:
            raise KeyboardInterrupt  # It struck while a node's own code ran.
        try:
            woken = rounds.advance()
        except Deadlock:
            # A task that a node has just started may be about to wait, which is then the real mistake.
            await trio.lowlevel.checkpoint()
            rounds.end_turn()
            raise
        if woken is None:
            return
        barrier.release(woken)
