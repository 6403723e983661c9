"""The state that a `Node` shares with the scheduler. Protocols never see it."""

from collections.abc import Callable, Hashable, Mapping
from types import CodeType
from typing import Any

import attrs

from congest.actors.models import Model

# Sender, receivers, message, bits, and the sender's phase.
Transmission = tuple[int, tuple[int, ...], Any, int, str]
# The node's ID, its phase, the level, and the fields that it logged.
Event = tuple[int, str, str, dict[str, Any]]


@attrs.define(eq=False, on_setattr=attrs.setters.NO_OP)
class Links:
    """All links of one run: their rules, and what is on them in the current round."""

    model: Model
    bandwidth: float
    ids: frozenset[int]
    seed: int
    round: int = 0
    staged: list[Transmission] = attrs.Factory(list)
    record_event: Callable[[Event], None] | None = None
    """`None` if the run has no log."""
    fragile: str | None = None
    """What is running that assumes no faults."""


@attrs.define(eq=False, on_setattr=attrs.setters.NO_OP)
class Port:
    """Where one node is attached to the links."""

    id: int
    label: Hashable
    weights: Mapping[int, Any]
    audience: tuple[int, ...]
    """Whom a broadcast reaches."""
    protocol: Any = None
    coroutine: Any = None
    unawaited: tuple[CodeType, int] | None = None
    """Where `wait` or `next_round` was called, until the result is awaited."""
    phase: str = ""
    deadline: int | None = None
    """The round at which the node wakes even without a message."""
    alarm: int | None = None
    """The last deadline that the scheduler took note of."""
    sent_in: int = -1
    sent_to: set[int] | None = None
    """The links used in round `sent_in`. `None` stands for all of them."""
    failed_in: tuple[Exception, str] | None = None
    """An error and its innermost phase, which has unwound by the time that the scheduler sees it."""

    def __str__(self) -> str:
        same = type(self.label) is int and self.label == self.id
        return f"node {self.id}" if same else f"node {self.id} ({self.label!r})"

    def locate(self, round: int, error: BaseException | None = None) -> str:
        phase = self.failed_in[1] if self.failed_in and self.failed_in[0] is error else self.phase
        return f"round {round}, {self}" + (f', phase "{phase}"' if phase else "")
