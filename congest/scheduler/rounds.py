"""The round core. Engines resume the nodes that it wakes, and tell it how each one stopped."""

import heapq
import time
from collections.abc import Callable
from operator import itemgetter
from typing import Any

import attrs

from congest.actors.links import Links, Port
from congest.actors.node import Inbox
from congest.errors import Deadlock, RoundLimitExceeded, SimulationError
from congest.scheduler.faults import Saboteur
from congest.scheduler.meter import Meter
from congest.scheduler.mistakes import explain_error, explain_output, roll_call
from congest.scheduler.results import Progress
from congest.scheduler.tally import Tally
from congest.traces.writer import TraceWriter

# Quiet costs no rounds, so `max_rounds` could never stop nodes that wait again each time it comes.
_MAX_FRUITLESS_QUIETS = 1000
_SECONDS_BETWEEN_REPORTS = 0.1


class Rounds:
    def __init__(
        self,
        links: Links,
        ports: dict[int, Port],
        *,
        until_quiet: bool,
        max_rounds: int | None,
        trace: TraceWriter | None,
        progress: Callable[[Progress], None] | None,
        meter: Meter | None,
        saboteur: Saboteur | None,
    ) -> None:
        self.running = dict(ports)
        self.outputs: dict[int, Any] = {}
        self.tally = Tally()
        self._links = links
        self._ports = ports
        self._until_quiet = until_quiet
        self._max_rounds = max_rounds
        self._trace = trace
        self._progress = progress
        self._report_due = 0.0
        self._alarms: dict[int, list[Port]] = {}
        self._alarm_rounds: list[int] = []
        self._failures: dict[int, BaseException] = {}
        self._meter = meter
        self._saboteur = saboteur
        if saboteur:
            saboteur.crash(self.running, 0)
        self._active = len(self.running)
        self._fruitless_quiets = 0

    def sleep(self, port: Port) -> None:
        """The node waits for a message, or for its deadline."""
        deadline = port.deadline
        if deadline is None or deadline == port.alarm:
            return
        port.alarm = deadline
        if deadline in self._alarms:
            self._alarms[deadline].append(port)
        else:
            self._alarms[deadline] = [port]
            heapq.heappush(self._alarm_rounds, deadline)

    def finish(self, port: Port, output: Any) -> None:
        """The node has returned."""
        if mistake := explain_output(port, output, self._links.round):
            self.fail(port, mistake)
            return
        self.outputs[port.id] = output
        port.deadline = None
        del self.running[port.id]
        self._fruitless_quiets = 0

    def fail(self, port: Port, error: BaseException) -> None:
        """The node has raised. The others still finish the round, so that order does not matter."""
        self._failures[port.id] = error

    def raise_failure(self) -> None:
        """Log what the nodes have logged, and raise the error of the lowest one that failed."""
        self._account_for_faults()
        if self._trace:
            self._trace.write_events(self._links.round)
        if self._failures:
            node_id = min(self._failures)
            raise explain_error(self._ports[node_id], self._failures[node_id], self._links.round)

    def advance(self) -> dict[int, Inbox]:
        """End the round, and skip the idle ones after it.

        Return the inboxes of the nodes that run next, or nothing once the run is over.
        """
        self.raise_failure()
        if self._progress and time.monotonic() > self._report_due:
            self._progress(self.tally.progress())
            self._report_due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
        while True:
            next_round = self._links.round + 1 if self._links.staged else self._next_deadline()
            if self._saboteur and (next_round is not None or not self._until_quiet):
                next_round = min(
                    filter(None, [next_round, self._saboteur.next_crash(self.running)]), default=None
                )
            if next_round is None:
                return self._end_quiet()
            inboxes = self._play_until(next_round)
            self._active = len(inboxes)
            if inboxes:
                return inboxes

    def _play_until(self, next_round: int) -> dict[int, Inbox]:
        links = self._links
        if self._max_rounds is not None and next_round > self._max_rounds:
            problem = f"the run needs more than max_rounds={self._max_rounds}. Still running"
            remedy = "Make sure that every node returns, or raise max_rounds."
            raise RoundLimitExceeded(roll_call(self.running.values(), problem, remedy))
        staged, links.staged = links.staged, []
        staged.sort(key=itemgetter(0))
        if links.round == 0 and not staged:
            self.tally.phase = self.running[min(self.running)].phase
        messages, bits = self.tally.count(staged, next_round - links.round)
        if self._trace and self._active:
            counts = {"messages": messages, "bits": bits, "active": self._active}
            self._trace.write_round(links.round + 1, self.tally.phase, counts, staged, self._ports)
        links.round = next_round
        self._fruitless_quiets = 0

        arriving = staged
        if self._saboteur:
            arriving = self._saboteur.survivors(staged, next_round - 1)
            self._saboteur.crash(self.running, next_round)
            self._account_for_faults()

        inboxes: dict[int, Inbox] = {}
        for sender, receivers, message, _, _ in arriving:
            for receiver in receivers:
                if receiver in inboxes:
                    inboxes[receiver][sender] = message
                else:
                    inboxes[receiver] = {sender: message}
        if len(self.running) < len(self._ports):
            inboxes = {receiver: inbox for receiver, inbox in inboxes.items() if receiver in self.running}
        if next_round in self._alarms:
            heapq.heappop(self._alarm_rounds)
            for port in self._alarms.pop(next_round):
                if port.deadline == next_round and port.id not in inboxes:
                    inboxes[port.id] = {}
        if self._meter:
            self._meter.observe(staged, inboxes)
        return inboxes

    def _account_for_faults(self) -> None:
        if not self._saboteur:
            return
        strikes, self._saboteur.unlogged = self._saboteur.unlogged, []
        if self._trace:
            self._trace.write_faults([attrs.asdict(strike) for strike in strikes])
        if self._saboteur.first and self._links.fragile:
            raise SimulationError(
                f"{self._links.fragile} assumes that nothing fails, and {self._saboteur.describe_first()}. "
                "It can give no guarantee, so the run was stopped."
            )

    def _next_deadline(self) -> int | None:
        # An alarm stays behind when a message wakes its node early.
        while self._alarm_rounds:
            earliest = self._alarm_rounds[0]
            if any(port.deadline == earliest for port in self._alarms[earliest]):
                return earliest
            for port in self._alarms.pop(heapq.heappop(self._alarm_rounds)):
                if port.alarm == earliest:
                    port.alarm = None
        return None

    def _end_quiet(self) -> dict[int, Inbox]:
        if not self.running:
            return {}
        self._fruitless_quiets += 1
        if self._until_quiet and self._fruitless_quiets <= _MAX_FRUITLESS_QUIETS:
            self._active = len(self.running)
            return {node_id: {} for node_id in self.running}
        remedy = (
            "Return when wait() gives an empty inbox"
            if self._until_quiet
            else "Give wait() a deadline, or pass until_quiet=True to make it return an empty inbox"
        )
        problem = f"round {self._links.round}: no message is in flight, and these wait for one"
        raise Deadlock(roll_call(self.running.values(), problem, f"{remedy}."))
