"""Luby's maximal independent set (SIAM Journal on Computing, 1986), with random ranks."""

from congest.actors import Node


async def maximal_independent_set(node: Node) -> bool:
    """Return whether this node is in the set. No two members are neighbors, and every other node has one.

    In each step the undecided nodes draw ranks, and those that beat all their neighbors join. That
    settles half of the remaining links on average.

    Cost: O(log n) steps of two rounds, with high probability. A node returns as soon as it is decided.
    """
    while True:
        rank = node.random.getrandbits(32)
        node.broadcast(rank)
        ranks = await node.next_round()
        if all(
            (rank, node.id) < (theirs, sender) for sender, theirs in ranks.items() if sender in node.neighbors
        ):
            node.log.info("decided", in_set=True)
            node.broadcast(True)
            return True
        if any(sender in node.neighbors for sender in await node.next_round()):
            node.log.info("decided", in_set=False)
            return False
