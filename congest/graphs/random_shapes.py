"""Random graphs without weights. For the same coins they are those of networkx, in its order of links."""

import heapq
import itertools
import math
import random
from array import array
from collections.abc import Callable, Iterator
from typing import Concatenate, ParamSpec

from congest.graphs.arrays import packed, zeros

P = ParamSpec("P")
Pairs = Iterator[tuple[int, int]]


def _by_lower_end(shape: Callable[Concatenate[int, P], Pairs]) -> Callable[Concatenate[int, P], Pairs]:
    """The whole shape is drawn before its first link is given, so the weights are drawn after it."""

    def in_order(n: int, /, *args: P.args, **kwargs: P.kwargs) -> Pairs:
        # A chain through each node's higher neighbors, from the first that was drawn to the last.
        firsts, lasts = zeros(n, n * n), zeros(n, n * n)
        higher, following = zeros(1, n), zeros(1, n * n)
        for index, pair in enumerate(shape(n, *args, **kwargs), 1):
            u, v = sorted(pair)
            higher.append(v)
            following.append(0)
            if lasts[u]:
                following[lasts[u]] = index
            else:
                firsts[u] = index
            lasts[u] = index
        for u, index in enumerate(firsts):
            while index:
                yield u, higher[index]
                index = following[index]

    return in_order


@_by_lower_end
def uniform_tree(n: int, coins: random.Random) -> Pairs:
    """Decode a random Prüfer sequence: the lowest leaf is joined to its next node, and goes."""
    sequence = packed(coins.randrange(n) for _ in range(n - 2))
    mentions = zeros(n, n)
    for v in sequence:
        mentions[v] += 1
    leaves = [v for v in range(n) if not mentions[v]]
    for v in sequence:
        yield heapq.heappop(leaves), v
        mentions[v] -= 1
        if not mentions[v]:
            heapq.heappush(leaves, v)
    yield leaves[0], leaves[1]


@_by_lower_end
def each_pair_by_chance(n: int, p: float, coins: random.Random) -> Pairs:
    """Skip from link to link by geometric steps (Batagelj and Brandes), in time linear in their number."""
    if p >= 1:
        yield from itertools.combinations(range(n), 2)
    elif 1 - p < 1:
        u, v = -1, 1
        while v < n:
            u += 1 + int(math.log(1 - coins.random()) / math.log(1 - p))
            while v <= u and v < n:
                u, v = u - v, v + 1
            if v < n:
                yield u, v


@_by_lower_end
def preferential(n: int, m: int, coins: random.Random) -> Pairs:
    """Grow a star of m links. A node is in the urn once for each of its links."""
    yield from ((0, v) for v in range(1, m + 1))
    urn = array("q", [*[0] * m, *range(1, m + 1)])
    for v in range(m + 1, n):
        chosen: set[int] = set()
        while len(chosen) < m:
            chosen.add(coins.choice(urn))
        yield from ((u, v) for u in chosen)
        urn.extend([*chosen, *[v] * m])
