"""The round that it is, and the rounds for which nodes are waiting."""

from heapq import heappop, heappush

from congest.actors.port import Port


class Clock:
    """Nodes set alarms, and the scheduler moves the time. A sleeping node costs nothing until its alarm."""

    __slots__ = ("_alarm_rounds", "alarms", "due", "round")

    def __init__(self) -> None:
        self.round = 0
        self.due: list[int] = []
        """The nodes that wake in the next round, with or without mail."""
        self.alarms: dict[int, list[Port]] = {}
        """Sleepers by round. An alarm is void once its node has another deadline."""
        self._alarm_rounds: list[int] = []
        """The keys of `alarms`, as a heap."""

    def set_alarm(self, round: int, port: Port) -> None:
        if round in self.alarms:
            self.alarms[round].append(port)
        else:
            self.alarms[round] = [port]
            heappush(self._alarm_rounds, round)

    def next_deadline(self) -> int | None:
        """Return the first round that a node waits for, or `None`."""
        if self.due:
            return self.round + 1
        while rounds := self._alarm_rounds:
            sleepers = self.alarms[rounds[0]]
            while sleepers:
                if sleepers[-1].deadline == rounds[0]:
                    return rounds[0]
                sleepers.pop()
            del self.alarms[heappop(rounds)]
        return None

    def move_to(self, round: int) -> list[int]:
        """Go to a round no later than the next deadline. Return the nodes that have waited for it."""
        self.round = round
        due, self.due = self.due, []
        while self.alarms and self._alarm_rounds[0] <= round:
            for port in self.alarms.pop(heappop(self._alarm_rounds)):
                if port.deadline == round:
                    port.deadline = None
                    due.append(port.id)
        return due
