"""Procedures 1 to 5 of the paper, for any model of computation.

They need one thing from the model: a `Medium` that solves source detection and tells the caller all
lists. Each step is a coroutine only because the medium may need rounds to answer.
"""

import abc
import math
from collections import defaultdict
from collections.abc import Collection, Coroutine, Mapping, Sequence
from typing import Any, TypeVar

import attrs

from congest.protocols.maths.hitting_set import greedy_hitting_set
from congest.protocols.maths.numbers import HopSetNumbers
from congest.protocols.maths.proximity import ROUTE_WORDS, Lists, Route, find_nearest, move_bunches
from congest.protocols.maths.rounding import Scale
from congest.protocols.maths.shortcuts import PathTree, Shortcuts

T = TypeVar("T")


class Medium(abc.ABC):
    nodes: Sequence[int]

    @abc.abstractmethod
    async def detect(
        self, sources: Collection[int], scale: Scale, list_size: int, shortcuts: Shortcuts
    ) -> Lists:
        """Return every node's proximity list in the graph with `shortcuts` added."""

    def hold(self, table: str, words: int) -> None:  # noqa: B027
        """Hear how large one of the caller's tables now is. Only a stream has to count its space."""

    def hold_hop_set(self, shortcuts: Shortcuts) -> None:  # noqa: B027
        """As `hold`, for a table whose size takes a while to count."""

    def hold_new_edges(self, fresh: Shortcuts, known: Shortcuts) -> None:  # noqa: B027
        """The same for edges that are about to join those that are `known`."""

    def report(self, clusters: "Clusters") -> None:  # noqa: B027
        """Hear of finished clusters. A node logs its own part."""


def at_once(procedure: Coroutine[Any, Any, T]) -> T:
    """Run a procedure on a medium that needs no rounds."""
    try:
        procedure.send(None)
    except StopIteration as stop:
        return stop.value  # type: ignore[no-any-return]
    raise RuntimeError("the medium waited for a round")


@attrs.frozen
class Hierarchy:
    """What `find_priorities` finds: ever sparser sets of nodes, each hitting the last one's full lists."""

    levels: tuple[frozenset[int], ...]
    """A₀ ⊇ A₁ ⊇ … ⊇ Aₚ₋₁. A node's priority is the last level that holds it."""
    members: dict[int, dict[int, Route]]
    """The clusters of the nodes below the top level, which come for free."""
    unrestricted: bool
    """Whether a longer range would have changed nothing."""


@attrs.frozen
class Clusters:
    """What `find_clusters` finds: the levels of priority, and the cluster of each node."""

    levels: tuple[frozenset[int], ...]
    members: dict[int, dict[int, Route]]
    """For each node its cluster: the members with their routes to it, in rounded units."""
    unrestricted: bool


async def find_priorities(
    medium: Medium, scale: Scale, priorities: int, list_size: int, shortcuts: Shortcuts
) -> Hierarchy:
    """Procedure 1: each level hits every full list of nearest members of the level below."""
    levels = [frozenset(medium.nodes)]
    members: dict[int, dict[int, Route]] = {}
    unrestricted = True
    for _ in range(priorities - 1):
        lists = await medium.detect(levels[-1], scale, list_size, shortcuts)
        unrestricted &= all(len(found) == min(list_size, len(levels[-1])) for found in lists.values())
        levels.append(greedy_hitting_set([found for found in lists.values() if len(found) == list_size]))
        move_bunches(lists, levels[-1], members)
        medium.hold("clusters", _words(levels, members))
    return Hierarchy(tuple(levels), members, unrestricted)


