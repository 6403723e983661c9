"""The greedy hitting set of Procedure 1."""

import heapq
from collections.abc import Collection, Sequence


def greedy_hitting_set(sets: Sequence[Collection[int]]) -> frozenset[int]:
    """Keep taking the element that is in the most sets not yet hit, and the lowest among equals.

    The result is within a factor 1 + ln(len(sets)) of the smallest possible.
    """
    holders: dict[int, list[int]] = {}
    for index, members in enumerate(sets):
        for member in members:
            if member in holders:
                holders[member].append(index)
            else:
                holders[member] = [index]
    unhit = set(range(len(sets)))
    # Gains only fall, so an entry that is still right when it reaches the top is the best.
    gains = [(-len(indices), member) for member, indices in holders.items()]
    heapq.heapify(gains)
    chosen = []
    while gains and unhit:
        gain, best = heapq.heappop(gains)
        hit = unhit.intersection(holders[best])
        if len(hit) == -gain:
            chosen.append(best)
            unhit -= hit
        elif hit:
            heapq.heappush(gains, (-len(hit), best))
    return frozenset(chosen)
