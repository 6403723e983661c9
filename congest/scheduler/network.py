"""The network that a run is played on, and the ports of its nodes."""

import contextlib
import functools
import math
import numbers
from bisect import bisect_left
from collections.abc import Collection, Hashable, Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from operator import itemgetter
from types import MappingProxyType
from typing import Any

import attrs

from congest.actors.encodings import ENCODINGS
from congest.actors.models import Model, default_bandwidth, largest_usual_id
from congest.actors.port import Port
from congest.errors import InputError
from congest.graphs.names import suggest
from congest.graphs.simple import Adjacency
from congest.scheduler.diagnostics.source_lines import at, calling_line

# Sums of many different fractions get so long that no bandwidth for them should come unasked.
_LARGEST_DENOMINATOR = 2**4096


@attrs.frozen
class Network:
    """The whole graph, by label. It serves to set a run up, and no node ever sees it."""

    adjacency: Adjacency
    ids: dict[Hashable, int]
    model: Model

    @functools.cached_property
    def id_bits(self) -> int:
        return max(largest_usual_id(len(self.ids)), max(self.ids.values())).bit_length()

    def default_bandwidth(self, encoding: str) -> int:
        bits = default_bandwidth(len(self.ids), *_survey_weights(self.adjacency), self.id_bits)
        return ENCODINGS[encoding].bandwidth_factor * bits

    def ids_of(self, argument: str, labels: Iterable[Hashable] | None) -> set[int] | None:
        """Return the IDs of the nodes that an argument names. Raise if one is not there."""
        for label in () if labels is None else labels:
            if label not in self.ids:
                problem = f"{argument} has {label!r}, which is not a node that runs"
                raise InputError(at(calling_line(), f"{problem}. {suggest(self.ids, str(label))}"))
        return None if labels is None else {self.ids[label] for label in labels}

    def build_ports(self, own: Iterable[Hashable]) -> dict[int, Port]:
        """Return a port for each of these labels, in ascending order of ID."""
        ids = self.ids
        labels = sorted(own, key=ids.__getitem__)
        own_ids = list(map(ids.__getitem__, labels))
        tables: list[dict[int, Any]] = [{} for _ in labels]
        table_of = dict(zip(labels, tables, strict=True))
        # Each node is entered in its neighbors' tables in ascending order, which leaves them all sorted.
        for label, node in sorted(ids.items(), key=itemgetter(1)):
            for neighbor, weight in self.adjacency[label].items():
                if neighbor in table_of:
                    table_of[neighbor][node] = weight
        audiences: Iterable[tuple[int, ...]] = map(tuple, tables)
        if self.model.links_everyone:
            everyone = tuple(sorted(ids.values()))
            ranks = (bisect_left(everyone, node_id) for node_id in own_ids)
            audiences = [everyone[:rank] + everyone[rank + 1 :] for rank in ranks]
        ports = map(Port, own_ids, labels, map(MappingProxyType, tables), audiences)
        return dict(zip(own_ids, ports, strict=True))


def _survey_weights(adjacency: Adjacency) -> tuple[Fraction | int, int]:
    """Return W and a common denominator. A user's weights may be anything, so count only finite numbers."""
    weights: Collection[Any] = list(chain.from_iterable(map(dict.values, adjacency.values())))
    kinds = set(map(type, weights))
    denominator = 1
    for each in set(map(_denominator, weights)) if kinds - {int, float} else ():
        if (denominator := math.lcm(denominator, each)) > _LARGEST_DENOMINATOR:
            denominator = max(map(_denominator, weights))  # A single weight can still be sent.
            break
    with contextlib.suppress(TypeError):  # Unhashable ones are looked at one by one.
        weights = set(weights)
    if kinds == {int} or (kinds == {float} and all(map(math.isfinite, weights))):
        weights = [min(weights), max(weights)]
    return max(map(_size, weights), default=1), denominator


def _denominator(weight: Any) -> int:
    if isinstance(weight, Decimal) and weight.is_finite():
        return int(10 ** max(0, -int(weight.as_tuple().exponent)))  # Sums are rounded to decimals.
    return weight.denominator if isinstance(weight, Fraction) else 1


def _size(weight: Any) -> Fraction | int:
    if isinstance(weight, int | Fraction):
        return weight if weight >= 0 else -weight
    if isinstance(weight, numbers.Real | Decimal) and math.isfinite(weight):
        return abs(Fraction(float(weight)))
    return 1
