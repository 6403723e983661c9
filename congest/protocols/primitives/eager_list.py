"""What one node does in each round of an `EagerDetection`."""

from collections.abc import Mapping
from heapq import heappop, heappush

from congest.actors import Inbox
from congest.protocols.maths.proximity import ProximityList, new_route


class EagerList:
    """The nearest sources that a node has heard of so far. `own` is its ID if it is one of them."""

    def __init__(self, own: int | None, lengths: Mapping[int, int]) -> None:
        self._lengths = dict(lengths)
        self._distances = {} if own is None else {own: 0}
        self._via: dict[int, int] = {}

    def restart(self, max_distance: int, list_size: int, per_message: int) -> None:
        """Begin a search, in which every entry is passed on again."""
        self._max_distance, self._list_size, self._per_message = max_distance, list_size, per_message
        self._farthest: tuple[int, int] | None = None
        """The last entry of a full list, or `None` until a new source has to be compared with it."""
        self.unsent = self._ranked()
        """A heap of distances and sources, some of which have been replaced since."""

    def hear(self, heard: Inbox) -> tuple[int, ...] | None:
        """Take the neighbors' sources and distances, and return the nearest that are still to be sent."""
        distances, unsent = self._distances, self.unsent
        for sender, entries in heard.items():
            weight = self._lengths[sender]
            for index in range(0, len(entries), 2):
                source, total = entries[index], entries[index + 1] + weight
                known = distances.get(source)
                if self._make_room(total, source) if known is None else total < known:
                    distances[source], self._via[source], self._farthest = total, sender, None
                    heappush(unsent, (total, source))
        message: list[int] = []
        while unsent and len(message) < 2 * self._per_message:
            distance, source = heappop(unsent)
            if distances.get(source) == distance:
                message.append(source)
                message.append(distance)
        return tuple(message) or None

    def routes(self) -> ProximityList:
        return {source: new_route((distance, self._via.get(source))) for distance, source in self._ranked()}

    def _make_room(self, distance: int, source: int) -> bool:
        """Return whether a new source belongs in the list, and if so drop the one that it pushes out."""
        if len(self._distances) < self._list_size:
            return distance <= self._max_distance
        if self._farthest is None:
            self._farthest = max(zip(self._distances.values(), self._distances, strict=True))
        if (distance, source) > self._farthest:
            return False
        del self._distances[self._farthest[1]]
        return True

    def _ranked(self) -> list[tuple[int, int]]:
        return sorted(zip(self._distances.values(), self._distances, strict=True))
