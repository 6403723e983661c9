"""`sweep`."""

import concurrent.futures
import math
import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from numbers import Real
from typing import Any

import congest
from congest.errors import InputError
from congest.graphs.simple import Graph
from congest.launch import launched_rank
from congest.protocols.maths.profiles import Profile
from congest.protocols.shortest_paths.solvers import Solver
from congest.sweeps.axes import whole_numbers
from congest.sweeps.journal import appending
from congest.sweeps.methods import MethodPlanner
from congest.sweeps.networks import NetworkPlanner
from congest.sweeps.plan import Task, plan_tasks
from congest.sweeps.pools import Submit, run_locally, run_on_ranks
from congest.sweeps.progress import progress_bar
from congest.sweeps.records import CONGEST_DIGEST, FORMAT, FORMAT_KEY, Record
from congest.sweeps.results import SweepResults
from congest.sweeps.sources import congest_digest
from congest.sweeps.staleness import count_causes, find_stale

GraphLike = str | os.PathLike[str] | Graph | Callable[..., Graph]
ProtocolLike = str | Callable[..., Any]


def sweep(
    graphs: GraphLike | Iterable[GraphLike] | Mapping[str, GraphLike],
    path: str | os.PathLike[str] | None = None,
    *,
    sizes: int | Iterable[int] | None = None,
    seeds: Iterable[int] = (0,),
    algorithms: str | Iterable[str] | None = None,
    epsilons: Fraction | float | Iterable[Fraction | float] = 0.1,
    profiles: str | Profile | Iterable[str | Profile] = "practical",
    numbers: Mapping[str, Any] | None = None,
    solvers: str | Solver | Iterable[str | Solver] | None = None,
    protocols: ProtocolLike | Iterable[ProtocolLike] | Mapping[str, ProtocolLike] | None = None,
    bandwidths: int | Iterable[int] | None = None,
    models: str | Iterable[str] | None = None,
    source: Hashable | None = None,
    inputs: Mapping[Any, Any] | Callable[[Graph], Mapping[Any, Any]] | None = None,
    until_quiet: bool = False,
    max_rounds: int | None = None,
    weight: str | None = None,
    reading: Mapping[str, Any] | None = None,
    ids: str | None = None,
    engine: str = "direct",
    force: bool = False,
    workers: int | None = None,
    timeout: float | None = None,
    retry: bool = False,
    progress: bool = True,
) -> SweepResults:
    """Run every combination of the plural arguments in worker processes, and return their records in order.

    Under mpiexec every rank must make the call, and every rank gets the result.

    Args:
        graphs: names as for `load_graph`, networkx graphs, or families: "highway", "highway:{n},W=1000",
            or a function `f(n, seed=seed)`. A dictionary names them.
        path: a JSON Lines file. Each run is appended when it ends, and is repeated only if its graph, its
            code or congest has changed since.
        sizes: for the families.
        seeds: each seeds the run, and a generated graph whose name has no seed.
        algorithms: as for `sssp`, like `epsilons`, `profiles` and `solvers`. "hkn" if there are no protocols.
        numbers: values for a profile's numbers, such as {"ball_size": [4, 8]}.
        protocols: async functions, "FILE.py:NAME" or bundled names. A dictionary names them.
        bandwidths, inputs, until_quiet, max_rounds: for the protocols, as for `run`. `inputs` may be a
            function of the graph. Without it, the input of `source` is True.
        weight, reading: as for `load_graph`; `reading` has its other options, such as {"encoding": …}.
        workers: processes on this machine; by default one for each core.
        timeout: the seconds that one run may take.
        retry: repeat the runs that `path` has as failed or timed out.
        progress: show a bar on standard error.
    """
    methods = MethodPlanner(
        algorithms=algorithms,
        protocols=protocols,
        epsilons=epsilons,
        profiles=profiles,
        numbers=numbers,
        solvers=solvers,
        models=models,
        bandwidths=bandwidths,
        source=source,
        inputs=inputs,
        until_quiet=until_quiet,
        max_rounds=max_rounds,
        ids=ids,
        engine=engine,
        force=force,
    )
    if workers is not None and (type(workers) is not int or workers < 1):
        raise InputError(f"workers must be a whole number of at least 1, not {workers!r}")
    if timeout is not None and not (isinstance(timeout, Real) and 0 < timeout < math.inf):
        raise InputError(f"timeout must be a positive number of seconds, not {timeout!r}")
    if not isinstance(seeds, Iterable):
        raise InputError(f"seeds must be a list, such as [{seeds!r}] or range({seeds!r})")

    def conduct(submit: Submit) -> SweepResults:
        planned = methods.plan()
        needed = [*([] if source is None else [source]), *(inputs if isinstance(inputs, Mapping) else ())]
        networks = NetworkPlanner(
            [] if sizes is None else whole_numbers("sizes", sizes, 1), weight, reading or {}, needed
        )
        tasks = plan_tasks(networks.plan(graphs), whole_numbers("seeds", seeds, 0), planned, source)
        return _carry_out(tasks, path, submit, timeout and float(timeout), retry=retry, shown=progress)

    if (rank := launched_rank()) is None:
        return run_locally(conduct, workers)
    if workers is not None and rank == 0:
        warnings.warn(
            "under MPI the ranks are the workers, so the number of workers is ignored", stacklevel=2
        )
    return run_on_ranks(conduct)


def _carry_out(
    tasks: dict[str, Task],
    path: str | os.PathLike[str] | None,
    submit: Submit,
    timeout: float | None,
    *,
    retry: bool,
    shown: bool,
) -> SweepResults:
    # A worker gives the digest of the congest that it loaded, unless it is killed before it can.
    origin = {FORMAT_KEY: FORMAT, "version": congest.__version__, CONGEST_DIGEST: congest_digest()}
    with appending(path) as journal:
        due = _still_due(tasks, journal.records, retry=retry)
        with progress_bar(len(tasks), len(tasks) - len(due), shown=shown) as advance:
            running = {submit(task, timeout): task for task in due}
            for future in concurrent.futures.as_completed(running):
                record = {**origin, **running[future].fields, **future.result()}
                journal.append(record)
                advance(record["status"] == "ok")
    if due and (stale := find_stale(tasks, journal.records)):
        warnings.warn(
            "runs that are already out of date, because their code changed during the sweep: "
            f"{count_causes(stale.values())}. Resume the sweep to repeat them",
            stacklevel=5,
        )
    results = SweepResults((journal.records[key] for key in tasks), path)
    for message in dict.fromkeys(f"{r['graph']}: {r['warning']}" for r in results if r.get("warning")):
        warnings.warn(message, stacklevel=5)
    return results


def _still_due(tasks: dict[str, Task], records: dict[str, Record], *, retry: bool) -> list[Task]:
    if stale := find_stale(tasks, records):
        warnings.warn(
            f"runs to be repeated because their graph or code has changed: {count_causes(stale.values())}. "
            "Their old lines stay in the file",
            stacklevel=6,
        )
    return [
        task
        for key, task in tasks.items()
        if key not in records or key in stale or (retry and records[key]["status"] != "ok")
    ]
