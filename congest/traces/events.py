"""What the nodes log, kept until the round ends: engines run the nodes in different orders."""

from typing import Any

from congest.actors import drawing
from congest.actors.environment import Event
from congest.traces.selection import Selection
from congest.traces.values import plain

_RESERVED = frozenset({"kind", "round", "node", "phase", "level"})


class HeldEvents:
    def __init__(self, selection: Selection, has_messages: bool) -> None:
        self._has_messages = has_messages
        self._selection = selection
        self._events: list[dict[str, Any]] = []

    def hold(self, event: Event) -> None:
        node, phase, level, fields = event
        if level == drawing.LEVEL and "messages" in fields:
            if not self._has_messages:
                return
            fields = fields | {"messages": drawing.as_logged(fields["messages"])}
        if self._selection.has_node(node):
            # Copy the values now, because the node may change them before the round is over.
            own = {f"{key}_" if key in _RESERVED else key: plain(value) for key, value in fields.items()}
            self._events.append({"node": node, "phase": phase, "level": level, **own})

    def take(self) -> list[dict[str, Any]]:
        events, self._events = self._events, []
        return events
