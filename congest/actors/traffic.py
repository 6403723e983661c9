"""What is sent in a round: each message as it travels, and what there is to count of it."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

by_sender = attrgetter("sender")


class StagedPhase(str):
    """The name of a phase, while a node is in a stage of it. Only accounting tells the two apart."""

    stage: str


class Load:
    """`count` messages of `bits` each, sent in one phase. A message counts once for each of its links."""

    __slots__ = ("bits", "count", "phase", "sender")

    def __init__(self, sender: int, count: int, bits: int, phase: str) -> None:
        self.sender = sender
        """The lowest, if there are several."""
        self.count = count
        self.bits = bits
        self.phase = phase


class Transmission(Load):
    """One `send` or `broadcast`, as faults, measures, the log and the transport see it.

    It holds until its round ends. A node fills in the same one for each of its broadcasts, since making
    a new one would take as long as all the rest of sending, unless its run saves memory.
    """

    __slots__ = ("is_broadcast", "message", "receivers")

    def __init__(
        self,
        sender: int,
        count: int,
        bits: int,
        phase: str,
        receivers: tuple[int, ...],
        is_broadcast: bool,
        message: Any = None,
    ) -> None:
        self.sender, self.count, self.bits, self.phase = sender, count, bits, phase
        self.receivers = receivers
        self.is_broadcast = is_broadcast
        self.message = message


class RoundReport:
    """What one process knows once its nodes have run, or all processes together."""

    __slots__ = ("has_entries", "loads", "next_round")

    def __init__(
        self, next_round: int | None = None, loads: Sequence[Load] = (), has_entries: bool = False
    ) -> None:
        self.next_round = next_round
        """The first in which a message arrives or a node has a deadline."""
        self.loads = loads
        self.has_entries = has_entries
        """Whether any node has asked for lockstep."""


def condensed(loads: Sequence[Load]) -> list[Load]:
    """Return one load for each phase and size, still in order of sender."""
    totals: list[Load] = []
    by_phase: dict[str, dict[int, Load]] = {}
    by_bits: dict[int, Load] = {}
    phase = None
    for load in loads:
        if load.phase != phase:
            phase = load.phase
            by_bits = by_phase.setdefault(phase, {})
        if (total := by_bits.get(load.bits)) is None:
            by_bits[load.bits] = total = Load(load.sender, 0, load.bits, load.phase)
            totals.append(total)
        total.count += load.count
    return totals
