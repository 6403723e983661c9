"""A minimum spanning tree by Borůvka's merging of fragments."""

from congest.actors import Node
from congest.protocols.classic.leader import flood_minimum


async def minimum_spanning_tree(node: Node) -> list[int]:
    """Return this node's neighbors in a minimum spanning forest.

    Each fragment adds its lightest link to another, so their number at least halves. Ties are broken by
    the IDs of a link's ends, or two fragments could close a cycle.

    Cost: ⌈log₂ n⌉ steps of 3n − 1 rounds. A fragment may be a path, so each flood gets n − 1.
    """
    node.assume_lockstep("minimum_spanning_tree", node.neighbors)
    node.assume_no_faults("minimum_spanning_tree")
    node.draw(
        caption="Each fragment adds its lightest link to another, so their number at least halves in each "
        "step. The forest ends with {count:spanning tree:link}."
    )
    node.draw("fragment", colour=node.id, unit="node")
    fragment = node.id
    branches: set[int] = set()
    for _ in range((node.n - 1).bit_length()):
        node.broadcast(fragment)
        fragments = await node.next_round()
        leaving = [
            (weight, (min(node.id, neighbor), max(node.id, neighbor)))
            for neighbor, weight in node.neighbors.items()
            if fragments[neighbor] != fragment
        ]
        weight, ends = min(leaving, default=(None, None))
        # The weight and the ends go one after the other, since a float and two IDs may not fit a message.
        lightest = await flood_minimum(node, weight, branches, node.n - 1)
        chosen = await flood_minimum(node, ends if weight == lightest else None, branches, node.n - 1)

        if chosen and node.id in chosen:
            other = sum(chosen) - node.id
            branches.add(other)
            node.broadcast(other)
        branches.update(sender for sender, named in (await node.next_round()).items() if named == node.id)
        node.draw("spanning tree", link=sorted(branches))
        fragment = await flood_minimum(node, fragment, branches, node.n - 1)
        node.log.info("merged", fragment=fragment)
        node.draw("fragment", colour=fragment, unit="node")
    return sorted(branches)
