"""`simulate` and `run`."""

import functools
import os
from collections.abc import Awaitable, Callable, Collection, Mapping
from typing import Any, ParamSpec, TypeVar

from congest.graphs.simple import Graph, simple_adjacency, weighted_links
from congest.scheduler.hosts import run_async, run_blocking
from congest.scheduler.results import Output, Progress, Result
from congest.scheduler.settings import Settings
from congest.scheduler.simulation import Protocol, Simulation

P = ParamSpec("P")
T = TypeVar("T")


async def simulate(
    graph: Graph,
    protocol: Protocol[Output],
    *,
    inputs: Mapping[Any, Any] | None = None,
    weight: str | None = "weight",
    model: str = "congest",
    bandwidth: int | None = None,
    engine: str = "trio",
    seed: int = 0,
    ids: str | None = None,
    until_quiet: bool = False,
    max_rounds: int | None = None,
    trace: str | os.PathLike[str] | None = None,
    trace_level: str = "rounds",
    trace_nodes: Collection[Any] | None = None,
    trace_phases: Collection[str] | None = None,
    trace_rounds: tuple[int | None, int | None] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result[Output]:
    """Run `protocol` on every node of `graph`, in synchronous rounds.

    `simulate` is awaited under trio or asyncio. `run` is the same call for plain scripts and notebooks.

    Args:
        inputs: each node's input, by label.
        weight: the edge attribute that nodes see as a link's weight; 1 where it is missing.
        model: "congest", "broadcast" (no `send`), "clique" (all are linked) or "local" (no size limit).
        bandwidth: bits per link and round; by default 64 + 4·⌈log₂(nW)⌉.
        engine: "trio" or the faster "direct". Their results are identical.
        seed: the source of all randomness.
        ids: "shuffled" permutes the nodes' IDs.
        until_quiet: when nothing can happen any more, `wait()` returns an empty inbox in place of
            a `Deadlock`, at no cost in rounds.
        max_rounds: raise `RoundLimitExceeded` rather than play more rounds than this.
        trace: the path of a JSON Lines log, which is compressed if it ends in ".gz".
        trace_level: "rounds" logs each round's totals; "nodes" adds `node.log` and who sent; "messages"
            adds every message.
        trace_nodes, trace_phases, trace_rounds: log only these labels, these phases, and the rounds
            from the first to the last of a pair.
        progress: called about ten times a second.
    """
    settings = Settings(
        model=model,
        bandwidth=bandwidth,
        engine=engine,
        seed=seed,
        ids=ids,
        until_quiet=until_quiet,
        max_rounds=max_rounds,
        trace=trace,
        trace_level=trace_level,
        trace_nodes=trace_nodes,
        trace_phases=trace_phases,
        trace_rounds=trace_rounds,
        progress=progress,
        graph=graph,
    )
    adjacency = simple_adjacency(graph, weighted_links(graph, weight))
    return await run_async(Simulation(adjacency, protocol, {} if inputs is None else inputs, settings).run)


def _blocking(function: Callable[P, Awaitable[T]]) -> Callable[P, T]:
    @functools.wraps(function, assigned=("__doc__", "__annotations__"))
    def run(*args: P.args, **kwargs: P.kwargs) -> T:
        return run_blocking(functools.partial(function, *args, **kwargs))

    run.__qualname__ = run.__name__
    return run


run = _blocking(simulate)
