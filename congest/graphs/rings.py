"""A sense of direction on a ring, which its nodes could not agree on without messages."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import networkx as nx

from congest.errors import InputError
from congest.graphs.compact import CompactGraph
from congest.graphs.simple import AnyGraph, as_networkx


class Sides(NamedTuple):
    """A node's two neighbors on a ring. Given to a run as an input in labels, it reaches the node in IDs.

    On a ring of two they are the same, and a node that is alone has `None`.
    """

    left: Any
    right: Any

    def in_ids(self, ids: Mapping[Hashable, int], owner: Hashable) -> "Sides":
        """Return the same neighbors by ID. A run does this for each input that is a `Sides`."""
        for side in self:
            if side is not None and side not in ids:
                raise InputError(f"the input of {owner!r} has the side {side!r}, which is not a node")
        return Sides(*map(ids.get, self))


def ring_sides(graph: AnyGraph) -> dict[Hashable, Sides]:
    """Return each node's left and right, as `inputs` for a run. The first node's first link leads right."""
    if isinstance(graph, CompactGraph) and graph.graph.get("is_oriented_ring"):
        return {v: Sides(known.get("left"), known.get("right")) for v, known in graph.nodes.items()}
    ring = as_networkx(graph).to_undirected(as_view=True)
    for label in ring:
        if (links := len(ring[label])) != min(2, len(ring) - 1):
            raise InputError(f"the graph is not a ring: {label!r} has {links} neighbor{'s' * (links != 1)}")
    order = list(nx.dfs_preorder_nodes(ring, next(iter(ring)))) if len(ring) else []
    if len(order) < len(ring):
        raise InputError("the graph is not a ring: it is not connected")
    if len(order) == 1:
        return {order[0]: Sides(None, None)}
    return {label: Sides(order[i - 1], order[(i + 1) % len(order)]) for i, label in enumerate(order)}
