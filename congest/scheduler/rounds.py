"""The round, written once. Engines step the nodes that it wakes, and tell it how each one stopped."""

import operator
from types import CoroutineType
from typing import Any, NoReturn

from congest.actors.environment import Environment
from congest.actors.port import Port
from congest.actors.traffic import RoundReport
from congest.errors import Deadlock, RoundLimitExceeded
from congest.scheduler.accounting import Tally
from congest.scheduler.diagnostics.lockstep import LockstepCheck
from congest.scheduler.diagnostics.mistakes import explain_error, explain_output
from congest.scheduler.diagnostics.waiting import describe_waiting
from congest.scheduler.group import Group, earliest
from congest.scheduler.injection import FaultInjector
from congest.scheduler.observers import EndedRound, Observer
from congest.scheduler.options import Protocol, RunArguments

# Quiet costs no rounds, so `max_rounds` could never stop nodes that wait again each time it comes.
_MAX_FRUITLESS_QUIETS = 1000


class Rounds:
    """Decides who runs when, and when the run is over. It knows who has mail, and moves no message.

    An engine steps all of `running` once, and then those that `advance` returns, until that is `None`.
    No result depends on the order in which it steps the nodes of one round.
    """

    def __init__(
        self,
        ports: list[Port],
        environment: Environment,
        arguments: RunArguments[Any],
        group: Group,
        faults: FaultInjector | None,
    ) -> None:
        self.running = {port.id: port for port in ports}
        self.outputs: dict[int, Any] = {}
        self.is_starting = True
        """Whether this is the nodes' first turn, in which they have no inbox to `receive`."""
        self.receive = environment.links.transport.receive
        self.tally = Tally()
        self.observers: list[Observer] = []
        self._environment = environment
        self._links = environment.links
        self._failures, self._entries = environment.failures, environment.entries
        self._max_rounds = arguments.max_rounds
        self._arguments = arguments
        self._group = group
        self._faults = faults
        self._lockstep = LockstepCheck(environment, group, arguments.check_lockstep)
        self._report = RoundReport()
        self._last_quiet = (-1, 0)
        self._fruitless_quiets = 0
        self._active = 0

    def start(self) -> None:
        """Call this once the observers are there, and before the first node is."""
        for observer in self.observers:
            observer.attach(self._environment)
        if self._faults:
            self._faults.crash_due(self.running, [], self.outputs)
            self._faults.record()
        self._active = len(self.running)

    def protocol_of(self, node: int) -> Protocol[Any]:
        usual = self._arguments.protocol
        return self._faults.byzantine.get(node, usual) if self._faults else usual

    def finish(self, port: Port, output: Any) -> None:
        """The node has returned."""
        if port.is_waiting or type(output) is CoroutineType:
            self.fail(port, explain_output(self.protocol_of(port.id), port, output, self._links.clock.round))
        elif port.id not in self._failures:
            self.outputs[port.id] = output
            port.deadline = port.coroutine = None
            del self.running[port.id]
            self._links.transport.close(port.id)

    def fail(self, port: Port, error: BaseException) -> None:
        """The node has raised."""
        self._failures.setdefault(port.id, error)

    def end_turn(self) -> None:
        """The nodes have run. Tell the observers, and raise the error of the lowest node that failed."""
        for observer in self.observers:
            observer.nodes_ran(self._links.clock.round)
        if self._failures:
            self._raise_failure()

    def advance(self) -> list[int] | None:
        """End the turn and the round, and skip the idle ones after it.

        Return this process's nodes that run next, in ascending order, or `None` once the run is over.
        """
        self.is_starting = False
        if self.observers or self._failures:
            self.end_turn()
            for observer in self.observers:
                if observer.ends_run(self.running):
                    # On trio they are now cancelled, and whatever one makes of that is not its output.
                    self._failures.update(dict.fromkeys(self.running, GeneratorExit()))
                    return None
            if self._faults:
                self._faults.release()
        links, report = self._links, self._report
        now, sent, links.sent = links.clock.round, links.sent, []
        report.next_round = now + 1 if sent else links.clock.next_deadline()
        report.loads = sent
        report.has_entries = bool(self._entries)
        report = links.transport.exchange(report)
        if report.has_entries:
            self._lockstep.check(self.running)

        next_round = report.next_round
        if self._faults:
            next_round = earliest(next_round, self._faults.next_release())
            # A crash that is still to come does not put off quiet, where quiet is waited for.
            if next_round is not None or not (self._arguments.until_quiet or self._all_linger()):
                next_round = earliest(next_round, self._faults.next_crash(self.running))
        if next_round is None:
            return self._end_quiet(now)
        if self._max_rounds is not None and next_round > self._max_rounds:
            self._raise_round_limit()
        if not now and not report.loads:
            self.tally.phase = self._first_phase()
        self.tally.book(report.loads, next_round - now)

        due = links.clock.move_to(next_round)
        if self._faults:
            self._faults.crash_due(self.running, due, self.outputs)
        woken = links.transport.deliver(due)
        woken.sort()
        if self.observers:
            ended = EndedRound(now + 1, self.tally.phase, report.loads, sent, self._active, woken)
            for observer in self.observers:
                observer.round_ended(ended)
            self._active = len(woken)
        return woken

    def _first_phase(self) -> str:
        """A silent first round has no round before it, so it takes the phase of the lowest running node."""
        lowest = next(((port.id, port.phase) for port in self.running.values()), None)
        return min(filter(None, self._group.all_gather("the first phase", lowest)))[1]

    def _end_quiet(self, now: int) -> list[int] | None:
        """Nothing is in flight and nobody has a deadline. Wake those who have asked for that."""
        if not self._group.reduce("quiet", len(self.running), operator.add):
            return None
        all_linger, lingering = self._all_linger(), self._environment.lingering
        woken = [node for node in self.running if all_linger or node not in lingering]
        waiting = self._group.reduce("the waiting", len(woken), operator.add)
        self._fruitless_quiets = self._fruitless_quiets + 1 if (now, waiting) == self._last_quiet else 1
        self._last_quiet = now, waiting
        is_awaited = all_linger or self._arguments.until_quiet
        if not is_awaited or self._fruitless_quiets > _MAX_FRUITLESS_QUIETS:
            self._raise_deadlock(now, woken, is_awaited)
        self._active = len(woken)
        return self._links.transport.deliver(woken)

    def _all_linger(self) -> bool:
        own = self.running.keys() <= self._environment.lingering
        return self._group.reduce("lingering", own, operator.and_)

    def _raise_failure(self) -> NoReturn:
        node, raised = min(self._failures.items())
        port, now, protocol = self.running[node], self._links.clock.round, self.protocol_of(node)
        try:
            raise self._lockstep.explain(raised) or explain_error(protocol, port, raised, now)
        except BaseException as error:
            self._group.report_error(error, node)
            raise

    def _raise_round_limit(self) -> NoReturn:
        problem = f"the run needs more than max_rounds={self._max_rounds}. Still running"
        remedy = "Make sure that every node returns, or raise max_rounds."
        raise RoundLimitExceeded(describe_waiting(self.running.values(), self._group, problem, remedy))

    def _raise_deadlock(self, now: int, stuck: list[int], is_awaited: bool) -> NoReturn:
        problem = f"round {now}: no message is in flight, and these wait for one"
        remedy = (
            "Return when wait() gives an empty inbox."
            if is_awaited
            else "Give wait() a deadline, or pass until_quiet=True to make it return an empty inbox."
        )
        raise Deadlock(describe_waiting(map(self.running.__getitem__, stuck), self._group, problem, remedy))
