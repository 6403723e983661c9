"""Procedures 1 to 5 on a graph that one machine holds in full."""

from collections.abc import Collection, Mapping

from congest.protocols.maths.hop_sets import Medium
from congest.protocols.maths.proximity import Lists, find_nearest
from congest.protocols.maths.rounding import Scale, round_weights
from congest.protocols.maths.shortcuts import Shortcuts


class LocalMedium(Medium):
    def __init__(self, adjacency: Mapping[int, Mapping[int, int]]) -> None:
        self.nodes = sorted(adjacency)
        self._adjacency = adjacency

    async def detect(
        self, sources: Collection[int], scale: Scale, list_size: int, shortcuts: Shortcuts
    ) -> Lists:
        rounded = {node: round_weights(self._adjacency[node], scale.unit) for node in self.nodes}
        for u, v, weight in shortcuts:
            rounded[u][v] = rounded[v][u] = -(-weight // scale.unit)
        return find_nearest(rounded, sources, scale.max_distance, list_size)
