"""What a generator gives, from which either kind of graph is made."""

import random
from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import networkx as nx

from congest.graphs.arrays import PlacedLink
from congest.graphs.compact import Attributes, no_attributes
from congest.graphs.simple import Graph


@attrs.frozen
class Blueprint:
    """A graph on the nodes 0 to n − 1."""

    n: int
    links: Iterable[PlacedLink]
    """Made one by one, and only once. Of two that join one pair, the later is never the heavier."""
    attributes: Attributes = no_attributes
    facts: Mapping[str, Any] = attrs.Factory(dict)

    def to_networkx(self) -> Graph:
        graph: Graph = nx.Graph(None, **self.facts)
        graph.add_nodes_from((v, self.attributes(v)) for v in range(self.n))
        graph.add_weighted_edges_from(self.links)
        return graph


def with_random_weights(
    pairs: Iterable[tuple[int, int]], W: int, coins: random.Random
) -> Iterable[PlacedLink]:
    return ((u, v, coins.randint(1, W)) for u, v in pairs)
