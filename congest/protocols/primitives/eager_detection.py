"""Source detection that waits for nothing, so that it costs hops and not distance."""

import math
from collections.abc import Callable, Mapping
from heapq import heapify, heappop, heappush

from congest.actors import Inbox, Node
from congest.protocols.maths.proximity import ProximityList, new_route
from congest.protocols.primitives.packing import items_per_message
from congest.protocols.primitives.tree import Tree
from congest.protocols.primitives.watching import Flood, room_in_flood, watch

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
        self._distances = {node.id: 0} if is_source else {}
        self._via: dict[int, int] = {}
        self._unsent: list[tuple[int, int]] = []

    async def search(
        self, max_distance: int, list_size: int, listener: Listener | None = None
    ) -> ProximityList:
        """Return the `list_size` (σ) nearest sources within `max_distance`. Neither may shrink.

        A `listener` is given the flood and the lengths, and returns a flood that says the same.

        Cost where shortest paths within range have up to S hops: about S + σ + 2·height rounds, and at
        worst σ·(S + 1) in place of S + σ. The end is noticed up to √n/4 rounds late.
        """
        node, tree = self._node, self._tree
        self._max_distance, self._list_size = max_distance, list_size
        self._farthest = self._bound()
        room = room_in_flood(node, tree.size**2)
        self._per_message = items_per_message(node, room, (2**tree.id_bits - 1, max_distance), list_size)
        self._unsent = [(distance, source) for source, distance in self._distances.items()]
        heapify(self._unsent)
        grain = 1 + math.isqrt(tree.size) // 4
        hear = listener(self._hear, self._lengths) if listener else self._hear
        await watch(node, hear, self._hear({}), tree, backlog=self._unsent, grain=grain)
        ranked = sorted((distance, source) for source, distance in self._distances.items())
        return {source: new_route((distance, self._via.get(source))) for distance, source in ranked}

    def _hear(self, heard: Inbox) -> tuple[int, ...] | None:
        distances, unsent = self._distances, self._unsent
        for sender, entries in heard.items():
            weight = self._lengths[sender]
            if weight > self._max_distance:
                continue
            for index in range(0, len(entries), 2):
                source, total = entries[index], entries[index + 1] + weight
                if source in distances:
                    if total >= distances[source]:
                        continue
                elif (total, source) > self._farthest:
                    continue
                elif len(distances) == self._list_size:
                    del distances[self._farthest[1]]
                distances[source], self._via[source] = total, sender
                heappush(unsent, (total, source))
                if len(distances) == self._list_size:
                    self._farthest = self._bound()
        message: list[int] = []
        while unsent and len(message) < 2 * self._per_message:
            distance, source = heappop(unsent)
            if distances.get(source) == distance:
                message += source, distance
        return tuple(message) or None

    def _bound(self) -> tuple[int, int]:
        """Return the distance and the source that a new entry must come before."""
        if len(self._distances) < self._list_size:
            return self._max_distance + 1, -1
        return max(zip(self._distances.values(), self._distances, strict=True))
