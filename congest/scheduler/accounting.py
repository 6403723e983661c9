"""Count rounds, messages and bits by phase."""

from collections import defaultdict
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import attrs

from congest.actors.links import Transmission
from congest.scheduler.results import Cost, Phase, Progress


class Load(NamedTuple):
    """What was sent in one phase in one round."""

    lowest_sender: int
    messages: int
    bits: int
    largest: int

    def merge(self, other: "Load") -> "Load":
        return Load(
            min(self.lowest_sender, other.lowest_sender),
            self.messages + other.messages,
            self.bits + other.bits,
            max(self.largest, other.largest),
        )


Traffic = dict[str, Load]
"""A round's loads by phase, in the order of their lowest senders."""


def traffic_of(staged: list[Transmission]) -> Traffic:
    traffic: Traffic = {}
    for phase, stretch in groupby(staged, itemgetter(4)):
        lowest = messages = bits = largest = 0
        for sender, receivers, _, size, _ in stretch:
            if not messages:
                lowest = sender
            count = len(receivers)
            messages += count
            bits += count * size
            if size > largest:
                largest = size
        load = Load(lowest, messages, bits, largest)
        traffic[phase] = traffic[phase].merge(load) if phase in traffic else load
    return traffic


def merge_traffic(a: Traffic, b: Traffic) -> Traffic:
    both = a | {phase: load.merge(a[phase]) if phase in a else load for phase, load in b.items()}
    return dict(sorted(both.items(), key=lambda item: item[1].lowest_sender))


@attrs.define(on_setattr=attrs.setters.NO_OP)
class _Account:
    rounds: int = 0
    messages: int = 0
    bits: int = 0


class Tally:
    def __init__(self) -> None:
        self.phase = ""
        self._accounts: defaultdict[str, _Account] = defaultdict(_Account)
        self._max_message_bits = 0

    def book(self, traffic: Traffic, rounds: int) -> None:
        """Book some rounds, of which the first carries `traffic`."""
        self.phase = next(iter(traffic), self.phase)
        self._accounts[self.phase].rounds += rounds
        for phase, load in traffic.items():
            account = self._accounts[phase]
            account.messages += load.messages
            account.bits += load.bits
            self._max_message_bits = max(self._max_message_bits, load.largest)

    def count(self, staged: list[Transmission]) -> None:
        """As `book(traffic_of(staged), 1)`, but several times as fast for a round with few senders."""
        self.phase = phase = staged[0][4]
        account = self._accounts[phase]
        account.rounds += 1
        for _, receivers, _, bits, sent_in in staged:
            if sent_in is not phase:
                phase, account = sent_in, self._accounts[sent_in]
            messages = len(receivers)
            account.messages += messages
            account.bits += messages * bits
            if bits > self._max_message_bits:
                self._max_message_bits = bits

    def cost(self, bandwidth: float) -> Cost:
        phases = tuple(Phase(name, *attrs.astuple(account)) for name, account in self._accounts.items())
        return Cost(
            rounds=sum(phase.rounds for phase in phases),
            messages=sum(phase.messages for phase in phases),
            bits=sum(phase.bits for phase in phases),
            bandwidth=bandwidth,
            max_message_bits=self._max_message_bits,
            phases=phases,
        )

    def progress(self) -> Progress:
        accounts = self._accounts.values()
        return Progress(sum(a.rounds for a in accounts), self.phase, sum(a.messages for a in accounts))
