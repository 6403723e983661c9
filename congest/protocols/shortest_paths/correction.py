"""What one node does in `adaptive`: it joins a cell, and corrects the estimates that the root sends."""

from collections.abc import Iterable
from fractions import Fraction

from congest.actors import Inbox, Node
from congest.protocols.maths.proximity import Route
from congest.protocols.maths.slack import fixed_point
from congest.protocols.shortest_paths import story


class Cell:
    """A node's nearest center, found by Bellman–Ford from all centers at once."""

    def __init__(self, node: Node, is_center: bool) -> None:
        self._weights = node.neighbors
        self.is_center = is_center
        self.announcement = (0, node.id) if is_center else None
        """The distance and the center."""
        self.via: int | None = None
        self._heard: Inbox = {}
        self._draw = (
            node.draw if node.draw("cells", colour=node.id if is_center else None, unit="node") else None
        )

    def hear(self, heard: Inbox) -> tuple[int, int] | None:
        self._heard |= heard
        before = self.announcement
        for sender, (distance, center) in heard.items():
            offer = distance + self._weights[sender], center
            if self.announcement is None or offer < self.announcement:
                self.announcement, self.via = offer, sender
        if self.announcement is before:
            return None
        if self._draw and self.announcement:
            self._draw("cells", colour=self.announcement[1], unit="node", link=self.via)
        return self.announcement

    def crossings(self) -> list[tuple[int, int, int]]:
        """Return each link to a cell of a higher center as a walk: its length and the two centers."""
        assert self.announcement
        distance, center = self.announcement
        heard, self._heard = self._heard, {}
        return [
            (distance + self._weights[neighbor] + theirs, center, other)
            for neighbor, (theirs, other) in heard.items()
            if other > center
        ]


class Correction:
    """Bellman–Ford with the slack of certification, so that a small correction dies out.

    An estimate carries the last center on its walk, and the true length from there. A node keeps its
    shortest walk from each center that it has heard of, and so can follow the root's new distances at once.
    Estimates are in fixed point, and each is at least its parent's plus the link.
    """

    def __init__(self, node: Node, cell: Cell, route: Route, source: int, epsilon: Fraction) -> None:
        assert cell.announcement
        self._node = node
        self._is_logged = node.draw()
        self._is_center = cell.is_center
        self._to_center, self._center = cell.announcement
        self._shift, self._stretch = fixed_point(epsilon)
        self._estimate, self._via = route.distance << self._shift, route.via
        self._origin = source, route.distance
        self._walks = {source: route} | {self._center: Route(self._to_center, cell.via)}
        self._told = 0
        """The root's distance for this cell's center."""

    @property
    def known_centers(self) -> dict[int, Route]:
        return self._walks

    @property
    def route(self) -> Route:
        return Route(self._estimate >> self._shift, self._via)

    @property
    def announcement(self) -> tuple[int, int, int]:
        return (self._estimate, self._node.id, 0) if self._is_center else (self._estimate, *self._origin)

    def take(self, distances: Iterable[tuple[int, int]]) -> None:
        """Follow the root's new distances of centers."""
        before, parent = self._estimate, self._via
        for center, distance in distances:
            length, via = self._walks[center]
            if center == self._center:
                self._told = distance << self._shift
            estimate = distance + length << self._shift
            if estimate < self._estimate or (estimate == self._estimate and self._via is None):
                self._estimate, self._via, self._origin = estimate, via, (center, length)
        if self._is_logged:
            self._log(before, parent)

    def better_walks(self) -> list[tuple[int, int, int]]:
        """At a center that has done better than the root knows, return the walk: two centers and a length."""
        if self._is_center and self._estimate < self._told:
            return [(self._origin[0], self._node.id, self._origin[1])]
        return []

    def hear(self, inbox: Inbox) -> tuple[int, int, int] | None:
        weights, before, parent = self._node.neighbors, self._estimate, self._via
        # The root's distance for a center may rest on a walk that enters its cell here. The slack must
        # leave that walk short enough, or the center would never find the parent that accounts for it.
        ceiling = self._told - (self._to_center << self._shift)
        for sender, (estimate, center, length) in inbox.items():
            weight = weights[sender]
            offer = estimate + self._stretch * weight
            if offer > ceiling >= estimate + (weight << self._shift):
                offer = ceiling
            if offer < self._estimate or (offer == self._estimate and self._via is None):
                self._estimate, self._via, self._origin = offer, sender, (center, length + weight)
                if center not in self._walks or length + weight < self._walks[center].distance:
                    self._walks[center] = Route(length + weight, sender)
        if self._is_logged:
            self._log(before, parent)
        return None if self._estimate == before else self.announcement

    def _log(self, before: int, parent: int | None) -> None:
        if (self._estimate, self._via) != (before, parent):
            event = "estimate lowered" if self._estimate < before else "parent found"
            self._node.log.info(event, estimate=self.route.distance, by=self._via)
            story.estimate(self._node, [self.route])
