"""What a node knows when a shortest paths protocol ends."""

import math
from collections.abc import Mapping

import attrs

from congest.protocols.maths.proximity import ProximityList, Route
from congest.protocols.primitives.tree import Tree
from congest.protocols.shortest_paths.routing import RoutingTables


@attrs.frozen(kw_only=True)
class Estimate:
    routes: ProximityList
    """By source."""
    uncertified: ProximityList = attrs.field(repr=False)
    """The routes as they were before certification."""
    is_center: bool
    overlay_edges: Mapping[int, int] = attrs.field(repr=False)
    hop_set_edges: Mapping[int, int] = attrs.field(repr=False)
    tree: Tree = attrs.field(repr=False)
    tables: RoutingTables = attrs.field(repr=False)
    """With `tree`, what `route` needs."""
    clamps: tuple[str, ...] = attrs.field(repr=False)

    @property
    def distance(self) -> float:
        """The estimated distance from the nearest source."""
        return self._nearest().distance if self.routes else math.inf

    @property
    def parent(self) -> int | None:
        """The next node towards the nearest source."""
        return self._nearest().via if self.routes else None

    def _nearest(self) -> Route:
        return min(self.routes.values(), key=lambda route: route.distance)
