"""A new protocol, built from two bundled ones: every node learns how many links are local minima."""

import operator

import congest
from congest import protocols


async def count_mutual_favourites(node: congest.Node) -> int:
    """Count the links that are the lightest at both of their ends."""
    with node.phase("choose"):
        favourite = min(node.neighbors, key=node.neighbors.get)
        node.broadcast(favourite)
        choices = await node.next_round()
        is_mutual = choices[favourite] == node.id
        node.log.info("chose", favourite=favourite, is_mutual=is_mutual)
    with node.phase("count"):
        tree = await protocols.build_bfs_tree(node, is_root=node.input)
        return await protocols.aggregate(node, tree, int(is_mutual), operator.add) // 2


if __name__ == "__main__":
    result = congest.run(congest.load_graph("grid:10x10"), count_mutual_favourites, inputs={0: True})
    print(f"{result.outputs[0]} links are the lightest at both ends")
    for phase in result.phases:
        print(f"{phase.name}: {phase.rounds} rounds, {phase.messages} messages")
