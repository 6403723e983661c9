"""What a run reports, while it goes and when it ends."""

from collections.abc import Hashable
from typing import Any, Generic, TypeVar

import attrs

from congest.traces.notebook import result_html

Output = TypeVar("Output")


@attrs.frozen
class Phase:
    """The cost of everything that ran under one name. The phases of a run add up to its totals."""

    name: str
    rounds: int
    messages: int
    bits: int


@attrs.frozen
class Progress:
    """How far a run has come."""

    rounds: int
    phase: str
    messages: int
    passes: int | None = None
    """On a stream, which has neither rounds nor messages."""

    def __str__(self) -> str:
        if self.passes is not None:
            return f"{self.passes:,} passes"
        phase = f', in phase "{self.phase}"' if self.phase else ""
        return f"{self.rounds:,} rounds and {self.messages:,} messages{phase}"


@attrs.frozen
class FaultReport:
    """The faults that struck."""

    lost_messages: int
    """They count as sent."""
    crashed: dict[Hashable, int]
    """By label, the round. These nodes have no output."""
    delayed_messages: int = 0
    """Those that took more than one round."""
    replaced_messages: int = 0
    byzantine: tuple[Hashable, ...] = ()


@attrs.frozen
class Cost:
    """The communication of a run. A message is counted once for each link that it crosses."""

    rounds: int
    messages: int
    bits: int
    bandwidth: float
    """The bits that a message was allowed."""
    max_message_bits: int
    """The bits of the largest message."""
    phases: tuple[Phase, ...] = attrs.field(repr=False)
    """The cost under each name that was given to `Node.phase`."""
    stages: dict[str, dict[str, int]] = attrs.field(factory=dict, kw_only=True, repr=False, hash=False)
    """For each phase that names stages, such as its scales, the rounds of each."""
    trace: str | None = attrs.field(default=None, kw_only=True, repr=False, eq=False)
    """The path of the run's log, if it has one."""
    faults: FaultReport | None = attrs.field(default=None, kw_only=True, repr=False)
    """`None` unless the run was given faults."""

    def _repr_html_(self) -> str:
        return result_html(self)


@attrs.frozen
class Result(Cost, Generic[Output]):
    """What each node returned and which ID it had, by label, and what the run cost."""

    outputs: dict[Hashable, Output] = attrs.field(repr=False)
    ids: dict[Hashable, int] = attrs.field(repr=False)
    congestion: dict[tuple[Hashable, Hashable], int] | None = attrs.field(default=None, repr=False)
    """If measured: the messages on each direction of each link, by sender and receiver."""
    awake_rounds: dict[Hashable, int] | None = attrs.field(default=None, repr=False)
    """If measured: for each node, the rounds in which it sent or at whose end it woke."""
    cut_bits: int | None = attrs.field(default=None, repr=False)
    """If a cut was given: the bits sent across it, in both directions."""
    stopped: dict[Hashable, dict[str, Any]] | None = attrs.field(default=None, repr=False, eq=False)
    """If `stop_when` ended the run: the nodes that were still running, each with its local variables."""