async def find_clusters(
    medium: Medium, scale: Scale, priorities: int, list_size: int, shortcuts: Shortcuts
) -> Clusters:
    """Procedure 2.

    Below the top level a node's bunch is a prefix of the list that Procedure 1 has already found
    (proof of Lemma 3.4), so only the top level's clusters need a search of their own.
    """
    levels, members, unrestricted = attrs.astuple(
        await find_priorities(medium, scale, priorities, list_size, shortcuts), recurse=False
    )
    lists = await medium.detect(levels[-1], scale, len(levels[-1]), shortcuts)
    unrestricted &= all(len(found) == len(levels[-1]) for found in lists.values())
    move_bunches(lists, (), members)
    medium.hold("clusters", _words(levels, members))
    clusters = Clusters(levels, members, unrestricted)
    medium.report(clusters)
    return clusters


def _words(levels: Sequence[frozenset[int]], members: Mapping[int, Collection[int]]) -> int:
    return sum(map(len, levels)) + len(members) + ROUTE_WORDS * sum(map(len, members.values()))


def join_clusters(clusters: Clusters, scale: Scale, shortcuts: Shortcuts) -> Shortcuts:
    """The rest of Procedure 3: an edge from each node to each member of its cluster, scaled back."""
    return Shortcuts(
        PathTree(root, routes, scale.unit, shortcuts) for root, routes in clusters.members.items()
    )


async def reduce_hops(
    medium: Medium, scales: Sequence[Scale], priorities: int, list_size: int, shortcuts: Shortcuts
) -> Shortcuts:
    """Procedure 4: Procedure 3 at each scale. Return `shortcuts` with the new edges."""
    enlarged = shortcuts
    for scale in scales:
        clusters = await find_clusters(medium, scale, priorities, list_size, shortcuts)
        fresh = join_clusters(clusters, scale, shortcuts)
        medium.hold_new_edges(fresh, enlarged)
        enlarged |= fresh
        is_last = clusters.unrestricted
        del clusters, fresh
        medium.hold("new edges", 0)
        medium.hold("clusters", 0)
        medium.hold_hop_set(enlarged)
        if is_last:
            break  # They meet Lemma 3.9 for every Δ, and with less rounding than the scales to come.
    return enlarged


async def build_hop_set(medium: Medium, numbers: HopSetNumbers) -> Shortcuts:
    """Procedure 5: hop reductions, each on the graph with the edges of those before."""
    shortcuts = Shortcuts()
    for scales in numbers.passes:
        shortcuts = await reduce_hops(medium, scales, numbers.priorities, numbers.list_size, shortcuts)
    return shortcuts


async def find_path_trees(
    medium: Medium, sources: Collection[int], scales: Sequence[Scale], shortcuts: Shortcuts
) -> list[PathTree]:
    """§4.3: shortest-path trees from the sources at each scale, until they hold every node."""
    trees = []
    for scale in scales:
        lists = await medium.detect(sources, scale, len(sources), shortcuts)
        trees += as_trees(lists, sources, scale.unit, shortcuts)
        if all(len(found) == len(sources) for found in lists.values()):
            break
    return trees


def as_trees(lists: Lists, sources: Collection[int], unit: int, shortcuts: Shortcuts) -> list[PathTree]:
    return [
        PathTree(
            source, {node: found[source] for node, found in lists.items() if source in found}, unit, shortcuts
        )
        for source in sources
    ]


def unpack_trees(medium: Medium, trees: Sequence[PathTree]) -> Lists:
    """Return each node's routes to the roots, over the underlying edges that the trees use.

    A node that a shortcut passes over may be closer than the trees say. Unless it learns so, the node
    after it has no neighbor that accounts for its estimate, and equation (1) fails.
    """
    known: defaultdict[int, dict[int, int]] = defaultdict(dict, {tree.root: {} for tree in trees})
    for tree in trees:
        for node in tree.routes:
            for a, b, bound in tree.step(node):
                known[a][b] = known[b][a] = min(bound, known[a].get(b, bound))
    roots = {tree.root for tree in trees}
    # Both ends of each edge, an offer in the heap across it for each root, and the routes.
    ends = sum(map(len, known.values()))
    medium.hold("unpacking", 2 * ends + len(roots) * (2 * ends + ROUTE_WORDS * len(known)))
    lists = find_nearest(known, roots, math.inf, len(roots))
    medium.hold("unpacking", 0)
    return lists
