"""What a node knows when a shortest paths protocol ends."""

import math
from collections.abc import Mapping

import attrs

from congest.actors import Node
from congest.protocols.maths.proximity import ProximityList, Route
from congest.protocols.primitives.tree import Tree
from congest.protocols.shortest_paths.overlay import overlay_edges
from congest.protocols.shortest_paths.routing import RoutingTables
from congest.protocols.shortest_paths.solvers import Solution


@attrs.frozen(kw_only=True)
class Estimate:
    """A node's `distance` and `parent`, and what it learned on the way, in IDs and the run's weights."""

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


def assemble_estimate(
    node: Node,
    tree: Tree,
    is_center: bool,
    to_centers: ProximityList,
    solution: Solution,
    uncertified: ProximityList,
    routes: ProximityList,
    clamps: tuple[str, ...] = (),
) -> Estimate:
    return Estimate(
        routes=routes,
        uncertified=uncertified,
        is_center=is_center,
        overlay_edges=overlay_edges(node, to_centers) if is_center else {},
        hop_set_edges=solution.shortcuts.at(node.id) if is_center else {},
        tree=tree,
        tables=RoutingTables(to_centers, solution.shortcuts if is_center else None),
        clamps=clamps + solution.clamps,
    )
