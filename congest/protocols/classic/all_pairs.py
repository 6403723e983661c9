"""Hop distances between all pairs, by pipelined searches (Lenzen and Peleg, PODC 2013)."""

from congest.actors import Node


async def all_pairs_hops(node: Node) -> dict[int, int]:
    """Return the number of links to each node that this one can reach, by ID. Weights are ignored.

    All breadth-first searches run at once, and the nearest news goes first. An entry of distance d
    waits behind fewer than n others in all, so it arrives by round d + n.

    Cost: 2n rounds.
    """
    node.assume_lockstep("all_pairs_hops", node.neighbors)
    hops = {node.id: 0}
    unsent = {node.id}
    end = node.round + 2 * node.n
    while node.round < end:
        if unsent:
            distance, source = min((hops[source], source) for source in unsent)
            unsent.remove(source)
            node.broadcast((distance, source))
        for sender, (distance, source) in (await node.wait(node.round + 1 if unsent else end)).items():
            if sender in node.neighbors and distance + 1 < hops.get(source, node.n):
                hops[source] = distance + 1
                unsent.add(source)
    return dict(sorted(hops.items()))
