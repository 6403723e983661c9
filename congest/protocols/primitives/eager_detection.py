"""Source detection that waits for nothing, so that it costs hops and not distance."""

import math
from collections.abc import Callable, Mapping

from congest.actors import Node
from congest.protocols.maths.proximity import ProximityList
from congest.protocols.primitives.eager_list import EagerList
from congest.protocols.primitives.packing import items_per_message
from congest.protocols.primitives.tree import Tree
from congest.protocols.primitives.watcher import Flood
from congest.protocols.primitives.watching import room_in_flood, watch

Listener = Callable[[Flood, Mapping[int, int]], Flood]


class EagerDetection:
    """Finds the sources and distances of `detect_sources`, by Bellman–Ford from all sources at once.

    A node passes on its nearest unsent entries in each round, and corrects them later. The tree says
    when the lists have settled. A second search goes on from the lists of the first. `lengths` has
    those of the node's links, on which both ends must agree.
    """

    def __init__(self, node: Node, tree: Tree, is_source: bool, lengths: Mapping[int, int]) -> None:
        self._node = node
        self._tree = tree
        self._lengths = lengths
        self._list = EagerList(node.id if is_source else None, lengths)

    async def search(
        self, max_distance: int, list_size: int, listener: Listener | None = None
    ) -> ProximityList:
        """Return the `list_size` (σ) nearest sources within `max_distance`. Neither may shrink.

        A `listener` is given the flood and the lengths, and returns a flood that says the same.

        Cost where shortest paths within range have up to S hops: about S + σ + 2·height rounds, and at
        worst σ·(S + 1) in place of S + σ. The end is noticed up to √n/4 rounds late.
        """
        node, tree = self._node, self._tree
        room = room_in_flood(node, tree.size**2)
        per_message = items_per_message(node, room, (2**tree.id_bits - 1, max_distance), list_size)
        own = self._list
        own.restart(max_distance, list_size, per_message)
        grain = 1 + math.isqrt(tree.size) // 4
        hear = listener(own.hear, self._lengths) if listener else own.hear
        await watch(node, hear, own.hear({}), tree, backlog=own.unsent, grain=grain)
        return own.routes()
