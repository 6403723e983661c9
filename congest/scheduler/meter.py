"""Measures beyond the totals, which a run takes only if asked."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from congest.actors.links import Port, Transmission

MEASURES = ("congestion", "awake_rounds")


class Meter:
    def __init__(
        self, ports: Mapping[int, Port], measures: Collection[str], cut: Collection[int] | None
    ) -> None:
        self._ports = ports
        self._measures = measures
        self._cut = cut
        self._cut_bits = 0
        self._congestion: Counter[tuple[int, int]] = Counter()
        self._awake: Counter[int] = Counter()

    def observe(self, staged: list[Transmission], woken: Iterable[int]) -> None:
        for sender, receivers, _, bits, _ in staged:
            if "congestion" in self._measures:
                self._congestion.update((sender, receiver) for receiver in receivers)
            if self._cut is not None:
                self._cut_bits += bits * sum((v in self._cut) != (sender in self._cut) for v in receivers)
        if "awake_rounds" in self._measures:
            self._awake.update({*woken, *(transmission[0] for transmission in staged)})

    def readings(self) -> dict[str, Any]:
        label = {node: port.label for node, port in self._ports.items()}
        links = {(u, v): 0 for u, port in self._ports.items() for v in port.weights} | self._congestion
        readings = {
            "congestion": {(label[u], label[v]): count for (u, v), count in sorted(links.items())},
            "awake_rounds": {label[node]: self._awake[node] for node in label},
        }
        asked = {name: readings[name] for name in self._measures}
        return asked | {"cut_bits": None if self._cut is None else self._cut_bits}
