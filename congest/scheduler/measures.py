"""Measures beyond the totals, which a run takes only if asked."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

import attrs

from congest.actors.links import Port, Transmission

MEASURES = ("congestion", "awake_rounds")


@attrs.define
class Counts:
    """Of the nodes that one process holds, by ID."""

    congestion: Counter[tuple[int, int]]
    awake: Counter[int] = attrs.Factory(Counter)
    cut_bits: int = 0


class Meter:
    def __init__(
        self, ports: Mapping[int, Port], measures: Collection[str], cut: Collection[int] | None
    ) -> None:
        self._measures = measures
        self._cut = cut
        links = ((u, v) for u, port in ports.items() for v in port.weights)
        self.counts = Counts(Counter(dict.fromkeys(links if "congestion" in measures else (), 0)))

    def observe(self, staged: list[Transmission], woken: Iterable[int]) -> None:
        counts, cut = self.counts, self._cut
        for sender, receivers, _, bits, _ in staged:
            if "congestion" in self._measures:
                counts.congestion.update((sender, receiver) for receiver in receivers)
            if cut is not None:
                counts.cut_bits += bits * sum((v in cut) != (sender in cut) for v in receivers)
        if "awake_rounds" in self._measures:
            counts.awake.update({*woken, *(transmission[0] for transmission in staged)})

    def readings(self, parts: list[Counts], ids: Mapping[Hashable, int]) -> dict[str, Any]:
        label = {node: label for label, node in ids.items()}
        links = sorted(item for part in parts for item in part.congestion.items())
        awake = {node: rounds for part in parts for node, rounds in part.awake.items()}
        readings = {
            "congestion": {(label[u], label[v]): count for (u, v), count in links},
            "awake_rounds": {label[node]: awake.get(node, 0) for node in sorted(label)},
        }
        asked = {name: readings[name] for name in self._measures}
        return asked | {"cut_bits": None if self._cut is None else sum(part.cut_bits for part in parts)}
