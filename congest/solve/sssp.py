"""Single-source shortest paths."""

import functools
import math
import os
import warnings
from collections.abc import Callable, Hashable, Mapping
from fractions import Fraction
from typing import Any

import attrs

from congest.actors import Node
from congest.graphs.names import require_node
from congest.graphs.scaling import ScaledWeights, encode, encode_exactly, exact_adjacency
from congest.graphs.simple import Graph
from congest.maths.exact import as_epsilon
from congest.maths.profiles import PROFILES, Profile
from congest.protocols import Estimate, Route, bellman_ford, hkn
from congest.scheduler.hosts import run_blocking
from congest.scheduler.results import Cost, Progress
from congest.scheduler.settings import Settings, require_choice
from congest.scheduler.simulation import Simulation
from congest.sequential.measures import exact_distances, hops_needed, worst_stretch
from congest.solve.results import OverlaySummary, ShortestPaths

ALGORITHMS = ("hkn", "bellman-ford")


def sssp(
    graph: Graph,
    source: Hashable | None = None,
    epsilon: Fraction | float = 0.1,
    *,
    weight: str | None = "weight",
    algorithm: str = "hkn",
    profile: str | Profile = "practical",
    model: str = "broadcast",
    engine: str = "trio",
    ids: str | None = None,
    seed: int = 0,
    trace: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> ShortestPaths:
    """Estimate every node's distance d from `source`, within [d, (1+ε)·d], by passing real messages.

    Weights may be any non-negative numbers. `source` defaults to the first node. `algorithm` is "hkn",
    the paper's, or "bellman-ford", which is exact and is counted up to its last message. The other
    arguments are those of `simulate`.
    """
    exact_epsilon = as_epsilon(epsilon)
    require_choice("algorithm", algorithm, ALGORITHMS)
    require_choice("model", model, ["broadcast"])
    if not isinstance(profile, Profile):
        require_choice("profile", profile, PROFILES)
        profile = PROFILES[profile]
    adjacency = exact_adjacency(graph, weight)
    source = next(iter(graph)) if source is None else source
    require_node(graph, source)
    truth = exact_distances(adjacency, source)
    component = {label: links for label, links in adjacency.items() if label in truth}
    if len(component) < len(graph):
        message = f"only the source's component is simulated: {len(component):,} of {len(graph):,} nodes"
        warnings.warn(message, stacklevel=2)

    is_baseline = algorithm == "bellman-ford"
    scaled = encode_exactly(component) if is_baseline else encode(component, exact_epsilon)
    protocol: Any = (
        _baseline if is_baseline else functools.partial(hkn, epsilon=scaled.epsilon, profile=profile)
    )
    about: dict[str, Any] = {"algorithm": algorithm, "profile": None if is_baseline else profile.name}
    settings = Settings(
        model=model,
        engine=engine,
        ids=ids,
        seed=seed,
        until_quiet=is_baseline,
        trace=trace,
        progress=progress,
        problem={"source": source, "epsilon": epsilon, "unit": scaled.unit / scaled.zero_factor, **about},
    )
    result = run_blocking(Simulation(scaled.adjacency, protocol, {source: True}, settings).run)

    labels = {node_id: label for label, node_id in result.ids.items()}
    source_id = result.ids[source]
    routes = drafts = result.outputs
    if not is_baseline:
        routes = {label: output.routes[source_id] for label, output in result.outputs.items()}
        drafts = {label: o.uncertified[source_id] for label, o in result.outputs.items() if o.uncertified}
    estimates = _restored(routes, scaled)
    number = int if scaled.unit == 1 else float
    by_id = {result.ids[label]: output for label, output in result.outputs.items()}
    return ShortestPaths(
        **{field.name: getattr(result, field.name) for field in attrs.fields(Cost)},
        **about,
        source=source,
        epsilon=float(epsilon),
        model=model,
        engine=engine,
        distances={label: number(estimates[label]) if label in routes else math.inf for label in graph},
        parents={label: labels.get(routes[label].via) if label in routes else None for label in graph},
        reachable=len(component),
        overlay=None if is_baseline else _summarise_overlay(by_id, source_id, exact_epsilon),
        stretch=worst_stretch(estimates, truth),
        stretch_before_certify=worst_stretch(_restored(drafts, scaled), truth),
        corrected_by_certify=sum(drafts.get(label) != route for label, route in routes.items()),
    )


async def _baseline(node: Node) -> Route | None:
    with node.phase("bellman-ford"):
        return await bellman_ford(node)


def _restored(routes: Mapping[Hashable, Route], scaled: ScaledWeights) -> dict[Hashable, Fraction]:
    return {label: scaled.restore(route.distance) for label, route in routes.items()}


def _summarise_overlay(outputs: Mapping[int, Estimate], source: int, epsilon: Fraction) -> OverlaySummary:
    centers = {center: output for center, output in outputs.items() if output.is_center}
    overlay = {center: output.overlay_edges for center, output in centers.items()}
    shortened = {center: {**overlay[center], **output.hop_set_edges} for center, output in centers.items()}
    distances = exact_distances(overlay, source)
    return OverlaySummary(
        centers=len(centers),
        edges=sum(map(len, overlay.values())) // 2,
        hop_set_edges=sum(len(output.hop_set_edges) for output in centers.values()) // 2,
        hops_before=hops_needed(overlay, source, distances, epsilon / 3),
        hops_after=hops_needed(shortened, source, distances, epsilon / 3),
    )
