"""Approximate distances over few hops, by weight rounding (Lemma 2.3)."""

from fractions import Fraction

from congest.actors import Node
from congest.exact import as_epsilon
from congest.protocols.maths.proximity import ProximityList, new_route
from congest.protocols.maths.rounding import Scale, scales_for_paths
from congest.protocols.primitives.source_detection import detect_sources


def keep_shorter(routes: ProximityList, found: ProximityList, scale: Scale) -> None:
    unit = scale.unit
    for source, (distance, via) in found.items():
        if source not in routes or distance * unit < routes[source].distance:
            routes[source] = new_route((distance * unit, via))


async def bounded_hop_distances(
    node: Node, is_source: bool, hops: int, epsilon: Fraction | float, heaviest: int, source_count: int = 1
) -> ProximityList:
    """Return routes to the sources, with d ≤ distance ≤ (1+ε)·(the distance over at most `hops` links).

    `heaviest` (W) and `source_count` are upper bounds that every node knows.

    Cost: at most ⌈log₂(W/ε)⌉ + 1 scales, each of at most 2·(1 + 2/ε)·hops + source_count + 1 rounds.
    """
    routes: ProximityList = {}
    for scale in scales_for_paths(hops, as_epsilon(epsilon), 1, hops * heaviest):
        found = await detect_sources(node, is_source, scale.max_distance, source_count, scale.unit)
        keep_shorter(routes, found, scale)
    return dict(sorted(routes.items(), key=lambda item: (item[1].distance, item[0])))
