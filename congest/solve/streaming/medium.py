"""Source detection by passes over a stream (Theorem 5.2), with its space counted."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any

from congest.protocols.maths.hop_sets import Medium
from congest.protocols.maths.proximity import ROUTE_WORDS, Lists, Route
from congest.protocols.maths.rounding import Scale
from congest.protocols.maths.shortcuts import Shortcuts
from congest.solve.streaming.stream import Edge


class StreamMedium(Medium):
    def __init__(self, nodes: int, edges: Callable[[], Iterable[Edge]], encode: Callable[[Any], int]) -> None:
        self.nodes = range(nodes)
        self.peak_words = 0
        self._edges = edges
        self._encode = encode
        self._tables: dict[str, int] = {}

    def hold(self, table: str, words: int) -> None:
        self._tables[table] = words
        self.peak_words = max(self.peak_words, sum(self._tables.values()))

    def hold_new_edges(self, fresh: Shortcuts, known: Shortcuts) -> None:
        self.hold("new edges", 3 * len(fresh) + (3 * (len(fresh) + len(known)) if known else 0))

    def hold_hop_set(self, shortcuts: Shortcuts) -> None:
        self.hold("hop set", shortcuts.words)

    async def detect(
        self, sources: Collection[int], scale: Scale, list_size: int, shortcuts: Shortcuts
    ) -> Lists:
        """Cost: at most min(γ, WD) + 1 passes, and 6 words for each of the n·σ entries."""
        lists = self.start_at(sources)
        self.relax(
            lists, list_size, lambda w: -(-w // scale.unit), shortcuts, max_distance=scale.max_distance
        )
        return lists

    def start_at(self, sources: Collection[int]) -> Lists:
        return {node: {node: Route(0, None)} if node in sources else {} for node in self.nodes}

    def relax(
        self,
        lists: Lists,
        list_size: int,
        length: Callable[[int], int],
        shortcuts: Shortcuts,
        *,
        max_distance: float = math.inf,
        max_passes: float = math.inf,
    ) -> None:
        """Bellman–Ford on lists of bounded size, in place, with `length` applied to each weight.

        Holding an entry back, as the network does on a weighted link, would take space for each edge.
        So it is applied at once, and a pass relays all that the last pass changed. What a pass changes
        waits for the next one, which makes the result the same for any order of the edges.
        """
        changed = {node: set(found) for node, found in lists.items() if found}
        limits = dict.fromkeys(lists, (max_distance, math.inf))
        passes = 0
        while changed and passes < max_passes:
            passes += 1
            news = {
                node: sorted((lists[node][source].distance, source) for source in sources)
                for node, sources in changed.items()
            }
            changed = {}
            for u, v, weight in self._edges_at(news, shortcuts):
                step = length(weight)
                for sender, receiver in ((u, v), (v, u)):
                    found = lists[receiver]
                    for distance, source in news.get(sender, ()):
                        distance += step
                        if (distance, source) > limits[receiver]:
                            break
                        known = found.get(source)
                        if known is None or distance < known.distance:
                            found[source] = Route(distance, sender)
                            changed.setdefault(receiver, set()).add(source)
                            if len(found) > list_size:
                                evicted = max((route.distance, s) for s, route in found.items())[1]
                                del found[evicted]
                                changed[receiver].discard(evicted)
                            if len(found) == list_size:
                                limits[receiver] = max((route.distance, s) for s, route in found.items())
                        elif distance == known.distance and _is_preferred(sender, known.via, source, step):
                            found[source] = Route(distance, sender)
            self.hold("search", _working_words(lists, news, changed))
        for node, found in lists.items():
            lists[node] = dict(sorted(found.items(), key=lambda item: (item[1].distance, item[0])))
        # The greedy hitting set, which comes next, indexes each entry once more.
        self.hold("search", 2 * len(lists) + (ROUTE_WORDS + 1) * sum(map(len, lists.values())))
        self.hold("search", 0)

    def settle(self, lists: Lists) -> None:
        """Plain Bellman–Ford, in place. Later edges of a pass build on what earlier ones have changed."""
        has_changed = True
        while has_changed:
            has_changed = False
            for u, v, weight in self._edges_at(self.nodes, Shortcuts()):
                for sender, receiver in ((u, v), (v, u)):
                    found = lists[receiver]
                    for source, (distance, _) in lists[sender].items():
                        known = found.get(source)
                        if known is None or distance + weight < known.distance:
                            found[source], has_changed = Route(distance + weight, sender), True
                        elif distance + weight == known.distance and _is_preferred(
                            sender, known.via, source, weight
                        ):
                            found[source] = Route(known.distance, sender)
        self.hold("search", len(lists) + ROUTE_WORDS * sum(map(len, lists.values())))

    def _edges_at(self, nodes: Collection[int], shortcuts: Shortcuts) -> Iterator[tuple[int, int, int]]:
        for u, v, weight in self._edges():
            if u in nodes or v in nodes:
                yield u, v, self._encode(weight)
        yield from shortcuts


def _is_preferred(via: int, other: int | None, source: int, step: int) -> bool:
    """The tie rule of `find_nearest`. Over a link of weight zero it could close a cycle."""
    return step > 0 and other is not None and (via != source, via) < (other != source, other)


def _working_words(lists: Lists, news: dict[int, list[tuple[int, int]]], changed: dict[int, set[int]]) -> int:
    keys_and_limits = 4 * len(lists) + len(news) + len(changed)
    entries = ROUTE_WORDS * sum(map(len, lists.values()))
    return keys_and_limits + entries + 2 * sum(map(len, news.values())) + sum(map(len, changed.values()))
