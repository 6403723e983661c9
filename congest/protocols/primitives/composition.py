"""Running protocols side by side, and one after another when the first ends unevenly."""

import contextlib
import enum
import inspect
from collections.abc import Awaitable, Callable
from typing import Any

from congest.actors import Inbox, Node, VirtualNode
from congest.errors import ProtocolError
from congest.protocols.primitives.timing import sleep_until
from congest.protocols.primitives.tree import Tree


class AlignSignal(enum.Enum):
    HERE = enum.auto()
    READY = enum.auto()
    GO = enum.auto()


async def together(node: Node, *protocols: Callable[[Node], Awaitable[Any]]) -> tuple[Any, ...]:
    """Run several protocols side by side, and return their results in order.

    Each is a function of a node, and must use the one that it is given. That has the full bandwidth,
    and a clock of its own which starts at 0. The k protocols take turns by round, so that the round of
    a message tells whose it is, and no bit is added.

    Cost: at most k·T + k − 1 rounds if the longest takes T, and just the protocols' own messages. All
    nodes return in the same round if they do so from each protocol. With `until_quiet`, a protocol hears
    of quiet only once all are quiet, which can add to that.
    """
    require_functions(protocols)
    node.assume_lockstep("together")
    start, turns = node.round, len(protocols)
    lanes = [
        VirtualNode(node, each, f"protocol {turn + 1} of together") for turn, each in enumerate(protocols)
    ]
    held: dict[int, Inbox] = {}

    def next_step(turn: int) -> int | None:
        """Return the real round in which a protocol runs next, unless mail comes for it before."""
        if turn in held:
            return node.round + (start + turn - node.round) % turns
        deadline = lanes[turn].deadline
        return None if deadline is None else start + turn + turns * deadline

    with contextlib.ExitStack() as stack:
        for lane in lanes:
            stack.callback(lane.close)
        while running := [turn for turn in range(turns) if not lanes[turn].is_done]:
            wake = min((round for round in map(next_step, running) if round is not None), default=None)
            if wake == node.round:
                own_round, turn = divmod(wake - start, turns)
                await lanes[turn].step(own_round, held.pop(turn, {}))
            elif inbox := await node.wait(wake):
                held[(node.round - 1 - start) % turns] = inbox
            elif node.round != wake:  # The network is quiet, and each protocol hears of it in its turn.
                held = {turn: {} for turn in running}
    return tuple(lane.output for lane in lanes)


async def align(node: Node, tree: Tree, after: Callable[[Node], Awaitable[Any]] | None = None) -> Any:
    """Wait until every node of the tree has called this, in whichever round. All return in the same one.

    Nobody can learn that without messages, and those also reach nodes that are still at their earlier
    work. `colour` and `maximal_independent_set` ignore them. Pass any other step that nodes may still be
    in as `after`: it runs first, with a clock that starts at 0 and inboxes that are free of them, and
    `align` returns its result.

    Cost: at most 2·height + 2 rounds after the last call, and four broadcasts of two bits per node.
    """
    output = None if after is None else await _without_signals(node, after)
    called = node.round
    missing = set(tree.children)
    reported = None
    inbox = await node.next_round()  # The earlier work may have used the links in this round.
    while inbox.get(tree.parent) is not AlignSignal.GO:  # type: ignore[arg-type]
        missing -= {sender for sender, message in inbox.items() if message is AlignSignal.READY}
        if missing:
            if node.round == called + 1:
                node.broadcast(AlignSignal.HERE)
        elif tree.parent is None:
            break
        # A parent says that it is here a round after its call, and has missed what came before that.
        elif reported is None or (inbox.get(tree.parent) is AlignSignal.HERE and reported < node.round - 2):
            node.broadcast(AlignSignal.READY)
            reported = node.round
        inbox = await node.wait()
    if tree.children:
        node.broadcast(AlignSignal.GO)
    await sleep_until(node, node.round + tree.height - tree.depth)
    return output


async def _without_signals(node: Node, protocol: Callable[[Node], Awaitable[Any]]) -> Any:
    require_functions([protocol])
    start, inbox = node.round, Inbox()
    with contextlib.closing(VirtualNode(node, protocol)) as inner:
        await inner.step(0, inbox)
        while not inner.is_done:
            wake = None if inner.deadline is None else start + inner.deadline
            heard = await node.wait(wake)
            inbox = {sender: message for sender, message in heard.items() if type(message) is not AlignSignal}
            if inbox or not heard or node.round == wake:
                await inner.step(node.round - start, inbox)
    return inner.output


def require_functions(protocols: Any) -> None:
    if wrong := [each for each in protocols if not callable(each)]:
        for called in filter(inspect.iscoroutine, wrong):
            called.close()
        raise ProtocolError(
            f"{wrong[0]!r} is not a function of a node. Pass the protocol without calling it, or give "
            "it arguments as in `lambda node: protocol(node, 3)`."
        )
