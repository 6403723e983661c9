"""Certification: a last phase, not in the paper, that makes 1 + ε hold for any choice of numbers."""

from fractions import Fraction

from congest.actors import Node
from congest.exact import as_epsilon
from congest.protocols.maths.proximity import ProximityList, Route
from congest.protocols.maths.slack import fixed_point
from congest.protocols.primitives.settling import until_settled
from congest.protocols.primitives.tree import Tree
from congest.protocols.primitives.weights import require_positive_integers


async def certify(node: Node, tree: Tree, routes: ProximityList, epsilon: Fraction | float) -> ProximityList:
    """Lower estimates until none exceeds a neighbor's by more than (1+ε) times the link's weight.

    `routes` holds this node's estimates by source: 0 at the source itself, never below the truth, and
    missing where it has none. By induction along a shortest path, each ends within 1 + ε. Parents
    that meet equation (1) still do afterwards.

    Cost for one source: 1 + 2·height rounds if nothing changes. If corrections spread for T rounds,
    at most 2·T + 2·height·(log₂ T + 3), as the tree checks for the end after stretches that double.
    """
    node.assume_lockstep("certify")
    require_positive_integers(node)
    fraction_bits, stretch = fixed_point(as_epsilon(epsilon))
    estimates = {source: Route(distance << fraction_bits, via) for source, (distance, via) in routes.items()}
    unsent = dict.fromkeys(estimates)

    async def work(end: int) -> bool:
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
                        node.log.info(
                            "estimate lowered", source=source, estimate=offer >> fraction_bits, by=sender
                        )
        return bool(unsent)

    await until_settled(node, tree, work)
    return {source: Route(distance >> fraction_bits, via) for source, (distance, via) in estimates.items()}
