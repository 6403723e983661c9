"""What the shortest paths protocols tell a replay, and what they log so that an estimate can be explained.

Nothing here changes what a node does, and without a log each function returns at once.
"""

import zlib
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from congest.actors import Inbox, Node
from congest.protocols.maths.numbers import OverlayNumbers
from congest.protocols.maths.proximity import ProximityList, Route
from congest.protocols.maths.shortcuts import PathTree, Shortcuts
from congest.protocols.primitives.tree import Tree

_BALLS_SHOWN = 8


def source(node: Node, is_source: bool) -> None:
    if is_source:
        node.draw("source", mark=True)


def estimate(node: Node, routes: Iterable[Route], fraction_bits: int = 0) -> None:
    """Draw the best of the routes: its length, and the link to its parent."""
    if node.draw() and (best := min(routes, key=lambda route: route.distance, default=None)):
        node.draw("estimates", value=best.distance >> fraction_bits, unit="weight", link=best.via)


def election(node: Node, is_center: bool) -> None:
    node.log.info("center elected" if is_center else "not a center", center=is_center)
    if is_center:
        node.draw("centers", mark=True)


def ball(node: Node, tree: Tree, members: Iterable[int]) -> None:
    """All balls at once would hide each other, so only the root and a few others draw theirs."""
    if node.draw() and (tree.is_root or zlib.crc32(f"{node.id:x}".encode()) % tree.size < _BALLS_SHOWN):
        node.draw("some balls", area=members)


class Hearing:
    """Listens to a search for the centers: when each best offer came, and which center is the nearest."""

    def __init__(self, node: Node, is_center: bool) -> None:
        self._node = node
        self._is_center = is_center
        self._passed_on = {node.id}
        self.rounds: dict[tuple[int, int], int] = {}
        """By center and neighbor, the last round in which that neighbor improved the route."""

    def __call__(self, hear: Callable[[Inbox], Any], lengths: Mapping[int, int]) -> Callable[[Inbox], Any]:
        """Wrap a flood whose messages are centers and distances in turn."""
        node, best, rounds = self._node, dict[int, int](), self.rounds
        nearest: tuple[int, int] | None = (0, node.id) if self._is_center else None
        if nearest:
            node.draw("nearest center", colour=node.id, unit="node")

        def listen(heard: Inbox) -> Any:
            nonlocal nearest
            for sender, entries in heard.items():
                for center, distance in zip(entries[::2], entries[1::2], strict=True):
                    if center not in best or distance + lengths[sender] < best[center]:
                        best[center], rounds[center, sender] = distance + lengths[sender], node.round
            if said := hear(heard):
                if nearest is None or (said[1], said[0]) < nearest:
                    if nearest is None or said[0] != nearest[1]:
                        node.draw("nearest center", colour=said[0], unit="node")
                    nearest = said[1], said[0]
                if self._is_center and not self._passed_on.issuperset(said[::2]):
                    self._passed_on.update(said[::2])
                    node.draw("overlay", link=sorted(self._passed_on - {node.id}))
            return said

        return listen


def measured(node: Node, routes: ProximityList, hearing: Hearing | None = None) -> ProximityList:
    """Log the routes to the centers, each with the round in which it was found, and return them."""
    if node.draw():
        rounds: Mapping[Any, int] = hearing.rounds if hearing else {}
        table = [
            (center, *route, rounds.get((center, route.via), node.round)) for center, route in routes.items()
        ]
        node.log.debug("routes measured", routes=table, clock=node.round)
        if routes:
            nearest = min(routes, key=lambda center: (routes[center].distance, center))
            node.draw("nearest center", colour=nearest, unit="node")
    return routes


