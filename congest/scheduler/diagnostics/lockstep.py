"""The check behind `node.assume_lockstep`: partners enter a protocol in the same round."""

import traceback
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import chain
from typing import NamedTuple

from congest.actors.environment import Entries, Environment
from congest.actors.port import Port
from congest.errors import SimulationError
from congest.scheduler.diagnostics.source_lines import at, innermost_line, is_user_code, waiting_line
from congest.scheduler.group import Group

_REMEDY = (
    "All must enter it in the same round: wait for one with protocols.sleep_until, or let "
    "protocols.align find one."
)


class _Early(NamedTuple):
    """A node's last entry into a protocol, which some of its partners did not make."""

    round: int
    absent: frozenset[int]


class LockstepCheck:
    """An absent partner is no error until it enters, since it may be no part of the protocol at all."""

    def __init__(self, environment: Environment, group: Group) -> None:
        self._environment = environment
        self._group = group
        # Both by protocol, and the same in every process.
        self._early: defaultdict[str, dict[int, _Early]] = defaultdict(dict)
        self._waiting: defaultdict[str, set[tuple[int, int]]] = defaultdict(set)
        """Pairs of a node that has entered and a partner that may be later, and has not come yet."""

    def check(self, running: Mapping[int, Port]) -> None:
        """Take this round's entries, and raise if one of them is late."""
        own = self._environment.entries
        counts = Counter({kind: len(entries) for kind, entries in own.items()})
        counts = self._group.reduce("lockstep", counts, Counter.__add__)
        for what in sorted({what for what, _ in counts}):
            if counts[what, False] == self._environment.n:
                self._early.pop(what, None)
            else:
                self._match(what, self._gather(own[what, False]), self._gather(own[what, True]), running)
        own.clear()

    def explain(self, port: Port, error: BaseException) -> SimulationError | None:
        """Return the error to raise for one inside a bundled protocol that has missed a partner."""
        frames = list(traceback.walk_tb(error.__traceback__))
        if not isinstance(error, LookupError) or is_user_code(frames[-1][0]):
            return None
        for what, early in self._early.items():
            if port.id in early:
                round, absent = early[port.id]
                problem = f"{port} entered {what} in round {round}, and node {min(absent)} did not."
                explained = SimulationError(at(innermost_line(frames), f"{problem} {_REMEDY}"))
                explained.__cause__ = error
                return explained
        return None

    def _gather(self, own: Entries) -> Entries:
        parts = self._group.all_gather("the entries", {node: tuple(its) for node, its in own.items()})
        return {node: partners for part in parts for node, partners in part.items()}

    def _match(self, what: str, starting: Entries, patient: Entries, running: Mapping[int, Port]) -> None:
        early, waiting = self._early[what], self._waiting[what]
        for node in chain(starting, patient):
            early.pop(node, None)
        for node, partners in sorted(chain(starting.items(), patient.items())):
            for partner in partners:
                if partner in early and node in early[partner].absent:
                    self._raise(what, node, partner, running)
        waiting.update((node, partner) for node, partners in patient.items() for partner in partners)
        for node, partners in starting.items():
            if absent := frozenset(v for v in partners if v not in starting and (v, node) not in waiting):
                early[node] = _Early(self._environment.links.clock.round, absent)
            waiting.difference_update((v, node) for v in partners)

    def _raise(self, what: str, late: int, partner: int, running: Mapping[int, Port]) -> None:
        own = {
            v: (str(running[v]), waiting_line(running[v].coroutine)) for v in (late, partner) if v in running
        }
        known = {v: about for part in self._group.all_gather("a late node", own) for v, about in part.items()}
        (name, line), (other, _) = (known.get(v, (f"node {v}", "")) for v in (late, partner))
        now, then = self._environment.links.clock.round, self._early[what][partner].round
        problem = f"{name} entered {what} in round {now}, and {other} started in round {then}."
        raise SimulationError(at(line, f"{problem} {_REMEDY}"))
