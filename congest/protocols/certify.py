"""Certification: a last phase, not in the paper, that makes 1 + ε hold for any choice of numbers."""

import math
import operator
from fractions import Fraction

from congest.actors import Node
from congest.maths.exact import as_epsilon, ceil_log2
from congest.maths.proximity import ProximityList, Route
from congest.protocols.casts import aggregate
from congest.protocols.tree import Tree
from congest.protocols.weights import require_positive_integers

_SPARE_BITS = 4


async def certify(node: Node, tree: Tree, routes: ProximityList, epsilon: Fraction | float) -> ProximityList:
    """Lower estimates until none exceeds a neighbor's by more than (1+ε) times the link's weight.

    `routes` holds this node's estimates by source: 0 at the source itself, never below the truth, and
    missing where it has none. By induction along a shortest path, each ends within 1 + ε. Parents
    that meet equation (1) still do afterwards.

    Cost for one source: 1 + 2·height rounds if nothing changes. If corrections spread for T rounds,
    at most 2·T + 2·height·(log₂ T + 3), as the tree checks for the end after stretches that double.
    """
    require_positive_integers(node)
    # In whole numbers the slack ε·w of a light link would vanish, and a correction would never die out.
    exact = as_epsilon(epsilon)
    point = ceil_log2(1 / exact) + _SPARE_BITS
    stretch = math.floor((1 + exact) * (1 << point))
    estimates = {source: Route(distance << point, via) for source, (distance, via) in routes.items()}
    unsent = dict.fromkeys(estimates)
    length = 1
    while True:
        end = node.round + length
        while node.round < end:
            if unsent:
                source = next(iter(unsent))
                del unsent[source]
                node.broadcast((source, estimates[source].distance))
            inbox = await node.wait(node.round + 1 if unsent else end)
            for sender, (source, distance) in inbox.items():
                if sender in node.neighbors:
                    offer = distance + stretch * node.neighbors[sender]
                    if source not in estimates or offer < estimates[source].distance:
                        estimates[source] = Route(offer, sender)
                        unsent[source] = None
        if not await aggregate(node, tree, bool(unsent), operator.or_):
            return {source: Route(distance >> point, via) for source, (distance, via) in estimates.items()}
        length = max(2 * length, 2 * tree.height)
