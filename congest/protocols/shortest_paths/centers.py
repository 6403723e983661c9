"""The nodes of the overlay: types, centers, and everyone's distances to them (§4.1)."""

import math
import operator
from collections import defaultdict
from collections.abc import Awaitable, Callable

import attrs

from congest.actors import Node
from congest.exact import ceil_log2
from congest.protocols.maths.numbers import OverlayNumbers
from congest.protocols.maths.proximity import ProximityList
from congest.protocols.maths.rounding import Scale, Unit
from congest.protocols.primitives.casts import aggregate, upcast
from congest.protocols.primitives.forest import forest_filter
from congest.protocols.primitives.rounding import keep_shorter
from congest.protocols.primitives.ruling_set import find_ruling_sets
from congest.protocols.primitives.source_detection import detect_sources
from congest.protocols.primitives.tree import Tree


@attrs.frozen
class Types:
    """What `find_type` gives a node: the first scale at which it has many nodes nearby."""

    own: int | None
    """This node's type. `None` if its ball is too small at every scale that was tried."""
    occurring: tuple[int, ...]
    """The types of all nodes, in ascending order."""


async def find_type(node: Node, tree: Tree, numbers: OverlayNumbers) -> Types:
    """§4.1.1: a node's type is the first scale at which its ball of radius h′ holds h nodes.

    Cost for each scale that is tried: h′ + h + 2·height rounds. The scales end once all but
    `numbers.untyped` nodes have a type. Those that would round every link within range just as the last
    one did are skipped.
    """
    own = None
    occurring = []
    level = 0
    while True:
        unit = numbers.type_unit(level)
        ball = await detect_sources(node, True, numbers.ball_radius, numbers.ball_size, unit)
        if own is None and len(ball) == numbers.ball_size:
            own = level
            node.log.info("type chosen", type=level)
        news = own == level, int(own is None), _lightest_above(node, unit)
        occurs, left, next_weight = await aggregate(node, tree, news, _merge_news)
        if occurs:
            occurring.append(level)
        if left <= numbers.untyped or not next_weight:
            if own is None:
                node.log.info("type chosen", type=None)
            return Types(own, tuple(occurring))
        level += max(numbers.type_step, _doublings(numbers.ball_radius * unit, next_weight))


async def select_centers(node: Node, tree: Tree, types: Types, numbers: OverlayNumbers) -> bool:
    """§4.1.2: return whether this node is in the ruling set of its type.

    With c > 2h′ the balls of one type's centers are disjoint, so there are at most n/h of them.
    Cost: (c − 1)·λ rounds.
    """
    group = None if types.own is None else types.occurring.index(types.own)
    units = [numbers.type_unit(level) for level in types.occurring]
    return await find_ruling_sets(node, group, units, numbers.separation, tree.id_bits)


@attrs.frozen
class CenterSearch:
    """A way to `detect` a number of the `count` centers at a scale, which serves paths of `hops` links."""

    detect: Callable[[Scale, int], Awaitable[ProximityList]]
    count: int
    hops: int


async def measure_centers(
    node: Node,
    tree: Tree,
    is_center: bool,
    types: Types,
    numbers: OverlayNumbers,
    *,
    search: CenterSearch | None = None,
) -> ProximityList:
    """§4.1.3: return routes to the centers within reach. A center's routes are its overlay edges.

    It measures at the scales of the types that occur, until every node knows most of the centers. These
    never cross a very heavy link, so coarser ones follow while the overlay does not span the network,
    or such a link may be a shortcut. `search` is for the randomised overlay.

    Cost for each scale: its range + N + 2·height rounds, and N + 6·height to see if another is needed.
    With short lists the overlay's edges take the place of the second N.
    """
    if search is None:

        def detect(scale: Scale, list_size: int) -> Awaitable[ProximityList]:
            return detect_sources(node, is_center, scale.max_distance, list_size, scale.unit)

        # A link needs room within the reach for the way to a center on either side.
        search = CenterSearch(detect, await aggregate(node, tree, int(is_center), operator.add), hops=3)
    count = search.count
    list_size = min(count, numbers.center_list_size or count)
    routes: ProximityList = {}
    scales = list(numbers.center_scales(types.occurring or [0]))
    level = max(types.occurring, default=0)
    while True:
        for scale in scales:
            keep_shorter(routes, await search.detect(scale, list_size), scale)
            fewest = await aggregate(node, tree, len(routes), min) if list_size == count else 0
            if fewest == count:
                return routes
            if fewest > numbers.known_share * count:
                level = min(level, numbers.level_within(scale))
                break
        if numbers.every_scale_up_to is not None:
            return routes
        unit = numbers.type_unit(level)
        reach = math.floor(numbers.reach * unit)
        check = _spans_network if list_size == count else _spans_from_root
        if not (spans := await check(node, tree, is_center, routes, count)):
            list_size = min(count, 2 * list_size)  # A crowd of centers may have hidden those across a gap.
        unserved = _lightest_above(node, reach // search.hops if spans else numbers.precision * unit)
        in_reach = sum(weight for weight in node.neighbors.values() if weight <= reach)
        next_weight, twice_total = await aggregate(node, tree, (unserved, in_reach), _least_and_sum)
        # No shortest path uses a link that outweighs all of a spanning set together.
        if not next_weight or (spans and 2 * next_weight > twice_total):
            return routes
        level += _doublings(numbers.reach * unit, next_weight)
        scales = [numbers.center_scale(level)]


async def _spans_network(node: Node, tree: Tree, is_center: bool, routes: ProximityList, count: int) -> bool:
    edges = [(node.id, center) for center in routes if is_center and center > node.id]
    forest = await upcast(node, tree, edges, keep=forest_filter())
    content = bool(routes) and (not tree.is_root or len(forest) == count - 1)
    return await aggregate(node, tree, content, operator.and_)


async def _spans_from_root(
    node: Node, tree: Tree, is_center: bool, routes: ProximityList, count: int
) -> bool:
    """With short lists an edge works only towards the center that lists it, so the root hears all."""
    edges = await upcast(node, tree, [(center, node.id) for center in routes if is_center])
    listed_by = defaultdict[int, list[int]](list)
    for center, lister in edges:
        listed_by[center].append(lister)
    reached = {node.id if is_center else min(listed_by, default=node.id)}
    frontier = list(reached)
    while frontier:
        fresh = set(listed_by[frontier.pop()]) - reached
        reached |= fresh
        frontier += fresh
    content = bool(routes) and (not tree.is_root or len(reached) == count)
    return await aggregate(node, tree, content, operator.and_)


def _lightest_above(node: Node, unit: Unit) -> int:
    """Return the weight of the lightest link that is heavier than `unit`, or 0."""
    whole = unit // 1
    return min((weight for weight in node.neighbors.values() if weight > whole), default=0)


def _least(a: int, b: int) -> int:
    return min(a, b) if a and b else a or b


def _least_and_sum(a: tuple[int, int], b: tuple[int, int]) -> tuple[int, int]:
    return _least(a[0], b[0]), a[1] + b[1]


def _merge_news(a: tuple[bool, int, int], b: tuple[bool, int, int]) -> tuple[bool, int, int]:
    return a[0] or b[0], a[1] + b[1], _least(a[2], b[2])


def _doublings(reach: Unit, weight: int) -> int:
    """Return how often `reach` must double, and at least once, to take in a link of `weight`."""
    return max(1, ceil_log2(-(-weight // reach)))
