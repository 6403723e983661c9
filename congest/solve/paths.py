"""Shortest paths from one source or several, in any model."""

import os
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from congest.errors import InputError
from congest.graphs.simple import Graph
from congest.protocols.maths.profiles import Profile
from congest.protocols.shortest_paths.solvers import Solver
from congest.scheduler.engines import on_all_ranks
from congest.scheduler.faults import Faults
from congest.scheduler.results import Progress
from congest.solve.on_network import solve_on_network
from congest.solve.on_stream import solve_on_stream
from congest.solve.request import Request
from congest.solve.results import MultiSourcePaths, ShortestPaths, run_fields

GraphOrStream = Graph | str | os.PathLike[str] | Iterable[Sequence[Any]]


def sssp(
    graph: GraphOrStream,
    source: Hashable | None = None,
    epsilon: Fraction | float = 0.1,
    *,
    weight: str | None = "weight",
    algorithm: str = "hkn",
    profile: str | Profile = "practical",
    solver: str | Solver | None = None,
    model: str = "broadcast",
    engine: str = "trio",
    ids: str | None = None,
    seed: int = 0,
    trace: str | os.PathLike[str] | None = None,
    trace_level: str = "rounds",
    trace_nodes: Collection[Any] | None = None,
    trace_phases: Collection[str] | None = None,
    trace_rounds: tuple[int | None, int | None] | None = None,
    progress: Callable[[Progress], None] | None = None,
    faults: Faults | None = None,
    force: bool = False,
) -> ShortestPaths:
    """Estimate every node's distance d from `source`, within [d, (1+ε)·d].

    Args:
        graph: a networkx graph with weights that are not negative. In the streaming model it may also
            be the path of an edge list or DIMACS file, or a re-iterable of (u, v, weight).
        source: by default the first node.
        algorithm: "hkn", the paper's; "nanongkai", with a randomised overlay; or "bellman-ford", which
            is exact and is counted up to its last message.
        profile: "practical", "paper", "fewest-rounds", or a `Profile` with numbers of your own.
        solver: for the overlay: "hopset", "bellman-ford", "gather", or your own. By default the profile's.
        model: "broadcast", "clique" or "streaming".
        faults: the first to strike ends the paper's algorithm with a `SimulationError`. Bellman–Ford
            goes on, and its result is not `guaranteed`.
        force: run even if it is expected to take hours.

    The other arguments are those of `simulate`.
    """
    (paths,) = _solve(
        graph,
        None if source is None else [source],
        epsilon=epsilon,
        weight=weight,
        algorithm=algorithm,
        profile=profile,
        solver=solver,
        model=model,
        engine=engine,
        ids=ids,
        seed=seed,
        trace=trace,
        trace_level=trace_level,
        trace_nodes=trace_nodes,
        trace_phases=trace_phases,
        trace_rounds=trace_rounds,
        progress=progress,
        faults=faults,
        force=force,
    )
    return paths


def multi_source(
    graph: GraphOrStream, sources: Iterable[Hashable], epsilon: Fraction | float = 0.1, **options: Any
) -> MultiSourcePaths:
    """As `sssp`, whose options it takes, for several sources that share one overlay and one hop set."""
    if isinstance(sources, str) or not isinstance(sources, Iterable):
        raise InputError(f"sources must be a list of nodes, not {sources!r}")
    sources = list(sources)
    if not all(isinstance(source, Hashable) for source in sources):
        raise InputError(f"sources must be a list of nodes, not {sources!r}")
    if not (distinct := list(dict.fromkeys(sources))):
        raise InputError("sources is empty: give at least one")
    answers = _solve(graph, distinct, epsilon=epsilon, **options)
    return MultiSourcePaths(**run_fields(answers[0]), by_source={paths.source: paths for paths in answers})


def _solve(graph: Any, sources: Sequence[Hashable] | None, **options: Any) -> list[ShortestPaths]:
    with on_all_ranks(options.get("engine")):
        request = Request(**options)
        return (solve_on_stream if request.model == "streaming" else solve_on_network)(
            graph, sources, request
        )
