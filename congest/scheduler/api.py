"""`simulate`, `run` and `debug`, which take the same arguments."""

import inspect
import os
from collections.abc import Callable, Collection, Coroutine, Mapping
from typing import Any, ParamSpec

from congest.errors import InputError
from congest.graphs.simple import Graph, adjacency_of
from congest.scheduler.engines import new_simulation, one_run_on
from congest.scheduler.event_loops import run_async
from congest.scheduler.faults import Faults
from congest.scheduler.garbage import rare_collections
from congest.scheduler.options import Settings
from congest.scheduler.results import Output, Progress, Result
from congest.scheduler.simulation import Protocol, Simulation
from congest.scheduler.stepping import Stepper

P = ParamSpec("P")


def prepare(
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
    faults: Faults | None = None,
    measure: Collection[str] = (),
    cut: Collection[Any] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Simulation[Output]:
    """Run `protocol` on every node of `graph`, in synchronous rounds.

    `simulate` is awaited under trio or asyncio. `run` is the same call for plain scripts and notebooks.
    `debug` returns a `Stepper`, which plays one round at a time on the direct engine.

    Args:
        inputs: each node's input, by label.
        weight: the edge attribute that nodes see as a link's weight; 1 where it is missing.
        model: "congest", "broadcast" (no `send`), "clique" (all are linked) or "local" (no size limit).
        bandwidth: bits per link and round; by default 64 + 4·⌈log₂(nW)⌉.
        engine: "trio", the faster "direct", or "mpi" in a script that all ranks run.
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
        faults: lost messages, crashes and failed links.
        measure: any of "congestion" and "awake_rounds", for the result's fields of those names.
        cut: the labels on one side of a cut, for the result's `cut_bits`.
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
        faults=faults,
        measure=measure,
        cut=cut,
        progress=progress,
        graph=graph,
    )
    with rare_collections():
        return new_simulation(
            adjacency_of(graph, weight), protocol, {} if inputs is None else inputs, settings
        )


def _awaited(build: Callable[P, Simulation[Output]]) -> Callable[P, Coroutine[Any, Any, Result[Output]]]:
    async def simulate(*args: P.args, **kwargs: P.kwargs) -> Result[Output]:
        with one_run_on(kwargs.get("engine")):
            return await run_async(build(*args, **kwargs).run)

    _present_as(build, simulate, "Result")
    return simulate


def _blocking(build: Callable[P, Simulation[Output]]) -> Callable[P, Result[Output]]:
    def run(*args: P.args, **kwargs: P.kwargs) -> Result[Output]:
        with one_run_on(kwargs.get("engine")), rare_collections():
            return build(*args, **kwargs).run_blocking()

    _present_as(build, run, "Result")
    return run


def _stepped(build: Callable[P, Simulation[Output]]) -> Callable[P, Stepper[Output]]:
    def debug(*args: P.args, **kwargs: P.kwargs) -> Stepper[Output]:
        if kwargs.get("engine") == "mpi":
            raise InputError("debug steps all nodes in this process: leave out the engine")
        return Stepper(build(*args, **kwargs))

    _present_as(build, debug, "Stepper")
    return debug


def _present_as(build: Callable[..., Any], function: Any, returns: str) -> None:
    function.__doc__ = build.__doc__
    function.__qualname__ = function.__name__
    function.__signature__ = inspect.signature(build).replace(return_annotation=returns)


simulate = _awaited(prepare)
run = _blocking(prepare)
debug = _stepped(prepare)
