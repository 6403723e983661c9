"""The edges of a hop set, each with the path that it stands for."""

from collections.abc import Iterator, Mapping

import attrs

from congest.maths.proximity import Route

Step = tuple[int, int, int]
"""Two adjacent nodes, and an upper bound on the weight of the edge between them."""


@attrs.frozen(eq=False)
class PathTree:
    """Shortest paths to `root`, found on weights rounded to `unit` and with the help of `shortcuts`."""

    root: int
    routes: Mapping[int, Route]
    unit: int
    shortcuts: "Shortcuts"

    def climb(self, node: int) -> Iterator[Step]:
        """Yield the edges of the underlying graph from `node` to the root."""
        distance, via = self.routes[node]
        while via is not None:
            remaining, after = self.routes[via]
            yield from self.shortcuts.unpack(node, via, (distance - remaining) * self.unit)
            node, distance, via = via, remaining, after


class Shortcuts:
    """Edges added to a graph. Each is lighter than the graph's own edge between its ends, if any."""

    def __init__(self) -> None:
        self._edges: dict[int, dict[int, tuple[int, PathTree]]] = {}

    def __len__(self) -> int:
        return sum(map(len, self._edges.values())) // 2

    def __repr__(self) -> str:
        return f"<{len(self)} shortcuts>"

    @property
    def edges(self) -> dict[tuple[int, int], int]:
        """The weights by pair of nodes, lower ID first."""
        return {(u, v): weight for u in sorted(self._edges) for v, weight in self.at(u).items() if u < v}

    def at(self, node: int) -> dict[int, int]:
        """Return the weights of one node's shortcuts, by the other end."""
        return {other: weight for other, (weight, _) in self._edges.get(node, {}).items()}

    def unpack(self, u: int, v: int, weight: int) -> list[Step]:
        """Return edges of the underlying graph from u to v, for an edge that weighs at most `weight`."""
        if v not in self._edges.get(u, ()):
            return [(u, v, weight)]
        _, tree = self._edges[u][v]
        if tree.root == v:
            return list(tree.climb(u))
        return [(b, a, bound) for a, b, bound in reversed(list(tree.climb(v)))]

    def _add(self, u: int, v: int, weight: int, tree: PathTree) -> None:
        at_u = self._edges.setdefault(u, {})
        if v not in at_u or weight < at_u[v][0]:
            at_u[v] = self._edges.setdefault(v, {})[u] = weight, tree

    @classmethod
    def to_roots(cls, trees: list[PathTree]) -> "Shortcuts":
        """Join each node of each tree to the root, unless a single edge is already its path."""
        shortcuts = cls()
        for tree in trees:
            for node, (distance, via) in tree.routes.items():
                if via is not None and via != tree.root:
                    shortcuts._add(node, tree.root, distance * tree.unit, tree)
        return shortcuts

    def __or__(self, other: "Shortcuts") -> "Shortcuts":
        union = Shortcuts()
        union._edges = {u: dict(edges) for u, edges in self._edges.items()}
        for u, edges in other._edges.items():
            for v, (weight, tree) in edges.items():
                union._add(u, v, weight, tree)
        return union
