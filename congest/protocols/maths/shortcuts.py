"""The edges of a hop set, each with the path that it stands for."""

from collections.abc import Iterable, Iterator, Mapping

import attrs

from congest.protocols.maths.proximity import ROUTE_WORDS, Route

Step = tuple[int, int, int]
"""Two adjacent nodes, and an upper bound on the weight of the edge between them."""


@attrs.frozen(eq=False)
class PathTree:
    """Shortest paths to `root`, found on weights rounded to `unit` and with the help of `shortcuts`."""

    root: int
    routes: Mapping[int, Route]
    unit: int
    shortcuts: "Shortcuts"

    def step(self, node: int) -> list[Step]:
        """Return the edges of the underlying graph from `node` to its parent."""
        distance, via = self.routes[node]
        if via is None:
            return []
        return self.shortcuts.unpack(node, via, (distance - self.routes[via].distance) * self.unit)

    def climb(self, node: int) -> Iterator[Step]:
        """Yield the edges of the underlying graph from `node` to the root."""
        while (via := self.routes[node].via) is not None:
            yield from self.step(node)
            node = via


class Shortcuts:
    """Edges added to a graph. Each is lighter than the graph's own edge between its ends, if any.

    Iterating gives each edge once, as its lower end, its higher end and its weight.
    """

    def __init__(self, trees: Iterable[PathTree] = ()) -> None:
        """Join each node of each tree to the root, unless a single edge is already its path."""
        self._trees: dict[tuple[int, int], PathTree] = {}
        for tree in trees:
            for node, (_, via) in tree.routes.items():
                if via is not None and via != tree.root:
                    self._offer((min(node, tree.root), max(node, tree.root)), tree)

    def __len__(self) -> int:
        return len(self._trees)

    def __repr__(self) -> str:
        return f"<{len(self)} shortcuts>"

    def __iter__(self) -> Iterator[Step]:
        return ((*pair, _weight(pair, tree)) for pair, tree in self._trees.items())

    def __or__(self, other: "Shortcuts") -> "Shortcuts":
        if not self:
            return other
        union = Shortcuts()
        union._trees = dict(self._trees)
        for pair, tree in other._trees.items():
            union._offer(pair, tree)
        return union

    @property
    def edges(self) -> dict[tuple[int, int], int]:
        """The weights by pair of nodes, lower ID first."""
        return {(u, v): weight for u, v, weight in sorted(self)}

    @property
    def words(self) -> int:
        """The IDs and numbers stored, with the path tables and the earlier shortcuts that those use."""
        seen: set[object] = {self}
        pending = [self]
        words = 0
        while pending:
            trees = pending.pop()._trees
            words += 3 * len(trees)
            for tree in set(trees.values()) - seen:
                words += 3 + ROUTE_WORDS * len(tree.routes)
                if tree.shortcuts not in seen:
                    pending.append(tree.shortcuts)
                seen |= {tree, tree.shortcuts}
        return words

    def at(self, node: int) -> dict[int, int]:
        """Return the weights of one node's shortcuts, by the other end."""
        return {sum(pair) - node: _weight(pair, tree) for pair, tree in self._trees.items() if node in pair}

    def unpack(self, u: int, v: int, weight: int) -> list[Step]:
        """Return edges of the underlying graph from u to v, for an edge that weighs at most `weight`."""
        tree = self._trees.get((u, v) if u < v else (v, u))
        if tree is None:
            return [(u, v, weight)]
        if tree.root == v:
            return list(tree.climb(u))
        return [(b, a, bound) for a, b, bound in reversed(list(tree.climb(v)))]

    def _offer(self, pair: tuple[int, int], tree: PathTree) -> None:
        if pair not in self._trees or _weight(pair, tree) < _weight(pair, self._trees[pair]):
            self._trees[pair] = tree


def _weight(pair: tuple[int, int], tree: PathTree) -> int:
    return tree.routes[pair[0] + pair[1] - tree.root].distance * tree.unit
