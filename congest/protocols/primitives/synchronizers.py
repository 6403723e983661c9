"""Running a synchronous protocol over delays and loss (Awerbuch, Journal of the ACM, 1985)."""

import contextlib
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any, Generic, TypeVar

import attrs

from congest.actors import Node, VirtualNode
from congest.errors import InputError, ProtocolError
from congest.protocols.primitives.composition import require_functions
from congest.protocols.primitives.pulses import Alpha, Beta, Guest
from congest.protocols.primitives.reliable import ReliableLinks

Output = TypeVar("Output")

SYNCHRONIZERS: dict[str, type[Alpha] | type[Beta]] = {"alpha": Alpha, "beta": Beta}
PATIENCE = 3


def synchronized(
    protocol: Callable[[Node], Awaitable[Output]], method: str = "alpha", *, patience: int = PATIENCE
) -> Callable[[Node], Coroutine[Any, Any, Output]]:
    """Return a protocol that gives the outputs of `protocol`'s faultless run, over links that delay and lose.

    Model: any. Links keep their order, and deliver a message if it is sent often enough; any other fault
    ends the run. A node uses its own rounds only to time resends, the first after `patience` of them.
    `protocol` sees the full bandwidth, and a clock that counts pulses from 0. No node can know that its last
    acknowledgement arrived, so each stays to answer until the network is quiet, and all return then.

    Cost, for T rounds and M messages on m links, if nothing fails and messages have room for a header:
    "alpha" takes at most 3T + D + 2 rounds and 4mT messages, as every link carries every pulse.
    "beta" builds a tree, of height H. Each round in which the protocol does anything then takes at most
    2H + 4 rounds and 4n messages, beside 2M in all. In the broadcast model each of those is a broadcast.
    """
    require_functions([protocol])
    if method not in list(SYNCHRONIZERS):
        raise InputError(f"the synchronizer must be {' or '.join(map(repr, SYNCHRONIZERS))}, not {method!r}")
    if type(patience) is not int or patience < 2:
        raise InputError(f"patience must be at least the 2 rounds that an answer takes, not {patience!r}")
    return Synchronized(protocol, method, patience)


@attrs.frozen
class Synchronized(Generic[Output]):
    """A class and not a closure, so that errors, sweeps and `check` can name the protocol inside."""

    protocol: Callable[[Node], Awaitable[Output]]
    method: str
    patience: int

    @property
    def __wrapped__(self) -> Callable[[Node], Awaitable[Output]]:
        return self.protocol

    def settings_as_code(self) -> str:
        return repr(self.method) + f", patience={self.patience}" * (self.patience != PATIENCE)

    async def __call__(self, node: Node) -> Output:
        if isinstance(node, VirtualNode):
            raise ProtocolError("synchronized cannot run inside another protocol: put it around the whole")
        node.assume_no_faults("the synchronizer", unless_transient=True)
        with contextlib.closing(Guest(node, self.protocol)) as guest:
            await guest.step(0, {})
            await (self._keep_pace(node, guest) if node.peers else _alone(node, guest))
        return guest.output  # type: ignore[return-value]

    async def _keep_pace(self, node: Node, guest: Guest[Output]) -> None:
        method = SYNCHRONIZERS[self.method]
        links = ReliableLinks(node, method.Kind, self.patience)
        pulses = method(node, guest, links)
        while True:
            await pulses.advance()
            with guest.own_phase() if pulses.has_begun and not guest.is_done else node.phase("synchronizer"):
                wake = links.flush()
            inbox = await (node.linger() if wake is None and guest.is_done else node.wait(wake))
            for item in links.receive(inbox):
                await pulses.hear(*item)
            if not inbox and wake is None:
                # Pulses come only on demand. So the network is quiet just when the protocol's own would be.
                if guest.is_done:
                    return
                await guest.step(guest.pulse, {})
                await pulses.resume()


async def _alone(node: Node, guest: Guest[Any]) -> None:
    """Each step still takes a round, so that `max_rounds` can stop a protocol that never returns."""
    while not guest.is_done:
        await (node.wait() if guest.deadline is None else node.next_round())
        await guest.step(guest.round if guest.deadline is None else guest.deadline, {})
    await node.linger()
