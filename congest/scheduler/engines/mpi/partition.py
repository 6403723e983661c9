"""Which rank holds which node."""

import warnings
from array import array
from collections.abc import Hashable, Sequence
from itertools import accumulate, chain

from congest.graphs.simple import Adjacency

# METIS prints complaints, and leaves parts empty, when it has only a few nodes for each.
_FEWEST_PER_PART = 8


def partition(adjacency: Adjacency, parts: int) -> Sequence[int]:
    """Return each node's part, in the order of `adjacency`. The parts are even, and cut few links."""
    if parts == 1:
        return bytes(len(adjacency))
    if len(adjacency) < _FEWEST_PER_PART * parts or not any(adjacency.values()):
        return _in_search_order(adjacency, parts)
    try:
        import pymetis
    except ImportError:
        warnings.warn("without pymetis the ranks' parts cut more links: install congest[mpi]", stacklevel=2)
        return _in_search_order(adjacency, parts)
    index = {label: position for position, label in enumerate(adjacency)}
    starts = array("q", accumulate(map(len, adjacency.values()), initial=0))
    ends = array("q", map(index.__getitem__, chain.from_iterable(adjacency.values())))
    return array("i", pymetis.part_graph(parts, pymetis.CSRAdjacency(starts, ends)).vertex_part)


def _in_search_order(adjacency: Adjacency, parts: int) -> Sequence[int]:
    """Cut the order of a breadth-first search into equal stretches."""
    turns: dict[Hashable, int] = {}
    for start in adjacency:
        queue = [start]
        for label in queue:
            if label not in turns:
                turns[label] = len(turns)
                queue += adjacency[label]
    return array("i", (turns[label] * parts // len(adjacency) for label in adjacency))
