"""Turn labelled nodes and weighted links into IDs and ports."""

import contextlib
import math
import numbers
import random
from bisect import bisect_left
from collections.abc import Collection, Hashable
from decimal import Decimal
from fractions import Fraction
from itertools import chain, compress, count
from operator import ne
from types import MappingProxyType
from typing import Any

from congest.actors.links import Port
from congest.actors.models import Model
from congest.graphs.simple import Adjacency


def assign_ids(labels: Collection[Any], *, shuffle: bool, seed: int) -> dict[Hashable, int]:
    """Keep labels that are all integers from 0 to 4n. Number any others in the order given."""
    kinds = set(map(type, labels))
    are_integers = all(issubclass(kind, int | numbers.Integral) for kind in kinds)
    ids = list(labels if kinds == {int} else map(int, labels) if are_integers else ())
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
    labels = sorted(adjacency, key=ids.__getitem__)
    own_ids = list(map(ids.__getitem__, labels))
    tables: list[dict[Any, Any]] = list(map(adjacency.__getitem__, labels))
    if not labels_are_ids:
        tables = [{ids[other]: weight for other, weight in table.items()} for table in tables]
    audiences = list(map(tuple, map(sorted, tables)))
    for index in compress(count(), map(ne, audiences, map(tuple, tables))):
        tables[index] = dict(sorted(tables[index].items()))
    if model.links_everyone:
        everyone = tuple(sorted(ids.values()))
        places = (bisect_left(everyone, node_id) for node_id in own_ids)
        audiences = [everyone[:place] + everyone[place + 1 :] for place in places]
    return dict(
        zip(own_ids, map(Port, own_ids, labels, map(MappingProxyType, tables), audiences), strict=True)
    )


def heaviest_weight(adjacency: Adjacency) -> Fraction | int:
    """Return W. Users' protocols may take anything as weights, so count only finite numbers."""
    weights: Collection[Any] = list(chain.from_iterable(map(dict.values, adjacency.values())))
    with contextlib.suppress(TypeError):  # Unhashable ones are looked at one by one.
        weights = set(weights)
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
