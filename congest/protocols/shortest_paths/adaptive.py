"""Shortest paths in few rounds on any network. This one is ours, and not the paper's.

It starts as Bellman–Ford. If that takes too long, a few centers grow cells around them, and the root
solves a forest of the links between cells, as in the spanning tree of Garay, Kutten and Peleg. The nodes
correct the result locally, the centers report the walks that corrected them, and the root solves again,
as in policy iteration. Centers are sampled as by Ullman and Yannakakis, with a hash in place of coins.
"""

import functools
import hashlib
import math
from collections import defaultdict
from fractions import Fraction

from congest.actors import Inbox, Node
from congest.exact import as_epsilon
from congest.protocols.maths.proximity import Route, find_nearest
from congest.protocols.maths.slack import fixed_point
from congest.protocols.primitives import shapes
from congest.protocols.primitives.casts import stream_down, stream_up
from congest.protocols.primitives.forest import forest_at_root
from congest.protocols.primitives.watching import watch
from congest.protocols.primitives.weights import require_positive_integers
from congest.protocols.shortest_paths import story
from congest.protocols.shortest_paths.correction import Cell, Correction

# About 3√n centers balance the depth of a cell against the traffic through the root.
_CENTERS_PER_ROOT = 3

_FIRST_TRY = (
    "Bellman–Ford goes first, and gives {count:estimates:node} an estimate. If it falls silent in time, they "
    "are exact and the run is over."
)
_CELLS = (
    "That took too long. So {count:centers:center} are drawn, and each node joins the cell of the nearest."
)
_OVERLAY = (
    "The root hears of the lightest walks between cells, {count:overlay:edge} in all. It solves this small "
    "overlay by itself, and sends the centers' distances down the tree."
)
_CORRECTION = (
    "Each node adds its way to a center, and neighbors correct each other where the error exceeds ε. If that "
    "does not die out in time, the root hears of the better walks and solves again."
)
_DISTANCES = shapes.cast(("center: node", "distance: weight"))


async def adaptive(node: Node, is_source: bool | None = None, epsilon: Fraction | float = 0.1) -> Route:
    """Return a distance from the one source in [d, (1+ε)·d], and a parent towards it.

    Model: broadcast, on a connected network with positive integer weights. It is deterministic.
    `is_source` defaults to the node's input.

    Cost, where H is the source's eccentricity in hops: if Bellman–Ford takes T ≤ √n + H + min(√n, H) + 8
    rounds, the answer is exact after max(T + 2H, 3H + 2). Otherwise a few times √n + H on all networks
    that were measured. What is proved is only O(n·log n): the corrections get more time in each
    pass, and settle once they have n rounds.
    """
    epsilon = as_epsilon(epsilon)
    is_source = bool(node.input if is_source is None else is_source)
    require_positive_integers(node)
    node.assume_no_faults("the adaptive algorithm")
    with node.phase("bellman-ford"):
        _tell(node, is_source, _FIRST_TRY, shapes.flood("my distance: weight"))
        search = _Search(node, is_source)
        first_try = await watch(
            node,
            search.hear_distances,
            0 if is_source else None,
            is_source,
            functools.partial(_patience, node.n),
        )
    assert search.route
    assert first_try.root is not None
    if first_try.has_settled:
        return search.route
    tree = first_try.tree
    with node.phase("cells"):
        is_center = is_source or _is_drawn(node.id, first_try.digest, tree.size)
        story.election(node, is_center)
        _tell(node, is_source, _CELLS, shapes.flood(("my distance: weight", "to center: node")))
        cell = Cell(node, is_center)
        grown = await watch(node, cell.hear, cell.announcement, tree)
    with node.phase("overlay"):
        crossing = "walk: weight", "from center: node", "to center: node"
        _tell(
            node,
            is_source,
            _OVERLAY,
            _DISTANCES | {"up the tree": (0, "more to come", [crossing])},
            "centers",
            "cells",
        )
        overlay = _RootsOverlay(first_try.root)
        for weight, u, v in await forest_at_root(node, tree, cell.crossings()):
            overlay.add(u, v, weight)
            overlay.add(v, u, weight)
        overlay.draw(node)
        correction = Correction(node, cell, search.route, first_try.root, epsilon)
        news = await stream_down(node, tree, overlay.solve(), keys=correction.known_centers)
    patience = 2 * grown.busy_rounds + tree.height
    while True:
        with node.phase("correction"):
            said = (
                f"estimate: weight/{1 << fixed_point(epsilon)[0]}",
                "last center: node",
                "from there: weight",
            )
            _tell(node, is_source, _CORRECTION, shapes.flood(said), "centers")
            correction.take(news)
            if (await watch(node, correction.hear, correction.announcement, tree, patience)).has_settled:
                return correction.route
        with node.phase("overlay"):
            node.draw(
                messages=_DISTANCES | {"up the tree": (0, [("from: node", "to: node", "walk: weight")])}
            )
            for walk in await stream_up(node, tree, correction.better_walks(), node.round):
                overlay.add(*walk)
            overlay.draw(node)
            news = await stream_down(node, tree, overlay.solve(), keys=correction.known_centers)
        patience += patience // 4 + 1


