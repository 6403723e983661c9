"""What the simulator knows about one node. A protocol never sees it."""

from collections.abc import Hashable, Mapping
from typing import Any


class Port:
    """Where a node is attached to the network."""

    __slots__ = (
        "audience",
        "coroutine",
        "deadline",
        "failed_in",
        "id",
        "is_waiting",
        "label",
        "phase",
        "sends_in",
        "sent_in",
        "sent_to",
        "weights",
    )

    def __init__(
        self, id: int, label: Hashable, weights: Mapping[int, Any], audience: tuple[int, ...] | None
    ) -> None:
        self.id = id
        self.label = label
        self.weights = weights
        self.audience = audience
        """Whom a broadcast reaches. To save memory it may be `None`, which stands for the neighbors."""
        self.coroutine: Any = None
        self.is_waiting = False
        """Set by `wait`, and cleared by whoever resumes the node. So a second wait meanwhile is a mistake."""
        self.phase = ""
        self.deadline: int | None = None
        """A later round, for which the node has set an alarm."""
        self.sent_in = -1
        """The last round in which it used a link."""
        self.sends_in = -1
        self.sent_to: Any = None
        """The last in which it did so by `send`, and the set of those links."""
        self.failed_in: tuple[Exception, str] | None = None
        """An error and its innermost phase, which has unwound by the time that the scheduler sees it."""

    def __str__(self) -> str:
        return name_node(self.id, self.label)

    def locate(self, round: int, error: BaseException | None = None) -> str:
        phase = self.failed_in[1] if self.failed_in and self.failed_in[0] is error else self.phase
        return f"round {round}, {self}" + (f', phase "{phase}"' if phase else "")


def name_node(node_id: int, label: Hashable) -> str:
    return f"node {node_id}" if type(label) is int and label == node_id else f"node {node_id} ({label!r})"
