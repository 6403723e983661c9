"""Bellman–Ford from several sources at once, which is both a baseline and the core of certification."""

from collections.abc import Callable, Mapping
from heapq import heapify, heappop, heappush
from typing import Any

from congest.actors import Inbox, Node
from congest.protocols.maths.proximity import ProximityList, Route
from congest.protocols.primitives.packing import room_after


class Relaxation:
    """One node's `routes` by source, and those of them that its neighbors have still to hear.

    The nearest go first, since they are the least likely to be corrected. A message is a flat tuple of
    as many sources and distances as fit. `on_lowered` is told each source and its new route.
    """

    def __init__(
        self,
        node: Node,
        routes: ProximityList,
        lengths: Mapping[int, Any],
        on_lowered: Callable[[int, Route], object],
    ) -> None:
        self.routes = routes
        self._node = node
        self._lengths = lengths
        self._on_lowered = on_lowered
        self._unsent = [(route.distance, source) for source, route in routes.items()]
        heapify(self._unsent)

    @property
    def has_news(self) -> bool:
        while self._unsent and self._unsent[0][0] != self.routes[self._unsent[0][1]].distance:
            heappop(self._unsent)
        return bool(self._unsent)

    def announce(self) -> None:
        node, message = self._node, list[int]()
        room = room_after(node) if len(self._unsent) > 1 else 0
        while self.has_news:
            distance, source = self._unsent[0]
            room -= node.message_bits(source) + node.message_bits(distance)
            if message and room < 0:
                break
            message += source, heappop(self._unsent)[0]
        if message:
            node.broadcast(tuple(message))

    def hear(self, inbox: Inbox) -> None:
        for sender, message in inbox.items():
            for index in range(0, len(message), 2) if sender in self._lengths else ():
                source, offer = message[index], message[index + 1] + self._lengths[sender]
                if source not in self.routes or offer < self.routes[source].distance:
                    self.routes[source] = route = Route(offer, sender)
                    heappush(self._unsent, (offer, source))
                    self._on_lowered(source, route)
