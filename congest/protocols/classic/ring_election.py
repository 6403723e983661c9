"""Leader election on a ring whose nodes know left from right. Neither protocol needs n, or rounds."""

import enum
from collections import deque

from congest.actors import Node
from congest.errors import InputError

_LEFT, _RIGHT = range(2)


class RingSignal(enum.Enum):
    PROBE = enum.auto()
    REPLY = enum.auto()
    ELECTED = enum.auto()


async def chang_roberts(node: Node, sides: tuple[int, int] | None = None) -> int:
    """Return the lowest ID. `sides` are the left and the right neighbor, by default the node's input.

    Each ID travels right until it meets a lower one, so only the lowest comes home (Chang and Roberts,
    Communications of the ACM, 1979). It needs `send`, and bears delays but no loss.

    Cost: 2n rounds. At most n(n + 1)/2 + n messages, and n·Hₙ + n on average over the orders of the IDs.
    """
    if not node.neighbors:
        return node.id
    _, right = _sides(node, sides, "chang_roberts")
    node.send(right, (RingSignal.PROBE, node.id))
    while True:
        for signal, candidate in (await node.wait()).values():
            if candidate < node.id:
                node.send(right, (signal, candidate))
            if signal is RingSignal.ELECTED:
                node.log.info("elected", leader=candidate)
                return int(candidate)
            if candidate == node.id:
                node.send(right, (RingSignal.ELECTED, node.id))


async def hirschberg_sinclair(node: Node, sides: tuple[int, int] | None = None) -> int:
    """Return the lowest ID. `sides` are the left and the right neighbor, by default the node's input.

    In stage k a candidate probes 2ᵏ links each way, and goes on if it meets no lower ID (Hirschberg and
    Sinclair, Communications of the ACM, 1980). It needs `send`, and bears delays but no loss.

    Cost: at most 8n·(⌈log₂ n⌉ + 1) + n messages, and O(n) rounds.
    """
    if not node.neighbors:
        return node.id
    towards = _sides(node, sides, "hirschberg_sinclair")
    # A link may be wanted twice in a round. On a ring of two, only its heading tells a message's way.
    queues: dict[int, deque[tuple[RingSignal, int, int, int]]] = {side: deque() for side in towards}

    def post(signal: RingSignal, heading: int, candidate: int, links_left: int = 0) -> None:
        queues[towards[heading]].append((signal, heading, candidate, links_left))

    leader: int | None = None
    stage, replies = -1, 2
    while True:
        if replies == 2 and leader is None:
            stage, replies = stage + 1, 0
            node.log.info("probing", stage=stage)
            for heading in (_LEFT, _RIGHT):
                post(RingSignal.PROBE, heading, node.id, 2**stage - 1)
        for side, queue in queues.items():
            if queue:
                node.send(side, queue.popleft())
        has_more = any(queues.values())
        if leader is not None and not has_more:
            node.log.info("elected", leader=leader)
            return leader
        inbox = await (node.next_round() if has_more else node.wait())
        for signal, heading, candidate, links_left in inbox.values():
            if leader is not None or candidate > node.id:
                continue
            if signal is RingSignal.ELECTED or (signal is RingSignal.PROBE and candidate == node.id):
                leader = candidate
                for queue in queues.values():
                    queue.clear()
                if towards[_RIGHT] != leader:
                    post(RingSignal.ELECTED, _RIGHT, leader)
            elif candidate == node.id:
                replies += 1
            elif signal is RingSignal.PROBE and not links_left:
                post(RingSignal.REPLY, 1 - heading, candidate)
            else:
                post(signal, heading, candidate, max(0, links_left - 1))


def _sides(node: Node, given: tuple[int, int] | None, name: str) -> tuple[int, int]:
    sides = node.input if given is None else given
    if not (isinstance(sides, tuple | list) and len(sides) == 2 and set(sides) == set(node.neighbors)):
        raise InputError(
            f"{name} needs a ring, and each node's left and right neighbor as its input, not {sides!r}. "
            "Pass inputs=congest.ring_sides(graph)."
        )
    return sides[0], sides[1]
