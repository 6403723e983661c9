"""Turn labelled nodes and weighted links into IDs and ports."""

import math
import numbers
import random
from bisect import bisect_left
from collections.abc import Collection, Hashable
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from types import MappingProxyType
from typing import Any

from congest.actors.links import Port
from congest.actors.models import Model
from congest.graphs.simple import Adjacency


def assign_ids(labels: Collection[Any], *, shuffle: bool, seed: int) -> dict[Hashable, int]:
    """Keep labels that are all integers from 0 to 4n. Number any others in the order given."""
    are_integers = all(issubclass(kind, int | numbers.Integral) for kind in set(map(type, labels)))
    ids = list(map(int, labels)) if are_integers else []
    if not ids or min(ids) < 0 or max(ids) > 4 * len(labels):
        ids = list(range(len(labels)))
    if shuffle:
        random.Random(f"{seed}/ids").shuffle(ids)
    return dict(zip(labels, ids, strict=True))


def build_ports(adjacency: Adjacency, ids: dict[Hashable, int], model: Model) -> dict[int, Port]:
    """Return a port for each node that `adjacency` has links for, in ascending order of ID."""
    # An edge may name its ends by equal values of another type, such as NumPy's integers.
    kinds = set(map(type, chain(adjacency, chain.from_iterable(adjacency.values()))))
    labels_are_ids = kinds == {int} and list(ids) == list(ids.values())
    everyone = tuple(sorted(ids.values())) if model.links_everyone else ()
    ports = {}
    for label in sorted(adjacency, key=ids.__getitem__):
        node_id = ids[label]
        weights: dict[Any, Any] = adjacency[label]
        if not labels_are_ids:
            weights = {ids[other]: weight for other, weight in weights.items()}
        audience = tuple(sorted(weights))
        if audience != tuple(weights):
            weights = {other: weights[other] for other in audience}
        if everyone:
            index = bisect_left(everyone, node_id)
            audience = everyone[:index] + everyone[index + 1 :]
        ports[node_id] = Port(node_id, label, MappingProxyType(weights), audience)
    return ports


def heaviest_weight(adjacency: Adjacency) -> Fraction | int:
    """Return W. Users' protocols may take anything as weights, so count only finite numbers."""
    weights = list(chain.from_iterable(map(dict.values, adjacency.values())))
    kinds = set(map(type, weights))
    if kinds == {int} or (kinds == {float} and all(map(math.isfinite, weights))):
        weights = [min(weights), max(weights)]
    return max(map(_size, weights), default=1)


def _size(weight: Any) -> Fraction | int:
    if isinstance(weight, int | Fraction):
        return weight if weight >= 0 else -weight
    if isinstance(weight, numbers.Real | Decimal) and math.isfinite(weight):
        return abs(Fraction(float(weight)))
    return 1
