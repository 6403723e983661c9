"""The shortest paths algorithm of Henzinger, Krinninger and Nanongkai (§4)."""

from fractions import Fraction

import attrs

from congest.actors import Node
from congest.exact import as_epsilon
from congest.protocols.maths.numbers import Extent
from congest.protocols.maths.profiles import PRACTICAL, Profile, as_profile
from congest.protocols.maths.proximity import ProximityList
from congest.protocols.primitives.casts import aggregate, downcast
from congest.protocols.primitives.subtree import prune, rejoin
from congest.protocols.primitives.tree import Tree, build_bfs_tree
from congest.protocols.primitives.weights import find_weight_range, require_positive_integers
from congest.protocols.shortest_paths.centers import find_type, measure_centers, select_centers
from congest.protocols.shortest_paths.certify import certify
from congest.protocols.shortest_paths.estimate import Estimate
from congest.protocols.shortest_paths.final_steps import combine
from congest.protocols.shortest_paths.overlay import join_overlay
from congest.protocols.shortest_paths.routing import RoutingTables
from congest.protocols.shortest_paths.solvers import Solution, Solver, as_solver, solve_by_hop_set


async def hkn(
    node: Node,
    is_source: bool | None = None,
    epsilon: Fraction | float = 0.1,
    profile: Profile | str = PRACTICAL,
    tree: Tree | None = None,
    solver: str | Solver | None = None,
) -> Estimate:
    """Return an estimate in [d, (1+ε)·d] of the distance from the source, and a parent towards it.

    Model: broadcast, on a connected network with positive integer weights. It is deterministic.
    `is_source` defaults to the node's input. Pass a `tree` to reuse one. Several sources need one,
    and share the overlay and the hop set. `solver` finds the distances on the overlay.

    Cost: n^(1/2+o(1)) + D^(1+o(1)) rounds with the paper's constants (Theorem 4.6). Other profiles
    have no proven bound, and owe their guarantee to certification.
    """
    epsilon, profile = as_epsilon(epsilon), as_profile(profile)
    solver = as_solver(solver, profile)
    is_source = bool(node.input if is_source is None else is_source)
    tree, network = await survey(node, is_source, tree)
    numbers = profile.overlay_numbers(network, tree.id_bits, epsilon)
    if solver is solve_by_hop_set:  # With short lists, only one end might know an edge.
        numbers = attrs.evolve(numbers, center_list_size=None)
    with node.phase("types"):
        types = await find_type(node, tree, numbers)
    with node.phase("centers"):
        is_center = await select_centers(node, tree, types, numbers) or is_source
        node.log.info("center elected" if is_center else "not a center", center=is_center)
    with node.phase("distances"):
        to_centers = await measure_centers(node, tree, is_center, types, numbers)
    estimate = await finish_on_overlay(node, tree, is_source, is_center, to_centers, epsilon, profile, solver)
    return attrs.evolve(estimate, clamps=numbers.clamps + estimate.clamps)


async def survey(node: Node, is_root: bool, tree: Tree | None) -> tuple[Tree, Extent]:
    """Build a tree unless there is one, and learn the network's size and weights over it."""
    require_positive_integers(node)
    node.assume_no_faults("the paper's algorithm")
    with node.phase("tree"):
        tree = tree or await build_bfs_tree(node, is_root)
        return tree, Extent(tree.size, *await find_weight_range(node, tree, node.neighbors.values()))


async def finish_on_overlay(
    node: Node,
    tree: Tree,
    is_source: bool,
    is_center: bool,
    to_centers: ProximityList,
    epsilon: Fraction,
    profile: Profile,
    solver: Solver,
) -> Estimate:
    """§4.2 and §4.3, for any overlay that has the sources among its centers."""
    edges = {c: route.distance for c, route in to_centers.items() if is_center and c != node.id}
    with node.phase("distances"):
        if is_center:
            node.log.info("overlay measured", overlay_edges=edges)
        backbone = await prune(node, tree, is_center)
        overlay = backbone and await join_overlay(node, backbone, edges if is_center else None)
    solution = await solver(node, overlay, is_source, epsilon, profile) if overlay else Solution([])
    with node.phase("final steps"):
        await rejoin(node, tree)
        uncertified = combine(node, await downcast(node, tree, solution.distances), to_centers)
    with node.phase("certify"):
        routes = await certify(node, tree, uncertified, epsilon)
    return Estimate(
        routes=routes,
        uncertified=uncertified,
        is_center=is_center,
        overlay_edges=edges,
        hop_set_edges=solution.shortcuts.at(node.id) if is_center else {},
        tree=tree,
        tables=RoutingTables(to_centers, solution.shortcuts if is_center else None),
        clamps=solution.clamps,
    )


async def weighted_diameter(node: Node, estimate: Estimate) -> int:
    """Return, at every node, a number in [WD, 2·(1+ε)·WD]: twice the largest distance from one source.

    `estimate` is what `hkn` returned. Cost: 2·height rounds (§1.1).
    """
    with node.phase("farthest"):
        return 2 * await aggregate(node, estimate.tree, int(estimate.distance), max)
