"""A (Δ+1)-colouring by random trials."""

from congest.actors import Node


async def colour(node: Node) -> int:
    """Return a colour from 0 to this node's degree that no neighbor has.

    In each step a node tries a colour that is still free, and keeps it unless a higher neighbor tries
    the same. With one more colour than neighbors, some colour is always free.

    Cost: O(log n) steps of two rounds, with high probability. A node returns as soon as it has a colour.
    """
    node.assume_lockstep("colour", node.neighbors)
    node.draw(
        caption="Each node tries a free colour at random, and keeps it unless a higher neighbor tries the "
        "same. In the end {colours:colour:colour} are in use."
    )
    free = set(range(len(node.neighbors) + 1))
    while True:
        trial = node.random.choice(sorted(free))
        node.broadcast(trial)
        trials = await node.next_round()
        if not any(trials.get(neighbor) == trial for neighbor in node.neighbors if neighbor > node.id):
            node.log.info("coloured", colour=trial)
            node.draw("colour", colour=trial)
            node.broadcast(trial)
            return trial
        free -= {taken for sender, taken in (await node.next_round()).items() if sender in node.neighbors}
