"""The links of the mpi engine: slots within a rank, and a buffer for each other rank."""

import functools
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from congest.actors.slots import Slots
from congest.actors.traffic import Load, RoundReport, Transmission, by_sender
from congest.scheduler.diagnostics.pickling import explaining_pickles
from congest.scheduler.engines.mpi.communicator import Communicator
from congest.scheduler.group import earliest


class Buffers:
    """A `Transport` for one rank. A broadcast crosses to another rank once, however many hear it there.

    Of its `own` nodes, those on the `border` have links to nodes elsewhere, whose ranks are in `homes`.
    """

    def __init__(
        self,
        communicator: Communicator,
        own: Collection[int],
        border: Collection[int],
        homes: Mapping[int, int],
    ) -> None:
        self._communicator = communicator
        self._border = border
        self._slots = slots = Slots([*own, *homes])
        for node in homes:
            slots.close(node)
        self.put, self.put_late, self.receive = slots.put, slots.put_late, slots.receive
        self.deliver, self.close = slots.deliver, slots.close
        # Broadcasts have the same receivers round after round.
        self._by_rank = functools.lru_cache(2 * len(border))(functools.partial(_by_rank, homes))

    def exchange(self, report: RoundReport) -> RoundReport:
        in_flight, border = self._slots.in_flight, self._border
        leaving = [sent for sent in in_flight if sent.sender in border]
        buffers: defaultdict[int, list[Any]] = defaultdict(list)
        for sent in leaving:
            for rank, theirs in self._by_rank(sent.receivers):
                buffers[rank].append((sent.sender, theirs, sent.message))  # A class is slow to pickle.
        own = RoundReport(report.next_round, _condensed(report.loads), report.has_entries)
        with explaining_pickles("a message", ((sent.sender, sent.message) for sent in leaving)):
            report, incoming = self._communicator.exchange("a round", own, _merge, buffers)
        if incoming:
            # They are counted already, by the ranks that sent them.
            self.put_late([Transmission(u, 0, 0, "", to, False, message) for u, to, message in incoming])
        return report


def _by_rank(homes: Mapping[int, int], receivers: tuple[int, ...]) -> list[tuple[int, tuple[int, ...]]]:
    groups: defaultdict[int, list[int]] = defaultdict(list)
    for receiver in filter(homes.__contains__, receivers):
        groups[homes[receiver]].append(receiver)
    return [(rank, tuple(theirs)) for rank, theirs in groups.items()]


def _condensed(loads: Iterable[Load]) -> list[Load]:
    """Return one load for each phase and size, still in order of sender."""
    sums: dict[tuple[str, int], Load] = {}
    for load in loads:
        if (total := sums.get(kind := (load.phase, load.bits))) is None:
            sums[kind] = Load(load.sender, load.count, load.bits, load.phase)
        else:
            total.count += load.count
    return list(sums.values())


def _merge(a: RoundReport, b: RoundReport) -> RoundReport:
    loads = _condensed(sorted([*a.loads, *b.loads], key=by_sender))
    return RoundReport(earliest(a.next_round, b.next_round), loads, a.has_entries or b.has_entries)
