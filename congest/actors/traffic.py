"""What is sent in a round: each message as it travels, and what there is to count of it."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import attrs

by_sender = attrgetter("sender")


class StagedPhase(str):
    """The name of a phase, while a node is in a stage of it. Only accounting tells the two apart."""

    stage: str


@attrs.define(eq=False, on_setattr=attrs.setters.NO_OP, weakref_slot=False)
class Load:
    """`count` messages of `bits` each, sent in one phase. A message counts once for each of its links."""

    sender: int
    """The lowest, if there are several."""
    count: int
    bits: int
    phase: str


@attrs.define(eq=False, on_setattr=attrs.setters.NO_OP, weakref_slot=False)
class Transmission(Load):
    """One `send` or `broadcast`, as faults, measures, the log and the transport see it.

    It holds until its round ends. A node fills in the same one for each of its broadcasts, since making
    a new one would take as long as all the rest of sending.
    """

    receivers: tuple[int, ...]
    is_broadcast: bool
    message: Any = None


@attrs.define(eq=False, on_setattr=attrs.setters.NO_OP)
class RoundReport:
    """What one process knows once its nodes have run, or all processes together."""

    next_round: int | None = None
    """The first in which a message arrives or a node has a deadline."""
    loads: Sequence[Load] = ()
    has_entries: bool = False
    """Whether any node has asked for lockstep."""
