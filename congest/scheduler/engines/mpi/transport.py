"""The round core of one rank. It keeps in step with the others through one reduction and one exchange."""

import operator
import pickle
from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple, NoReturn

from congest.actors.links import Links, Port, Transmission
from congest.errors import SimulationError
from congest.scheduler.accounting import Traffic, merge_traffic, traffic_of
from congest.scheduler.diagnostics.mistakes import Waiters
from congest.scheduler.engines.mpi.communicator import Team
from congest.scheduler.rounds import Rounds
from congest.traces.values import plain


class _Outlook(NamedTuple):
    """What one rank knows at the end of a round, or all of them together."""

    deadline: int | None
    crash: int | None
    running: int
    active: int
    traffic: Traffic
    lowest: tuple[int, str] | None
    """In round 0, the lowest running node and its phase."""

    def merge(self, other: "_Outlook") -> "_Outlook":
        return _Outlook(
            _least(self.deadline, other.deadline),
            _least(self.crash, other.crash),
            self.running + other.running,
            self.active + other.active,
            merge_traffic(self.traffic, other.traffic),
            _least(self.lowest, other.lowest),
        )


def _least(a: Any, b: Any) -> Any:
    return b if a is None else a if b is None else min(a, b)


class RankRounds(Rounds):
    """`homes` has the rank of each node elsewhere that one of `ports` can send to."""

    def __init__(
        self, team: Team, homes: Mapping[int, int], links: Links, ports: dict[int, Port], *rest: Any
    ) -> None:
        super().__init__(links, ports, *rest)
        self._team = team
        self._homes = homes
        for node_id in homes:
            self.mail[node_id] = self._dead_letters
        self._border = {
            port.id: self._by_rank(port.audience)
            for port in ports.values()
            if any(map(homes.__contains__, port.audience))
        }

    def advance(self) -> list[int] | None:
        """As for one process, but the nodes that run next may all be on other ranks."""
        links, saboteur = self._links, self._saboteur
        self.end_turn()
        self._report_progress()
        staged, links.staged = links.staged, []
        arriving = saboteur.survivors(staged, links.round) if saboteur else staged
        outlook, imported = self._exchange(staged, arriving)
        if (next_round := self._earlier(outlook.deadline, outlook.crash)) is None:
            return self._end_quiet(outlook.running)
        self._check_limit(next_round)
        if outlook.lowest and not outlook.traffic:
            self.tally.phase = outlook.lowest[1]
        self._book(outlook.traffic, self._for_the_log(staged), next_round, outlook.active)
        if imported:
            arriving = sorted([*arriving, *imported], key=itemgetter(0))
        return self._arrive(staged, arriving)

    def _exchange(
        self, staged: list[Transmission], arriving: list[Transmission]
    ) -> tuple[_Outlook, list[Transmission]]:
        links, border = self._links, self._border
        lowest = next(iter(self.running.values()), None) if links.round == 0 else None
        own = _Outlook(
            links.round + 1 if staged else self._next_deadline(),
            self._next_crash(),
            len(self.running),
            self._active,
            traffic_of(staged),
            (lowest.id, lowest.phase) if lowest else None,
        )
        parcels = defaultdict[int, list[Transmission]](list)
        for sender, receivers, message, _, _ in [each for each in arriving if each[0] in border]:
            for rank, theirs in border[sender] if type(receivers) is tuple else self._by_rank(receivers):
                parcels[rank].append((sender, theirs, message, 0, ""))
        try:
            outlook, received = self._team.talk("a round", own, _Outlook.merge, parcels)
        except (pickle.PicklingError, AttributeError, TypeError):
            messages = [(each[0], each[2]) for parcel in parcels.values() for each in parcel]
            refuse_unpicklable(f"round {links.round}: a message", messages)
            raise
        return outlook, [each for parcel in received for each in parcel]

    def _by_rank(self, receivers: Sequence[int]) -> list[tuple[int, list[int]]]:
        groups = defaultdict[int, list[int]](list)
        for receiver in receivers:
            if receiver in self._homes:
                groups[self._homes[receiver]].append(receiver)
        return list(groups.items())

    def _for_the_log(self, staged: list[Transmission]) -> list[Transmission]:
        if self._events is None:  # A log of rounds needs only the totals.
            return []
        shown = plain if self._settings.trace_level == "messages" else lambda _: None
        own = [(sender, to, shown(message), bits, phase) for sender, to, message, bits, phase in staged]
        return sorted(self._collect("the log's messages", own), key=itemgetter(0))

    def _take_events(self) -> list[dict[str, Any]]:
        return self._collect("the log's events", super()._take_events())

    def _collect(self, topic: str, items: list[Any]) -> list[Any]:
        """Return all ranks' items on rank 0."""
        _, received = self._team.talk(topic, 0, operator.add, {0: items} if items else None)
        return [item for parcel in received for item in parcel]

    def _account_for_faults(self) -> None:
        if saboteur := self._saboteur:
            (strikes, fragile), _ = self._team.talk(
                "faults",
                (saboteur.unlogged, self._links.fragile),
                lambda a, b: (a[0] + b[0], a[1] or b[1]),
            )
            saboteur.unlogged = sorted(
                strikes, key=lambda each: (each.fault == "crash", each.round, each.node)
            )
            saboteur.account(self._trace, fragile)

    def _raise_failure(self) -> NoReturn:
        try:
            super()._raise_failure()
        except BaseException as error:
            self._team.give_up(error, min(self._failures))
            raise

    def _waiters(self) -> dict[str, Waiters]:
        everyone: dict[str, Waiters] = {}
        for theirs in self._team.share("a roll call", super()._waiters()):
            for line, waiters in theirs.items():
                everyone[line] = everyone[line] + waiters if line in everyone else waiters
        return everyone


def refuse_unpicklable(what: str, by_node: list[tuple[int, Any]]) -> None:
    for node_id, value in by_node:
        try:
            pickle.dumps(value)
        except Exception as error:
            raise SimulationError(
                f"{what} of node {node_id} cannot go to another rank: {error}. On the mpi engine messages "
                "and outputs must pickle, so define their classes at the top level of a module."
            ) from None
