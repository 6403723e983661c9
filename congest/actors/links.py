"""The state that a `Node` shares with the scheduler. Protocols never see it."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Any

import attrs

from congest.actors.models import Model

# Sender, receivers, message, bits, and the sender's phase. The receivers of a broadcast are a tuple,
# and that of a `send` is in a list.
Transmission = tuple[int, Sequence[int], Any, int, str]
# The node's ID, its phase, the level, and the fields that it logged.
Event = tuple[int, str, str, dict[str, Any]]


@attrs.define(eq=False, on_setattr=attrs.setters.NO_OP)
class Links:
    """All links of one run: their rules, what is on them in the current round, and who waits for what."""

    model: Model
    bandwidth: float
    n: int
    seed: int
    mail: Any
    """By ID, the inbox that the node will wake with, or `None`. A list, or on one rank of many a dict."""
    clique: Collection[int] = ()
    """All IDs, if everyone is linked."""
    round: int = 0
    staged: list[Transmission] = attrs.Factory(list)
    waking: list[int] = attrs.Factory(list)
    """The nodes that have an inbox in `mail`."""
    alarms: dict[int, list["Port"]] = attrs.Factory(dict)
    """By round, the nodes that set that deadline. Some may have another by now."""
    alarm_rounds: list[int] = attrs.Factory(list)
    """The keys of `alarms`, as a heap."""
    record_event: Callable[[Event], None] | None = None
    """`None` if the run has no log."""
    fragile: str | None = None
    """What is running that assumes no faults."""


@attrs.define(eq=False, on_setattr=attrs.setters.NO_OP, weakref_slot=False)
class Port:
    """Where one node is attached to the links."""

    id: int
    label: Hashable
    weights: Mapping[int, Any]
    audience: tuple[int, ...]
    """Whom a broadcast reaches."""
    coroutine: Any = None
    unawaited: bool = False
    """Whether `wait` or `next_round` was called, and the result not yet awaited."""
    phase: str = ""
    deadline: int | None = None
    """A later round, for which the node is in `Links.alarms`."""
    sent_in: int = -1
    sent_to: tuple[int, set[int]] | None = None
    """The last round in which it called `send`, and the links that it used then."""
    failed_in: tuple[Exception, str] | None = None
    """An error and its innermost phase, which has unwound by the time that the scheduler sees it."""

    def __str__(self) -> str:
        return name_node(self.id, self.label)

    def locate(self, round: int, error: BaseException | None = None) -> str:
        phase = self.failed_in[1] if self.failed_in and self.failed_in[0] is error else self.phase
        return f"round {round}, {self}" + (f', phase "{phase}"' if phase else "")


def name_node(node_id: int, label: Hashable) -> str:
    return f"node {node_id}" if type(label) is int and label == node_id else f"node {node_id} ({label!r})"
