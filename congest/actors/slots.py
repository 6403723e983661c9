"""The links of the direct engine: a slot in the receiver's next inbox."""

from collections.abc import Callable, Collection
from typing import Any

from congest.actors.links import Inbox
from congest.actors.models import largest_usual_id
from congest.actors.traffic import RoundReport, Transmission, by_sender


class Slots:
    """A `Transport` for nodes that run in ascending order, which is then the order of every inbox."""

    __slots__ = ("_dropped", "in_flight", "inboxes", "put")

    def __init__(self, ids: Collection[int]) -> None:
        highest = max(ids, default=0)
        is_dense = highest <= largest_usual_id(len(ids))  # A list is much faster to look up in.
        self.inboxes: Any = [None] * (highest + 1) if is_dense else dict.fromkeys(ids)
        """By ID, the inbox that the node has not taken yet, or `None`."""
        self.in_flight: list[Transmission] = []
        self.put: Callable[[Transmission], None] = self.in_flight.append
        self._dropped: Inbox = {}

    def put_late(self, arriving: list[Transmission]) -> None:
        self.in_flight += arriving
        self.in_flight.sort(key=by_sender)

    def receive(self, node: int) -> Inbox:
        inbox: Inbox | None = self.inboxes[node]
        self.inboxes[node] = None
        return {} if inbox is None else inbox

    def exchange(self, report: RoundReport) -> RoundReport:
        return report

    def deliver(self, due: list[int]) -> list[int]:
        if not self.in_flight:  # All may wake at once, and need not all have an empty inbox at once.
            return due
        inboxes = self.inboxes
        for node in due:
            inboxes[node] = {}
        for sent in self.in_flight:
            sender, message = sent.sender, sent.message
            for receiver in sent.receivers:
                if (inbox := inboxes[receiver]) is None:
                    inboxes[receiver] = {sender: message}
                    due.append(receiver)
                else:
                    inbox[sender] = message
        self.in_flight.clear()
        return due

    def close(self, node: int) -> None:
        self.inboxes[node] = self._dropped
