"""The links of the direct engine: a slot in the receiver's next inbox."""

from collections.abc import Callable, Collection

from congest.actors.links import Inbox
from congest.actors.models import largest_usual_id
from congest.actors.traffic import RoundReport, Transmission, by_sender


class Slots:
    """A `Transport` for nodes that run in ascending order, which is then the order of every inbox."""

    __slots__ = ("_dropped", "_inboxes", "_places", "in_flight", "put")

    def __init__(self, ids: Collection[int]) -> None:
        highest = max(ids, default=0)
        is_dense = highest <= largest_usual_id(len(ids))
        self._places = None if is_dense else {node: place for place, node in enumerate(ids)}
        """Where the IDs are too far apart to serve as places themselves."""
        self._inboxes: list[Inbox | None] = [None] * (highest + 1 if is_dense else len(ids))
        """By place, the inbox that the node has not taken yet."""
        self.in_flight: list[Transmission] = []
        self.put: Callable[[Transmission], None] = self.in_flight.append
        self._dropped: Inbox = {}

    def put_late(self, arriving: list[Transmission]) -> None:
        self.in_flight += arriving
        self.in_flight.sort(key=by_sender)

    def receive(self, node: int) -> Inbox:
        place = node if self._places is None else self._places[node]
        inbox, self._inboxes[place] = self._inboxes[place], None
        return {} if inbox is None else inbox

    def peek(self, node: int) -> Inbox:
        return dict(self._inboxes[node if self._places is None else self._places[node]] or {})

    def exchange(self, report: RoundReport) -> RoundReport:
        return report

    def deliver(self, due: list[int]) -> list[int]:
        if not self.in_flight:  # All may wake at once, and need not all have an empty inbox at once.
            return due
        inboxes, places = self._inboxes, self._places
        for node in due:
            place = node if places is None else places[node]
            inboxes[place] = {}
        for sent in self.in_flight:
            sender, message = sent.sender, sent.message
            for receiver in sent.receivers:
                place = receiver if places is None else places[receiver]
                if (inbox := inboxes[place]) is None:
                    inboxes[place] = {sender: message}
                    due.append(receiver)
                else:
                    inbox[sender] = message
        self.in_flight.clear()
        return due

    def close(self, node: int) -> None:
        self._inboxes[node if self._places is None else self._places[node]] = self._dropped
