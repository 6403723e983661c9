"""Distributed Bellman–Ford, the baseline."""

from congest.actors import Node
from congest.errors import InputError
from congest.protocols.maths.proximity import Route


async def bellman_ford(node: Node, is_source: bool | None = None, hops: int | None = None) -> Route | None:
    """Return the exact route to the nearest source, or `None`. `is_source` defaults to the node's input.

    With `hops`, it finds the shortest path of at most that many links, in exactly that many rounds.
    Without, it has no way to know when it is done, and needs `until_quiet=True`. It then costs one
    round more than the shortest paths have hops.
    """
    node.assume_lockstep("bellman_ford")
    weights = node.neighbors
    for neighbor, weight in weights.items():
        if not weight >= 0:
            raise InputError(f"the link to node {neighbor} weighs {weight!r}, and must weigh at least 0")
    end = None if hops is None else node.round + hops
    best = Route(0, None) if (node.input if is_source is None else is_source) else None
    if best and node.round != end:
        node.log.info("estimate set", estimate=0, by=None)
        node.broadcast(0)
    while inbox := await node.wait(end):
        known = best
        for sender, distance in inbox.items():
            if sender in weights and (best is None or distance + weights[sender] < best.distance):
                best = Route(distance + weights[sender], sender)
        if best and best is not known:
            node.log.info("estimate lowered", estimate=best.distance, by=best.via)
            if node.round != end:
                node.broadcast(best.distance)
    return best
