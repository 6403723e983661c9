"""The shortest paths algorithm of Henzinger, Krinninger and Nanongkai (§4)."""

import math
from collections.abc import Mapping
from fractions import Fraction

import attrs

from congest.actors import Node
from congest.maths.exact import as_epsilon
from congest.maths.profiles import PRACTICAL, Extent, Profile
from congest.maths.proximity import ProximityList, Route
from congest.protocols.casts import downcast
from congest.protocols.centers import find_type, measure_centers, select_centers
from congest.protocols.certify import certify
from congest.protocols.final_steps import combine, solve_overlay
from congest.protocols.hop_set import build_hop_set
from congest.protocols.overlay import join_overlay
from congest.protocols.subtree import prune, rejoin
from congest.protocols.tree import Tree, build_bfs_tree
from congest.protocols.weights import find_weight_range, require_positive_integers


@attrs.frozen
class Estimate:
    """What one node knows at the end."""

    routes: ProximityList
    """By source."""
    uncertified: ProximityList = attrs.field(repr=False)
    """The routes as they were before certification."""
    is_center: bool
    overlay_edges: Mapping[int, int] = attrs.field(repr=False)
    hop_set_edges: Mapping[int, int] = attrs.field(repr=False)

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


async def hkn(
    node: Node,
    is_source: bool | None = None,
    epsilon: Fraction | float = 0.1,
    profile: Profile = PRACTICAL,
    tree: Tree | None = None,
) -> Estimate:
    """Return an estimate in [d, (1+ε)·d] of the distance from the source, and a parent towards it.

    Model: broadcast, on a connected network with positive integer weights. It is deterministic.
    `is_source` defaults to the node's input. Pass a `tree` to reuse one; several sources need one.

    Cost: n^(1/2+o(1)) + D^(1+o(1)) rounds with the paper's constants (Theorem 4.6). Other profiles
    have no proven bound, and owe their guarantee to certification.
    """
    require_positive_integers(node)
    epsilon = as_epsilon(epsilon)
    is_source = bool(node.input if is_source is None else is_source)

    with node.phase("tree"):
        tree = tree or await build_bfs_tree(node, is_root=is_source)
        network = Extent(tree.size, *await find_weight_range(node, tree, node.neighbors.values()))
        numbers = profile.overlay_numbers(network, epsilon)
    with node.phase("types"):
        types = await find_type(node, tree, numbers)
    with node.phase("centers"):
        is_center = await select_centers(node, tree, types, numbers) or is_source
    with node.phase("distances"):
        to_centers = await measure_centers(node, tree, is_center, types, numbers)
        edges = {c: route.distance for c, route in to_centers.items() if is_center and c != node.id}

    from_sources, own_shortcuts = [], {}
    with node.phase("hop set"):
        backbone = await prune(node, tree, is_center)
        if backbone:
            overlay = await join_overlay(node, backbone, edges if is_center else None)
            hop_numbers = profile.hop_set_numbers(overlay.extent, epsilon)
            shortcuts = await build_hop_set(node, overlay, hop_numbers)
            own_shortcuts = shortcuts.at(node.id)
    with node.phase("final steps"):
        if backbone:
            from_sources = await solve_overlay(node, overlay, is_source, hop_numbers.final_scales, shortcuts)
        await rejoin(node, tree)
        uncertified = combine(node.id, await downcast(node, tree, from_sources), to_centers)
    with node.phase("certify"):
        routes = await certify(node, tree, uncertified, epsilon)
    return Estimate(routes, uncertified, is_center, edges, own_shortcuts)
