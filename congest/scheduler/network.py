"""Turn labelled nodes and weighted links into IDs and ports."""

import math
import numbers
import random
from collections.abc import Collection, Hashable
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType
from typing import Any

from congest.actors.links import Port
from congest.actors.models import Model
from congest.graphs.simple import Adjacency


def assign_ids(labels: Collection[Any], *, shuffle: bool, seed: int) -> dict[Hashable, int]:
    """Keep labels that are all integers from 0 to 4n. Number any others in the order given."""
    limit = 4 * len(labels)
    keep = all(isinstance(label, int | numbers.Integral) and 0 <= int(label) <= limit for label in labels)
    ids = [int(label) for label in labels] if keep else list(range(len(labels)))
    if shuffle:
        random.Random(f"{seed}/ids").shuffle(ids)
    return dict(zip(labels, ids, strict=True))


def build_ports(adjacency: Adjacency, ids: dict[Hashable, int], model: Model) -> dict[int, Port]:
    """Return a port for each node, in ascending order of ID."""
    labels = {node_id: label for label, node_id in ids.items()}
    everyone = tuple(sorted(labels))
    ports = {}
    for index, node_id in enumerate(everyone):
        label = labels[node_id]
        weights = dict(sorted([(ids[other], weight) for other, weight in adjacency[label].items()]))
        audience = everyone[:index] + everyone[index + 1 :] if model.links_everyone else tuple(weights)
        ports[node_id] = Port(node_id, label, MappingProxyType(weights), audience)
    return ports


def heaviest_weight(adjacency: Adjacency) -> Fraction | int:
    """Return W. Users' protocols may take anything as weights, so count only finite numbers."""
    sizes = (_size(weight) for links in adjacency.values() for weight in links.values())
    return max(sizes, default=1)


def _size(weight: Any) -> Fraction | int:
    if isinstance(weight, int | Fraction):
        return weight if weight >= 0 else -weight
    if isinstance(weight, numbers.Real | Decimal) and math.isfinite(weight):
        return abs(Fraction(float(weight)))
    return 1
