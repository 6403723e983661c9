"""The greedy hitting set of Procedure 1."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Sequence


def greedy_hitting_set(sets: Sequence[Collection[int]]) -> frozenset[int]:
    """Keep taking the element that is in the most sets not yet hit, and the lowest among equals.

    The result is within a factor 1 + ln(len(sets)) of the smallest possible.
    """
    unhit: defaultdict[int, set[int]] = defaultdict(set)
    for index, members in enumerate(sets):
        for member in members:
            unhit[member].add(index)
    # Gains only fall, so an entry that is still right when it reaches the top is the best.
    gains = [(-len(indices), member) for member, indices in unhit.items()]
    heapq.heapify(gains)
    chosen = []
    while gains:
        gain, best = heapq.heappop(gains)
        if len(unhit[best]) == -gain:
            chosen.append(best)
            for index in list(unhit[best]):
                for member in sets[index]:
                    unhit[member].discard(index)
        elif unhit[best]:
            heapq.heappush(gains, (-len(unhit[best]), best))
    return frozenset(chosen)
