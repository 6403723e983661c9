"""From the labels of a user's graph to the IDs that its nodes have."""

import numbers
import random
from collections.abc import Collection, Hashable, Mapping
from typing import Any

from congest.actors.models import largest_usual_id
from congest.errors import InputError
from congest.scheduler.diagnostics.source_lines import warn_caller

_MOST_BITS = 14_000


def assign_ids(
    labels: Collection[Any], choice: str | Mapping[Any, int] | None = None, seed: int = 0
) -> dict[Hashable, int]:
    """Return distinct IDs from 0 up, as the `ids` of a run asks for them."""
    if isinstance(choice, Mapping):
        return _as_given(labels, choice)
    if choice == "labels":
        return _as_given(labels, {label: label for label in labels})
    kinds = set(map(type, labels))
    ids = list(labels if kinds == {int} else map(int, labels) if _are_integers(kinds) else ())
    if not ids or min(ids) < 0 or max(ids) > largest_usual_id(len(labels)):
        ids = list(range(len(labels)))
    if choice == "shuffled":
        random.Random(f"{seed}/ids").shuffle(ids)
    return dict(zip(labels, ids, strict=True))


def warn_if_renumbered(ids: Mapping[Any, int]) -> None:
    """Nobody takes a name for an ID. But a protocol may well be expected to elect the lowest number."""
    if list(ids) != list(ids.values()) and _are_integers(set(map(type, ids))):
        label, node = next(pair for pair in ids.items() if pair[0] != pair[1])
        remedy = (
            'ids="labels" (--ids labels) to keep them' if min(ids) >= 0 else "ids={label: id} to choose them"
        )
        warn_caller(
            f"the integer labels are not all from 0 to 4n, so the nodes were renumbered: {label} has the "
            f"ID {node}. Protocols see the IDs. Pass {remedy}."
        )


def _are_integers(kinds: Collection[type]) -> bool:
    return all(issubclass(kind, int | numbers.Integral) for kind in kinds)


def _as_given(labels: Collection[Any], given: Mapping[Any, Any]) -> dict[Hashable, int]:
    owners: dict[int, Hashable] = {}
    for label in labels:
        if label not in given:
            raise InputError(f"ids has no ID for the node {label!r}")
        node = given[label]
        if not isinstance(node, int | numbers.Integral) or int(node) < 0:
            raise InputError(
                f"an ID must be an integer of at least 0, and ids gives {label!r} the ID {node!r}"
            )
        if int(node).bit_length() > _MOST_BITS:
            raise InputError(f"ids gives {label!r} an ID of over {_MOST_BITS:,} bits, too long to print")
        if (owner := owners.setdefault(int(node), label)) is not label:
            raise InputError(
                f"IDs must be distinct, and ids gives both {owner!r} and {label!r} the ID {node}"
            )
    return {label: node for node, label in owners.items()}
