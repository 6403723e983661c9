"""The one table of shortest paths algorithms. What it does not list cannot be run."""

import functools
from collections.abc import Awaitable, Callable, Coroutine, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import attrs

from congest import protocols
from congest.actors import Node
from congest.protocols import Estimate, Tree
from congest.protocols.maths.profiles import Profile
from congest.protocols.maths.proximity import ProximityList
from congest.protocols.shortest_paths.bellman_ford import concurrent_bellman_ford
from congest.protocols.shortest_paths.solvers import Solver
from congest.solve.streaming.shortest_paths import StreamAlgorithm, approximate_paths, exact_paths


class Role(NamedTuple):
    """The input of a source. Other nodes have none."""

    turn: int
    """Its place in the list of sources."""
    is_root: bool
    """The first source of each component is the root of its tree."""


@attrs.frozen
class Knowledge:
    """What every node is told before the run."""

    epsilon: Fraction
    profile: Profile
    solver: str | Solver | None
    sources: int


@attrs.frozen(kw_only=True)
class Algorithm:
    on_network: Mapping[str, Callable[[Knowledge, Node], Coroutine[Any, Any, Any]]]
    """By model, its protocol. That returns an `Estimate` if it has a profile, and else the routes by turn."""
    on_stream: StreamAlgorithm | None = None
    has_profile: bool = False
    is_exact: bool = False
    """It then takes no ε, and ends when the network is quiet."""
    may_take_hours: bool = False
    """Whether to estimate the effort first."""

    @property
    def models(self) -> list[str]:
        return [*self.on_network, *(["streaming"] if self.on_stream else [])]


# Plain functions where they can be, since each coroutine around a protocol adds to every wake-up.
def _on_overlay(
    protocol: Callable[..., Coroutine[Any, Any, Estimate]], known: Knowledge, node: Node
) -> Coroutine[Any, Any, Estimate]:
    node.assume_no_faults("the paper's algorithm")
    is_source = node.input is not None
    on_tree = functools.partial(protocol, node, is_source, known.epsilon, known.profile, solver=known.solver)
    return on_tree() if known.sources == 1 else _after_tree(node, on_tree, is_source and node.input.is_root)


async def _after_tree(node: Node, protocol: Callable[[Tree], Awaitable[Estimate]], is_root: bool) -> Estimate:
    with node.phase("tree"):
        tree = await protocols.build_bfs_tree(node, is_root)
    return await protocol(tree)


def _in_clique(known: Knowledge, node: Node) -> Coroutine[Any, Any, Estimate]:
    node.assume_no_faults("the paper's algorithm")
    return protocols.hkn_clique(node, node.input is not None, known.epsilon, known.profile)


async def _bellman_ford(known: Knowledge, node: Node) -> ProximityList:
    with node.phase("bellman-ford"):
        if known.sources > 1:
            return await concurrent_bellman_ford(node, node.input and node.input.turn)
        route = await protocols.bellman_ford(node, node.input is not None)  # Its messages name no source.
        return {0: route} if route else {}


async def _adaptive(known: Knowledge, node: Node) -> ProximityList:
    """It serves one source, so several take turns. Each component learns over a tree which are its own."""
    own, turns = node.input and node.input.turn, [0]
    if known.sources > 1:
        with node.phase("tree"):
            tree = await protocols.build_bfs_tree(node, node.input is not None and node.input.is_root)
            turns = sorted(await protocols.share(node, tree, [] if own is None else [own]))
    routes = {}
    for turn in turns:
        if known.sources > 1:
            node.log.info("turn begun", turn=turn)
        routes[turn] = await protocols.adaptive(node, own == turn, known.epsilon)
    return routes


ALGORITHMS = {
    "hkn": Algorithm(
        on_network={"broadcast": functools.partial(_on_overlay, protocols.hkn), "clique": _in_clique},
        on_stream=approximate_paths,
        has_profile=True,
        may_take_hours=True,
    ),
    "bellman-ford": Algorithm(
        on_network={"broadcast": _bellman_ford, "clique": _bellman_ford}, on_stream=exact_paths, is_exact=True
    ),
    "nanongkai": Algorithm(
        on_network={"broadcast": functools.partial(_on_overlay, protocols.nanongkai)}, has_profile=True
    ),
    "adaptive": Algorithm(on_network={"broadcast": _adaptive}),
}
