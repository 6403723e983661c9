"""Weighted source detection, after Lenzen and Peleg (Theorem 2.5)."""

from heapq import heappop, heappush

from congest.actors import Node
from congest.protocols.maths.proximity import ProximityList, new_route
from congest.protocols.maths.rounding import Unit, round_weights
from congest.protocols.primitives.packing import items_per_message, room_after
from congest.protocols.primitives.weights import require_positive_integers


async def detect_sources(
    node: Node, is_source: bool, max_distance: int, list_size: int, unit: Unit = 1
) -> ProximityList:
    """Return the `list_size` (σ) nearest sources within `max_distance` (γ), ties broken by ID.

    Distances are on the weights rounded up to multiples of `unit`, and in that unit. A route goes
    via the lowest neighbor on a shortest path.

    Cost: γ + σ rounds, and at most σ broadcasts per node. The lists are final, and the links silent,
    after min(γ, WD) + min(σ, |S|) rounds.

    Lenzen and Peleg prove that an entry of distance d, with k entries before it, is final by round
    d + k. Here the receiver holds it until just that round. That covers the delay of a weighted
    link, and no entry is sent only to be replaced. Where P sources fit in a message, k counts as ⌊k/P⌋.
    """
    node.assume_lockstep("detect_sources")
    require_positive_integers(node)
    start = now = node.round
    end = start + max_distance + list_size
    links = round_weights(node.neighbors, unit)
    # An entry is sent only if it is within range of a neighbor other than the one that it came from.
    nearest = min(links, key=links.__getitem__, default=None)
    usual_limit, limit_from_nearest, *_ = [max_distance - w for w in sorted(links.values())[:2]] + [-1, -1]
    per_message = items_per_message(node, room_after(node, (max_distance,)), 2**node.id_bits - 1, list_size)
    found: ProximityList = {}
    held: list[tuple[int, int, int | None]] = [(0, node.id, None)] if is_source else []
    due = start if held else end
    while list_size:
        if now == due:
            if now == end:
                return found
            distance = held[0][0]
            message = [distance]
            while due == now:
                _, source, via = heappop(held)
                found[source] = new_route((distance, via))
                if distance <= (limit_from_nearest if via == nearest else usual_limit):
                    message.append(source)
                while held and held[0][1] in found:
                    heappop(held)
                size = len(found)
                due = start + held[0][0] + size // per_message if held and size < list_size else end
            if len(message) > 1:
                node.broadcast(tuple(message))
            if size == list_size:
                break
        inbox = await node.wait(due)
        now = node.round
        for sender in inbox:
            entries = inbox[sender]
            if len(entries) == 2 and entries[1] in found:  # Most of all messages, so it pays to ask first.
                continue
            for source in entries[1:]:
                if source not in found and (total := entries[0] + links.get(sender, end)) <= max_distance:
                    if not held or total < held[0][0]:
                        due = start + total + len(found) // per_message
                    heappush(held, (total, source, sender))
    while node.round < end:
        await node.wait(end)
    return found
