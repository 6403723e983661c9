"""What the nodes of one run have in common, and what they tell the simulator. A protocol never sees it."""

from collections import defaultdict
from collections.abc import Callable, Collection
from typing import Any, Literal, NamedTuple

import attrs

from congest.actors.links import Links
from congest.actors.models import Model


class Event(NamedTuple):
    """A call of `node.log` or `node.draw`."""

    node: int
    phase: str
    level: str
    fields: dict[str, Any]


Leeway = Literal["early", "late"] | None
Entries = dict[int, Collection[int]]
"""By node, the partners that it has named to `assume_lockstep`."""


@attrs.define(eq=False, on_setattr=attrs.setters.NO_OP)
class Environment:
    """Nothing that one node writes here is ever shown to another."""

    model: Model
    n: int
    id_bits: int
    seed: int
    packing: bool
    clique: Collection[int]
    """All IDs, if everyone is linked."""
    links: Links
    record_event: Callable[[Event], None] | None = None
    """`None` if the run logs no events."""
    assumes_no_faults: str | None = None
    """The name of a protocol that cannot go on after a fault."""
    assumes_no_lasting_faults: str | None = None
    """That of one which can after a delay or a loss."""
    lingering: set[int] = attrs.Factory(set)
    """The nodes that wait in `linger`."""
    entries: defaultdict[tuple[str, Leeway], Entries] = attrs.Factory(lambda: defaultdict(dict))
    """By protocol and leeway, who has asked for lockstep in this round."""
    failures: dict[int, BaseException] = attrs.Factory(dict)
    """By node, its first error. The others still finish the round, so that their order does not matter."""
