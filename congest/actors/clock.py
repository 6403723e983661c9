"""The round that it is, and the rounds for which nodes are waiting."""

from heapq import heappop, heappush

from congest.actors.port import Port


class Clock:
    """Nodes set alarms, and the scheduler moves the time. A sleeping node costs nothing until its alarm."""

    __slots__ = ("_alarm_rounds", "_alarms", "due", "round")

    def __init__(self) -> None:
        self.round = 0
        self.due: list[int] = []
        """The nodes that wake in the next round, with or without mail."""
        self._alarms: dict[int, list[Port]] = {}
        """By round. An alarm is void once its node has another deadline, and is dropped when it is met."""
        self._alarm_rounds: list[int] = []
        """The keys of `_alarms`, as a heap."""

    def set_alarm(self, port: Port, round: int) -> None:
        if round in self._alarms:
            self._alarms[round].append(port)
        else:
            self._alarms[round] = [port]
            heappush(self._alarm_rounds, round)

    def next_deadline(self) -> int | None:
        """Return the first round that a node waits for, or `None`."""
        if self.due:
            return self.round + 1
        while self._alarm_rounds:
            earliest = self._alarm_rounds[0]
            sleepers = self._alarms[earliest]
            while sleepers:
                if sleepers[-1].deadline == earliest:
                    return earliest
                sleepers.pop()
            del self._alarms[heappop(self._alarm_rounds)]
        return None

    def move_to(self, round: int) -> list[int]:
        """Go to a round no later than the next deadline. Return the nodes that have waited for it."""
        self.round = round
        due, self.due = self.due, []
        while self._alarm_rounds and self._alarm_rounds[0] <= round:
            for port in self._alarms.pop(heappop(self._alarm_rounds)):
                if port.deadline == round:
                    port.deadline = None
                    due.append(port.id)
        return due
