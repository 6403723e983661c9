"""Count rounds, messages and bits by phase."""

from collections import defaultdict

import attrs

from congest.actors.links import Transmission
from congest.scheduler.results import Cost, Phase, Progress


@attrs.define(on_setattr=attrs.setters.NO_OP)
class _Account:
    rounds: int = 0
    messages: int = 0
    bits: int = 0


class Tally:
    def __init__(self) -> None:
        self.phase = ""
        self._accounts: defaultdict[str, _Account] = defaultdict(_Account)

    def count(self, staged: list[Transmission], rounds: int) -> None:
        """Book some rounds, of which the first carries `staged`."""
        if staged:
            self.phase = staged[0][4]
        phase = self.phase
        account = self._accounts[phase]
        account.rounds += rounds
        for _, receivers, _, bits, sent_in in staged:
            if sent_in != phase:
                phase, account = sent_in, self._accounts[sent_in]
            messages = len(receivers)
            account.messages += messages
            account.bits += messages * bits

    def cost(self, bandwidth: float, max_message_bits: int) -> Cost:
        phases = tuple(Phase(name, *attrs.astuple(account)) for name, account in self._accounts.items())
        return Cost(
            rounds=sum(phase.rounds for phase in phases),
            messages=sum(phase.messages for phase in phases),
            bits=sum(phase.bits for phase in phases),
            bandwidth=bandwidth,
            max_message_bits=max_message_bits,
            phases=phases,
        )

    def progress(self) -> Progress:
        accounts = self._accounts.values()
        return Progress(sum(a.rounds for a in accounts), self.phase, sum(a.messages for a in accounts))
