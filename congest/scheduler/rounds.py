"""The round core. Engines resume the nodes that it wakes, and tell it how each one stopped."""

import time
from collections.abc import Iterable
from heapq import heappop
from operator import itemgetter
from types import CoroutineType
from typing import Any, NamedTuple, NoReturn

from congest.actors.links import Links, Port, Transmission
from congest.errors import Deadlock, RoundLimitExceeded
from congest.scheduler.accounting import Tally, Traffic, traffic_of
from congest.scheduler.diagnostics.mistakes import (
    Waiters,
    explain_error,
    explain_output,
    find_waiters,
    roll_call,
)
from congest.scheduler.faults import Saboteur
from congest.scheduler.measures import Meter
from congest.scheduler.options import Settings
from congest.traces.events import HeldEvents
from congest.traces.writer import TraceWriter

# Quiet costs no rounds, so `max_rounds` could never stop nodes that wait again each time it comes.
_MAX_FRUITLESS_QUIETS = 1000
_SECONDS_BETWEEN_REPORTS = 0.1


class Watchers(NamedTuple):
    """What a run has only if it was asked for."""

    trace: TraceWriter | None
    events: HeldEvents | None
    meter: Meter | None
    saboteur: Saboteur | None


class Rounds:
    def __init__(
        self, links: Links, ports: dict[int, Port], protocol: Any, settings: Settings, watchers: Watchers
    ) -> None:
        self.running = dict(ports)
        self.crashed: list[Port] = []
        self.outputs: dict[int, Any] = {}
        self.mail = links.mail
        self.tally = Tally()
        self._links = links
        self._protocol = protocol
        self._settings = settings
        self._max_rounds = settings.max_rounds
        self._trace, self._events, self._meter, self._saboteur = watchers
        self._is_plain = not (settings.progress or any(watchers))
        self._report_due = 0.0
        self._failures: dict[int, BaseException] = {}
        self._dead_letters: dict[int, Any] = {}
        self._last_quiet = (-1, 0)
        self._fruitless_quiets = 0
        self._crash()
        self._active = len(self.running)

    def finish(self, port: Port, output: Any) -> None:
        """The node has returned."""
        if port.unawaited or type(output) is CoroutineType:
            self.fail(port, explain_output(self._protocol, port, output, self._links.round))
            return
        self.outputs[port.id] = output
        self.mail[port.id] = self._dead_letters
        port.deadline = port.coroutine = None
        del self.running[port.id]

    def fail(self, port: Port, error: BaseException) -> None:
        """The node has raised. The others still finish the round, so that order does not matter."""
        self._failures[port.id] = error
        self._is_plain = False

    def order_senders(self) -> None:
        """An engine that did not resume the nodes in ascending order must call this before `advance`."""
        self._links.staged.sort(key=itemgetter(0))

    def end_turn(self) -> None:
        """Log what the nodes have logged, and raise the error of the lowest one that failed."""
        self._account_for_faults()
        if self._events and (events := self._take_events()) and self._trace:
            self._trace.write_events(self._links.round, events)
        if self._failures:
            self._raise_failure()

    def advance(self) -> list[int] | None:
        """End the round, and skip the idle ones after it.

        Return the nodes that run next, in ascending order, or `None` once the run is over. Their inboxes
        are in `mail`, and the engine must put `None` in the place of each that it takes.
        """
        links = self._links
        # Nearly every round of a long run takes this way, which does as the loop below with less asking.
        if self._is_plain and (staged := links.staged) and links.round != self._max_rounds:
            links.staged = []
            links.round += 1
            self.tally.count(staged)
            if woken := self._deliver(staged):
                return woken
        self.end_turn()
        self._report_progress()
        while (next_round := self._earlier(self._next_deadline(), self._next_crash())) is not None:
            self._check_limit(next_round)
            staged, links.staged = links.staged, []
            arriving = self._saboteur.survivors(staged, links.round) if self._saboteur else staged
            if links.round == 0 and not staged:
                self.tally.phase = next(iter(self.running.values())).phase
            self._book(traffic_of(staged), staged, next_round, self._active)
            if woken := self._arrive(staged, arriving):
                return woken
        return self._end_quiet(len(self.running))

    def _book(self, traffic: Traffic, staged: list[Transmission], next_round: int, active: int) -> None:
        links = self._links
        self.tally.book(traffic, next_round - links.round)
        if self._trace and active:
            counts = {
                "messages": sum(load.messages for load in traffic.values()),
                "bits": sum(load.bits for load in traffic.values()),
                "active": active,
            }
            self._trace.write_round(links.round + 1, [self.tally.phase, *traffic], counts, staged)
        links.round = next_round

    def _arrive(self, staged: list[Transmission], arriving: list[Transmission]) -> list[int]:
        self._crash()
        self._account_for_faults()
        woken = self._deliver(arriving)
        self._active = len(woken)
        if self._meter:
            self._meter.observe(staged, woken)
        return woken

    def _deliver(self, arriving: Iterable[Transmission]) -> list[int]:
        links, mail = self._links, self.mail
        woken, links.waking = links.waking, []
        for sender, receivers, message, _, _ in arriving:
            for receiver in receivers:
                if (inbox := mail[receiver]) is None:
                    mail[receiver] = {sender: message}
                    woken.append(receiver)
                else:
                    inbox[sender] = message
        if (now := links.round) in links.alarms:
            for port in links.alarms.pop(heappop(links.alarm_rounds)):
                if port.deadline == now:
                    port.deadline = None
                    if mail[port.id] is None:
                        mail[port.id] = {}
                        woken.append(port.id)
        woken.sort()
        return woken

    def _next_crash(self) -> int | None:
        return self._saboteur.next_crash(self.running) if self._saboteur else None

    def _check_limit(self, next_round: int) -> None:
        if self._max_rounds is not None and next_round > self._max_rounds:
            problem = f"the run needs more than max_rounds={self._max_rounds}. Still running"
            remedy = "Make sure that every node returns, or raise max_rounds."
            raise RoundLimitExceeded(roll_call(self._waiters(), problem, remedy))

    def _earlier(self, deadline: int | None, crash: int | None) -> int | None:
        """A crash that is still to come does not put off quiet, where quiet is waited for."""
        if deadline is None:
            return None if self._settings.until_quiet else crash
        return deadline if crash is None else min(deadline, crash)

    def _next_deadline(self) -> int | None:
        links = self._links
        if links.staged or links.waking:
            return links.round + 1
        while links.alarm_rounds:
            earliest = links.alarm_rounds[0]
            sleepers = links.alarms[earliest]
            while sleepers:
                if sleepers[-1].deadline == earliest:
                    return earliest
                sleepers.pop()
            del links.alarms[heappop(links.alarm_rounds)]
        return None

    def _end_quiet(self, waiting: int) -> list[int] | None:
        if not waiting:
            return None
        quiet = self._links.round, waiting
        self._fruitless_quiets = self._fruitless_quiets + 1 if quiet == self._last_quiet else 1
        self._last_quiet = quiet
        if not self._settings.until_quiet or self._fruitless_quiets > _MAX_FRUITLESS_QUIETS:
            self._raise_deadlock()
        self._active = len(self.running)
        for node_id in self.running:
            self.mail[node_id] = {}
        return list(self.running)

    def _raise_deadlock(self) -> NoReturn:
        remedy = (
            "Return when wait() gives an empty inbox"
            if self._settings.until_quiet
            else "Give wait() a deadline, or pass until_quiet=True to make it return an empty inbox"
        )
        problem = f"round {self._links.round}: no message is in flight, and these wait for one"
        raise Deadlock(roll_call(self._waiters(), problem, f"{remedy}."))

    def _crash(self) -> None:
        links = self._links
        if self._saboteur and (victims := self._saboteur.crash(self.running, links.round)):
            for port in victims:
                self.mail[port.id] = self._dead_letters
                port.deadline = None
                self.crashed.append(self.running.pop(port.id))
            links.waking = [node_id for node_id in links.waking if node_id in self.running]

    def _account_for_faults(self) -> None:
        if self._saboteur:
            self._saboteur.account(self._trace, self._links.fragile)

    def _report_progress(self) -> None:
        if self._settings.progress and time.monotonic() > self._report_due:
            self._settings.progress(self.tally.progress())
            self._report_due = time.monotonic() + _SECONDS_BETWEEN_REPORTS

    def _take_events(self) -> list[dict[str, Any]]:
        return self._events.take() if self._events else []

    def _raise_failure(self) -> NoReturn:
        port = self.running[min(self._failures)]
        raise explain_error(self._protocol, port, self._failures[port.id], self._links.round)

    def _waiters(self) -> dict[str, Waiters]:
        return find_waiters(self.running.values())
