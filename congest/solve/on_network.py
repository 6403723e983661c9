"""Shortest paths by simulating a protocol."""

import functools
import warnings
from collections.abc import Awaitable, Callable, Coroutine, Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from congest import protocols
from congest.actors import Node
from congest.graphs.distances import exact_distances, hops_needed
from congest.graphs.names import require_node
from congest.graphs.scaling import encode, exact_adjacency
from congest.graphs.simple import Graph
from congest.protocols import Estimate, Tree
from congest.protocols.maths.proximity import ProximityList
from congest.scheduler.results import Cost
from congest.scheduler.simulation import Protocol
from congest.solve.effort import check_effort
from congest.solve.findings import Findings
from congest.solve.request import Request
from congest.solve.results import OverlaySummary, Run, ShortestPaths, run_fields


def solve_on_network(
    graph: Graph, sources: Sequence[Hashable] | None, request: Request
) -> list[ShortestPaths]:
    adjacency = exact_adjacency(graph, request.weight)
    truths = {}
    roles = {}
    reached: set[Hashable] = set()
    for turn, source in enumerate(sources or [next(iter(graph))]):
        require_node(graph, source)
        truths[source] = exact_distances(adjacency, source)
        # The first source of each component is the root of its tree.
        roles[source] = turn, source not in reached
        reached.update(truths[source])
    if len(reached) < len(graph):
        whose = "source's component is" if len(truths) == 1 else "sources' components are"
        warnings.warn(f"only the {whose} simulated: {len(reached):,} of {len(graph):,} nodes", stacklevel=4)

    scaled = encode({v: links for v, links in adjacency.items() if v in reached}, request.allowed_error)
    facts = {"nodes": len(graph), "edges": sum(map(len, adjacency.values())) // 2, **request.describe()}
    protocol: Protocol[Any] = functools.partial(
        _approximate, request=request, epsilon=scaled.epsilon, sources=len(roles)
    )
    if request.is_exact:
        protocol = functools.partial(_baseline, turns=len(roles))
    elif request.algorithm == "hkn" and not request.force:
        check_effort(scaled, request.profile, request.model)
    simulation = request.prepare(graph, scaled, protocol, roles, sources=list(roles))
    encoding = scaled.encoding
    del adjacency, scaled, reached  # On the mpi engine a rank keeps only its own links.
    result = simulation.run_blocking()

    cost, ids = run_fields(result, Cost), result.ids
    estimates: dict[int, Estimate] = {}
    if request.is_exact:
        routes = uncertified = {
            ids[label]: {ids[source]: found[turn] for source, (turn, _) in roles.items() if turn in found}
            for label, found in result.outputs.items()
        }
    else:
        estimates = {ids[label]: estimate for label, estimate in result.outputs.items()}
        routes = {node: estimate.routes for node, estimate in estimates.items()}
        uncertified = {node: estimate.uncertified for node, estimate in estimates.items()}

    clamps = dict.fromkeys(clamp for s in roles if estimates for clamp in estimates[ids[s]].clamps)
    findings = Findings(
        run=Run(**cost, **facts, clamps=tuple(clamps)),
        everyone=graph,
        labels={node: label for label, node in ids.items()},
        encoding=encoding,
        routes=routes,
        uncertified=uncertified,
    )
    return [
        findings.answer(ids[source], truth, _summarise_overlay(estimates, ids[source], request.epsilon))
        for source, truth in truths.items()
    ]


def _approximate(
    node: Node, request: Request, epsilon: Fraction, sources: int
) -> Coroutine[Any, Any, Estimate]:
    """A plain function, since each coroutine around a protocol adds to the cost of every wake-up."""
    is_source = node.input is not None
    node.assume_no_faults("the paper's algorithm")
    if request.model == "clique":
        return protocols.hkn_clique(node, is_source, epsilon, request.profile)
    protocol = protocols.hkn if request.algorithm == "hkn" else protocols.nanongkai
    on_tree = functools.partial(protocol, node, is_source, epsilon, request.profile, solver=request.solver)
    return on_tree() if sources == 1 else _after_tree(node, on_tree, is_root=is_source and node.input[1])


async def _after_tree(node: Node, protocol: Callable[[Tree], Awaitable[Estimate]], is_root: bool) -> Estimate:
    with node.phase("tree"):
        tree = await protocols.build_bfs_tree(node, is_root)
    return await protocol(tree)


async def _baseline(node: Node, turns: int) -> ProximityList:
    """Return the routes by turn. The sources take turns, and each ends when the network is quiet."""
    routes = {}
    with node.phase("bellman-ford"):
        for turn in range(turns):
            if turns > 1:
                node.log.info("turn begun", turn=turn)
            if route := await protocols.bellman_ford(node, node.input is not None and node.input[0] == turn):
                routes[turn] = route
    return routes


def _summarise_overlay(
    outputs: Mapping[int, Estimate], source: int, epsilon: Fraction
) -> OverlaySummary | None:
    centers = {center: output for center, output in outputs.items() if output.is_center}
    if not centers:
        return None
    overlay = {center: dict(output.overlay_edges) for center, output in centers.items()}
    for center, output in centers.items():
        for other, weight in output.overlay_edges.items():  # With short lists, only one end may know it.
            overlay[center][other] = overlay[other][center] = min(weight, overlay[other].get(center, weight))
    shortened = {center: {**overlay[center], **output.hop_set_edges} for center, output in centers.items()}
    distances = exact_distances(overlay, source)
    return OverlaySummary(
        centers=len(centers),
        edges=sum(map(len, overlay.values())) // 2,
        hop_set_edges=sum(len(output.hop_set_edges) for output in centers.values()) // 2,
        hops_before=hops_needed(overlay, source, distances, epsilon / 3),
        hops_after=hops_needed(shortened, source, distances, epsilon / 3),
    )
