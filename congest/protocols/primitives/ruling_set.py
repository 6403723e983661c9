"""The ruling set of Goldberg, Plotkin and Shannon (Theorem 2.7, Appendix C)."""

from collections.abc import Sequence

from congest.actors import Node
from congest.protocols.maths.rounding import Unit, round_weights
from congest.protocols.primitives.weights import require_positive_integers


async def find_ruling_set(node: Node, is_candidate: bool, separation: int, id_bits: int) -> bool:
    """Return whether this node is a ruler.

    Rulers are candidates, at least `separation` (c) apart, and every candidate is within (c − 1)·λ
    of one, where λ is `id_bits`, the length of the largest ID.

    Cost: (c − 1)·λ rounds, and at most λ broadcasts per node.
    """
    return await find_ruling_sets(node, 0 if is_candidate else None, [1], separation, id_bits)


async def find_ruling_sets(
    node: Node, group: int | None, units: Sequence[Unit], separation: int, id_bits: int
) -> bool:
    """Return whether this node rules in its group, with all groups running at once.

    Group i measures distance on weights rounded up to `units[i]`. A beep is a bit mask of groups, so
    the rounds are those of a single ruling set.
    """
    node.assume_lockstep("find_ruling_sets")
    require_positive_integers(node)
    delays = [round_weights(node.neighbors, unit) for unit in units]
    candidacy = 0 if group is None else 1 << group
    node.draw("candidates", mark=bool(candidacy), messages={"beep": "groups, a bit for each"})
    for position in range(id_bits):
        yields = node.id >> position & 1
        heard = await _spread_beeps(node, 0 if yields else candidacy, delays, separation - 1)
        if yields and candidacy & heard:
            candidacy = 0
            node.draw("candidates")
    node.draw(messages=None)
    return bool(candidacy)


async def _spread_beeps(node: Node, own: int, delays: Sequence[dict[int, int]], radius: int) -> int:
    """Return the groups that beeped within `radius`. The receiver holds a beep for the link's delay."""
    now = node.round
    end = now + radius
    heard = 0
    held = {now: own}
    while True:
        if fresh := held.pop(now, 0) & ~heard:
            heard |= fresh
            if now < end:
                node.broadcast(fresh)
        if now == end:
            return heard
        inbox = await node.wait(min(held) if held else end)
        now = node.round
        for sender in inbox:
            beeps = inbox[sender] & ~heard
            while beeps:
                group = beeps.bit_length() - 1
                beeps ^= 1 << group
                due = now - 1 + delays[group].get(sender, radius + 1)
                if due <= end:
                    held[due] = held.get(due, 0) | 1 << group