def _tell(node: Node, is_source: bool, caption: str, messages: shapes.Shapes, *show: str) -> None:
    if node.draw(messages=messages) and is_source:
        node.draw(caption=caption, show=show)


def _patience(nodes: int, height: int) -> int:
    """Enough for roads and backbones, whose lightest paths have not many more hops than the height."""
    root = math.isqrt(nodes)
    return root + height + min(root, height) + 8


def _is_drawn(node: int, digest: int, nodes: int) -> bool:
    """The digest depends on every link, so no order of the IDs can be chosen to suit the hash."""
    draw = int.from_bytes(hashlib.blake2b(f"{digest}/{node:x}".encode(), digest_size=8).digest())
    return draw % nodes < _CENTERS_PER_ROOT * math.isqrt(nodes)


class _Search:
    """Bellman–Ford, as a flood."""

    def __init__(self, node: Node, is_source: bool) -> None:
        self._node = node
        self.route = Route(0, None) if is_source else None
        self._is_logged = node.draw()
        if self.route:
            node.log.info("estimate set", estimate=0, by=None)
            story.source(node, True)
            story.estimate(node, [self.route])

    def hear_distances(self, heard: Inbox) -> int | None:
        weights, best = self._node.neighbors, self.route
        for sender, distance in heard.items():
            if best is None or distance + weights[sender] < best.distance:
                best = Route(distance + weights[sender], sender)
        if best is self.route or best is None:
            return None
        self.route = best
        if self._is_logged:
            self._node.log.info("estimate lowered", estimate=best.distance, by=best.via)
            story.estimate(self._node, [best])
        return best.distance


class _RootsOverlay:
    """The walks between centers that the root has heard of. At other nodes it stays empty."""

    def __init__(self, root: int) -> None:
        self._root = root
        self._edges: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self._told: dict[int, int] = {}

    def add(self, tail: int, head: int, weight: int) -> None:
        self._edges[tail][head] = min(weight, self._edges[tail].get(head, weight))
        self._edges.setdefault(head, {})

    def draw(self, node: Node) -> None:
        if self._edges:
            node.draw("overlay", link=((tail, head) for tail, heads in self._edges.items() for head in heads))

    def solve(self) -> list[tuple[int, int]]:
        """Return the centers whose distance has changed, each with the new one."""
        lists = find_nearest({self._root: {}, **self._edges}, [self._root], math.inf, 1)
        routes = {center: found[self._root] for center, found in lists.items()}
        changed = {center for center, route in routes.items() if self._told.get(center) != route.distance}
        # The nodes on a walk need the distance of its start, to account for that of its end.
        wanted = {*changed, *(routes[center].via for center in changed)}
        self._told = {center: route.distance for center, route in routes.items()}
        return [item for item in self._told.items() if item[0] in wanted]
