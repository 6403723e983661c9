"""The answers, in the user's labels and units."""

import math
from collections.abc import Hashable

import attrs
import networkx as nx

from congest.scheduler.results import Cost


@attrs.frozen
class OverlaySummary:
    centers: int
    edges: int
    hop_set_edges: int
    hops_before: int
    """The overlay hops that the source needs to get within 1 + ε/3 of every center."""
    hops_after: int
    """The same with the hop set."""


@attrs.frozen(kw_only=True)
class ShortestPaths(Cost):
    """Estimates and parents for one source, what they cost, and how they compare with Dijkstra's."""

    source: Hashable
    epsilon: float
    algorithm: str
    profile: str | None
    model: str
    engine: str
    distances: dict[Hashable, float] = attrs.field(repr=False)
    """Integers if all weights are whole. An unreachable node has `math.inf`."""
    parents: dict[Hashable, Hashable | None] = attrs.field(repr=False)
    reachable: int
    """The size of the source's component, which is all that was simulated."""
    overlay: OverlaySummary | None
    stretch: float
    stretch_before_certify: float
    corrected_by_certify: int

    def path(self, target: Hashable) -> list[Hashable]:
        """Return the nodes from the source to `target`, on a path no heavier than its estimate."""
        if self.distances[target] == math.inf:
            raise nx.NetworkXNoPath(f"{target!r} cannot be reached from {self.source!r}")
        nodes = [target]
        while (parent := self.parents[nodes[-1]]) is not None:
            nodes.append(parent)
        return nodes[::-1]
