"""Luby's maximal independent set (SIAM Journal on Computing, 1986), with random ranks."""

from congest.actors import Node


async def maximal_independent_set(node: Node) -> bool:
    """Return whether this node is in the set. No two members are neighbors, and every other node has one.

    In each step the undecided nodes draw ranks, and those that beat all their neighbors join. That
    settles half of the remaining links on average.

    Cost: O(log n) steps of two rounds, with high probability. A node returns as soon as it is decided.
    """
    node.assume_lockstep("maximal_independent_set", node.neighbors)
    node.draw(
        caption="Undecided nodes draw random ranks. One that beats all its neighbors joins the set and rules "
        "them out, until the set has {count:independent set:member}."
    )
    while True:
        rank = node.random.getrandbits(32)
        node.broadcast(rank)
        ranks = await node.next_round()
        # A neighbor that is decided may have gone on to `align`, whose signals are no numbers.
        rivals = [(ranks[v], v) for v in node.neighbors if isinstance(ranks.get(v), int)]
        if all((rank, node.id) < rival for rival in rivals):
            node.log.info("decided", in_set=True)
            node.draw("independent set", mark=True, colour="in the set")
            node.broadcast(True)
            return True
        joined = await node.next_round()
        if any(joined.get(neighbor) is True for neighbor in node.neighbors):
            node.log.info("decided", in_set=False)
            node.draw("independent set", colour="next to it")
            return False