def searched(node: Node, trees: Iterable[PathTree], *, is_root: bool) -> None:
    """Draw a center's place in the search from the sources. The root logs the shortcuts that it took."""
    if not node.draw():
        return
    trees = list(trees)
    own = [(route.distance * tree.unit, route.via) for tree in trees if (route := tree.routes.get(node.id))]
    if own:
        node.draw("tree of centers", link=min(own, key=lambda route: route[0])[1])
    if is_root:
        walks = [(tree.root, center, tree.step(center)) for tree in trees for center in tree.routes]
        taken = [
            (root, [center, *(b for _, b, _ in walk)], sum(bound for *_, bound in walk))
            for root, center, walk in walks
            if len(walk) > 1
        ]
        node.log.debug("shortcuts taken", shortcuts=taken)


def tree_caption(node: Node, tree: Tree) -> None:
    _caption(
        node,
        tree.is_root,
        f"A breadth-first search tree grows from the source, and reaches all {_count(tree.size, 'node')} "
        f"within {_count(tree.height, 'hop')}. It ignores the weights: it only carries what everybody has to "
        "know.",
    )


def types_caption(node: Node, tree: Tree, numbers: OverlayNumbers) -> None:
    _caption(
        node,
        tree.is_root,
        f"Each node grows a ball, in ever coarser units, until it holds {_count(numbers.ball_size, 'node')}. "
        "The doublings that this takes are its type, which is low where links are light; this run has "
        "{colours:type:type}.",
    )


def centers_caption(node: Node, tree: Tree) -> None:
    _caption(
        node,
        tree.is_root,
        f"Candidates of one type thin each other out, with one turn for each of the {tree.id_bits} bits of "
        "their IDs, until they are far apart. With the source, that leaves {count:centers:center}, and every "
        "long path passes near one again and again.",
        "type",
    )


def sample_caption(node: Node, tree: Tree, rate: Fraction) -> None:
    _caption(
        node,
        tree.is_root,
        f"Each node becomes a center by the toss of a coin, with a chance of {min(float(rate), 1):.1%}. With "
        "the source, that makes {count:centers:center}, and a long path very likely passes one again and "
        "again.",
    )


def distances_caption(node: Node, tree: Tree) -> None:
    _caption(
        node,
        tree.is_root,
        "All centers search at once, and each node learns its way to those within reach. The ways between "
        "centers form the overlay, a small stand-in for the network: {count:centers:center} and "
        "{count:overlay:edge}.",
        "centers",
    )


def hop_set_caption(node: Node, tree: Tree, epsilon: Fraction, shortcuts: Shortcuts) -> None:
    if not (tree.is_root and node.draw()):
        return
    slack = epsilon / 3
    without, with_them = f"{{hops:overlay:{slack}}}", f"{{hops:overlay+hop set:{slack}}}"
    text = (
        f"the centers add {_count(len(shortcuts), 'shortcut')}. To come within {100 * float(slack):.2g}% of "
        f"every center's distance, the source needs {without} without them and {with_them} with them."
        if shortcuts
        else f"the centers look for shortcuts. They add none: the source needs only {without} as it is."
    )
    _caption(
        node, True, f"Each hop on the overlay costs a trip through the tree, so {text}", "centers", "overlay"
    )


def solver_caption(node: Node, tree: Tree, how: str) -> None:
    _caption(node, tree.is_root, how, "centers", "overlay")


def final_caption(node: Node, tree: Tree) -> None:
    _caption(
        node,
        tree.is_root,
        "A search on the overlay gives the distances of the {count:centers:center}, and the tree tells them "
        "to everyone. Each node adds its own way to a center, and keeps the best sum as its estimate.",
        "centers",
    )


def certify_caption(node: Node, tree: Tree, epsilon: Fraction) -> None:
    _caption(
        node,
        tree.is_root,
        f"Neighbors compare estimates, and lower any that exceeds the other's by more than "
        f"{float(1 + epsilon):.4g} times their link, which here corrects {{count:corrected:node}}. Now every "
        "estimate is sure to be as accurate as promised.",
        "estimates",
    )


def _caption(node: Node, is_speaker: bool, text: str, *show: str) -> None:
    if is_speaker:
        node.draw(caption=text, show=show)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
