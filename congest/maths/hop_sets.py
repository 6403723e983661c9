"""Procedures 1 to 5 of the paper, for any model of computation.

They need one thing from the model: a `Medium` that solves source detection and tells the caller all
lists. Each step is a coroutine only because the medium may need rounds to answer.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Protocol

import attrs

from congest.maths.hitting_set import greedy_hitting_set
from congest.maths.proximity import ProximityList, Route, find_nearest
from congest.maths.rounding import Scale
from congest.maths.shortcuts import PathTree, Shortcuts

Lists = dict[int, ProximityList]


class Medium(Protocol):
    @property
    def nodes(self) -> Sequence[int]: ...

    async def detect(
        self, sources: Collection[int], scale: Scale, list_size: int, shortcuts: Shortcuts
    ) -> Lists:
        """Return every node's proximity list in the graph with `shortcuts` added."""
        ...


@attrs.frozen(kw_only=True)
class HopSetNumbers:
    priorities: int
    """p."""
    list_size: int
    """q."""
    passes: tuple[tuple[Scale, ...], ...]
    """For each hop reduction of Procedure 5, its scales: the units ρⱼ with the range R."""
    final_scales: tuple[Scale, ...]
    """The scales of the search that uses the finished hop set (§4.3)."""


@attrs.frozen
class Hierarchy:
    levels: tuple[frozenset[int], ...]
    """A₀ ⊇ A₁ ⊇ … ⊇ Aₚ₋₁. A node's priority is the last level that holds it."""
    lists: tuple[Lists, ...]
    """For each level but the last, every node's q nearest members of it."""


@attrs.frozen
class Clusters:
    levels: tuple[frozenset[int], ...]
    members: dict[int, dict[int, Route]]
    """For each node its cluster: the members with their routes to it, in rounded units."""
    unrestricted: bool
    """Whether a longer range would have changed nothing."""


async def find_priorities(
    medium: Medium, scale: Scale, priorities: int, list_size: int, shortcuts: Shortcuts
) -> Hierarchy:
    """Procedure 1: each level hits every full list of nearest members of the level below."""
    levels = [frozenset(medium.nodes)]
    lists = []
    for _ in range(priorities - 1):
        lists.append(await medium.detect(levels[-1], scale, list_size, shortcuts))
        levels.append(greedy_hitting_set([found for found in lists[-1].values() if len(found) == list_size]))
    return Hierarchy(tuple(levels), tuple(lists))


async def find_clusters(
    medium: Medium, scale: Scale, priorities: int, list_size: int, shortcuts: Shortcuts
) -> Clusters:
    """Procedure 2.

    Below the top level a node's bunch is a prefix of the list that Procedure 1 has already found
    (proof of Lemma 3.4), so only the top level's clusters need a search of their own.
    """
    hierarchy = await find_priorities(medium, scale, priorities, list_size, shortcuts)
    levels = hierarchy.levels
    all_lists = [*hierarchy.lists, await medium.detect(levels[-1], scale, len(levels[-1]), shortcuts)]
    sizes = [min(list_size, len(level)) for level in levels[:-1]] + [len(levels[-1])]
    members: dict[int, dict[int, Route]] = {node: {} for node in medium.nodes}
    for lists, above in zip(all_lists, [*levels[1:], frozenset()], strict=True):
        for node, found in lists.items():
            limit = next((route.distance for source, route in found.items() if source in above), math.inf)
            for source, route in found.items():
                if route.distance < limit:
                    members[source][node] = route
    unrestricted = all(
        len(found) == size for lists, size in zip(all_lists, sizes, strict=True) for found in lists.values()
    )
    return Clusters(levels, members, unrestricted)


def join_clusters(clusters: Clusters, scale: Scale, shortcuts: Shortcuts) -> Shortcuts:
    """The rest of Procedure 3: an edge from each node to each member of its cluster, scaled back."""
    return Shortcuts.to_roots(
        [PathTree(root, routes, scale.unit, shortcuts) for root, routes in clusters.members.items()]
    )


async def reduce_hops(
    medium: Medium, scales: Sequence[Scale], priorities: int, list_size: int, shortcuts: Shortcuts
) -> Shortcuts:
    """Procedure 4: Procedure 3 at each scale. Return the new edges."""
    added = Shortcuts()
    for scale in scales:
        clusters = await find_clusters(medium, scale, priorities, list_size, shortcuts)
        added |= join_clusters(clusters, scale, shortcuts)
        if clusters.unrestricted:
            break  # They meet Lemma 3.9 for every Δ, and with less rounding than the scales to come.
    return added


async def build_hop_set(medium: Medium, numbers: HopSetNumbers) -> Shortcuts:
    """Procedure 5: hop reductions, each on the graph with the edges of those before."""
    shortcuts = Shortcuts()
    for scales in numbers.passes:
        shortcuts |= await reduce_hops(medium, scales, numbers.priorities, numbers.list_size, shortcuts)
    return shortcuts


async def find_path_trees(
    medium: Medium, sources: Collection[int], scales: Sequence[Scale], shortcuts: Shortcuts
) -> list[PathTree]:
    """§4.3: shortest-path trees from the sources at each scale, until they hold every node."""
    trees = []
    for scale in scales:
        lists = await medium.detect(sources, scale, len(sources), shortcuts)
        for source in sources:
            routes = {node: found[source] for node, found in lists.items() if source in found}
            trees.append(PathTree(source, routes, scale.unit, shortcuts))
        if all(len(found) == len(sources) for found in lists.values()):
            break
    return trees


def unpack_trees(trees: Sequence[PathTree]) -> Lists:
    """Return each node's routes to the roots, over the underlying edges that the trees use.

    A node that a shortcut passes over may be closer than the trees say. Unless it learns so, the node
    after it has no neighbor that accounts for its estimate, and equation (1) fails.
    """
    known: defaultdict[int, dict[int, int]] = defaultdict(dict, {tree.root: {} for tree in trees})
    for tree in trees:
        for node, (distance, via) in tree.routes.items():
            if via is not None:
                weight = (distance - tree.routes[via].distance) * tree.unit
                for a, b, bound in tree.shortcuts.unpack(node, via, weight):
                    known[a][b] = known[b][a] = min(bound, known[a].get(b, bound))
    roots = {tree.root for tree in trees}
    return find_nearest(known, roots, math.inf, len(roots))
