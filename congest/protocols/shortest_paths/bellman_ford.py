"""Distributed Bellman–Ford, the baseline."""

from congest.actors import Node
from congest.errors import InputError
from congest.protocols.maths.proximity import ProximityList, Route
from congest.protocols.shortest_paths import story
from congest.protocols.shortest_paths.relaxation import Relaxation


async def bellman_ford(node: Node, is_source: bool | None = None, hops: int | None = None) -> Route | None:
    """Return the exact route to the nearest source, or `None`. `is_source` defaults to the node's input.

    With `hops`, it finds the shortest path of at most that many links, in exactly that many rounds.
    Without, it has no way to know when it is done, and needs `until_quiet=True`. It then costs one
    round more than the shortest paths have hops.
    """
    is_source = node.input if is_source is None else is_source
    node.assume_lockstep("bellman_ford", may_be="late" if is_source and hops is None else None)
    weights = node.neighbors
    for neighbor, weight in weights.items():
        if not weight >= 0:
            raise InputError(f"the link to node {neighbor} weighs {weight!r}, and must weigh at least 0")
    end = None if hops is None else node.round + hops
    best = Route(0, None) if is_source else None
    is_logged = node.draw(messages="my distance: weight")
    if best:
        _begin(node)
    if best and node.round != end:
        node.log.info("estimate set", estimate=0, by=None)
        node.broadcast(0)
    while inbox := await node.wait(end):
        known = best
        for sender, distance in inbox.items():
            if sender in weights and (best is None or distance + weights[sender] < best.distance):
                best = Route(distance + weights[sender], sender)
        del inbox  # It would be a fifth of a sleeping node's memory.
        if best and best is not known:
            if is_logged:
                node.log.info("estimate lowered", estimate=best.distance, by=best.via)
                story.estimate(node, [best])
            if node.round != end:
                node.broadcast(best.distance)
    node.draw(messages=None)
    return best


async def concurrent_bellman_ford(node: Node, number: int | None) -> ProximityList:
    """Return the exact routes to all sources, by their numbers. `number` is this node's, if it is one.

    The searches run at the same time and share messages. It needs `until_quiet=True`.
    """
    node.assume_lockstep("concurrent_bellman_ford")

    def log(source: int, route: Route) -> None:
        if is_logged:
            node.log.info("estimate lowered", turn=source, estimate=route.distance, by=route.via)
            story.estimate(node, relaxation.routes.values())

    is_logged = node.draw(messages=(["source number", "my distance: weight"],))
    if number is not None:
        _begin(node)
        node.log.info("estimate set", turn=number, estimate=0, by=None)
    relaxation = Relaxation(node, {} if number is None else {number: Route(0, None)}, node.neighbors, log)
    while True:
        relaxation.announce()
        has_more = relaxation.has_news
        inbox = await node.wait(node.round + 1 if has_more else None)
        if not (inbox or has_more):
            return relaxation.routes
        relaxation.hear(inbox)


def _begin(source: Node) -> None:
    story.source(source, True)
    story.estimate(source, [Route(0, None)])
    source.draw(
        caption="A node that hears of a shorter way tells its neighbors, until none of the "
        "{count:estimates:estimate} falls any more. News crosses one link in a round, so this takes as long "
        "as the shortest paths have hops."
    )
