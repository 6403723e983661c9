"""How good a result is, measured against Dijkstra's algorithm outside the simulation."""

import math
from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

import networkx as nx

Key = TypeVar("Key", bound=Hashable)


def exact_distances(adjacency: Mapping[Key, Mapping[Key, Any]], source: Key) -> dict[Key, Any]:
    """Return the distances of the nodes that `source` reaches, in the weights' own arithmetic."""
    graph: nx.Graph[Key] = nx.Graph(((u, v) for u, links in adjacency.items() for v in links))
    graph.add_node(source)
    return dict(nx.single_source_dijkstra_path_length(graph, source, weight=lambda u, v, _: adjacency[u][v]))


def worst_stretch(estimates: Mapping[Key, Any], distances: Mapping[Key, Any]) -> float:
    """Return the largest ratio of estimate to distance. A missing estimate makes it infinite."""
    worst = Fraction(1)
    for node, distance in distances.items():
        if node not in estimates or (estimates[node] and not distance):
            return math.inf
        if distance:
            worst = max(worst, Fraction(estimates[node], distance))
    return float(worst)


def hops_needed(
    adjacency: Mapping[Key, Mapping[Key, int]], source: Key, distances: Mapping[Key, int], epsilon: Fraction
) -> int:
    """Return the fewest hops within which `source` reaches every node at 1 + ε times its distance."""
    allowed = {node: math.floor((1 + epsilon) * distance) for node, distance in distances.items()}
    best = lowered = {source: 0}
    hops = 0
    while True:
        for node, distance in lowered.items():
            if distance <= allowed.get(node, -1):
                del allowed[node]
        if not allowed:
            return hops
        if not lowered:
            raise ValueError(f"no path from {source!r} to {next(iter(allowed))!r} is short enough")
        frontier, lowered = dict(lowered), {}
        for node, distance in frontier.items():
            for neighbor, weight in adjacency[node].items():
                if distance + weight < best.get(neighbor, math.inf):
                    best[neighbor] = lowered[neighbor] = distance + weight
        hops += 1
