"""`congest run`."""

import contextlib
import json
import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from congest.cli import faults, options, report
from congest.cli.files import after_writing, writing
from congest.cli.protocol_support import parse_input, protocol_traceback
from congest.cli.terminal import progress_line, running_on
from congest.cli.view import replaying
from congest.errors import InputError
from congest.files import write_csv
from congest.files.kinds import LOG, REPLAY, TABLE
from congest.graphs.names import find_node
from congest.graphs.simple import AnyGraph, component_sizes
from congest.lookup import find_protocol, usual_inputs
from congest.protocols import synchronized
from congest.scheduler.api import run
from congest.scheduler.engines import on_all_ranks
from congest.scheduler.results import Cost, Result
from congest.solve.effort import check_protocol
from congest.solve.results import run_fields
from congest.traces.values import plain

_SHOWN_OUTPUTS = 10


@options.with_groups
def command(
    name: Annotated[
        str, typer.Argument(metavar="PROTOCOL", help="FILE.py:NAME, or a name from `congest list`.")
    ],
    graph_name: options.GraphName,
    *,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            "--input", metavar="NODE=VALUE", help="A Python literal, or True if left out. May be repeated."
        ),
    ] = None,
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help="congest, broadcast, clique or local.")
    ] = None,
    bandwidth: Annotated[int | None, typer.Option(metavar="BITS", help="Per link and round.")] = None,
    until_quiet: Annotated[
        bool, typer.Option("--until-quiet", help="End waits when nothing can happen any more.")
    ] = False,
    max_rounds: Annotated[int | None, typer.Option(metavar="N", help="Stop a run that needs more.")] = None,
    force: options.Force = False,
    engine: options.Engine = None,
    message_encoding: options.MessageEncoding = "plain",
    packing: options.Packing = True,
    ids: options.Ids = None,
    seed: options.Seed = 0,
    injecting: faults.FaultOptions,
    synchronizer: faults.Synchronizer = None,
    reading: options.ReadOptions,
    as_json: options.AsJson = False,
    trace: options.Trace = None,
    tracing: options.TraceOptions,
    view: options.View = None,
    output: options.Output = None,
) -> None:
    """Run your own protocol, or a bundled one, on every node of a graph."""
    files = graph_name, name.rpartition(":")[0], *injecting.files
    with (
        running_on(engine) as reports,
        writing(*files, checks=reports, trace=(trace, LOG), output=(output, TABLE), view=(view, REPLAY)),
        replaying(trace, view, writes=reports) as replay,
    ):
        prints = contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout)
        with protocol_traceback(), on_all_ranks(engine), prints:
            entry = find_protocol(name)
            graph = reading.load_for_run(graph_name, engine)
            if entry.needs_tree and len(component_sizes(graph)) > 1:
                raise InputError(f"{name} needs a connected network. `congest sssp` runs on one component")
            given = {find_node(graph, node): value for node, value in map(parse_input, inputs or ())}
            model, engine = model or entry.model, options.choose_engine(engine, len(graph))
            if not force:
                check_protocol(entry, graph, model)
            with progress_line() as progress:
                result = run(
                    graph,
                    synchronized(entry.protocol, synchronizer)
                    if synchronizer is not None
                    else entry.protocol,
                    inputs=given or usual_inputs(entry, graph, next(iter(graph))),
                    model=model,
                    bandwidth=bandwidth,
                    encoding=message_encoding,
                    packing=packing,
                    engine=engine,
                    ids=ids,
                    seed=seed,
                    until_quiet=until_quiet or entry.until_quiet,
                    max_rounds=max_rounds,
                    faults=injecting.faults(graph),
                    progress=progress,
                    **tracing.arguments(graph, replay.log, for_replay=bool(view)),
                )
        if not reports:
            return
        with after_writing(partial(_write_table, output, result) if output else None, replay.write):
            if as_json:
                about = {
                    "nodes": len(graph),
                    "edges": graph.size(),
                    "protocol": name,
                    "model": model,
                    "engine": engine,
                    **({"synchronizer": synchronizer} if synchronizer else {}),
                }
                report.print_json(
                    {
                        **about,
                        **run_fields(result, Cost),
                        **faults.as_json(result.faults),
                        "trace": trace and str(trace),
                        "ids": result.ids,
                        "outputs": result.outputs,
                    }
                )
            else:
                how = f"{name} under the {synchronizer} synchronizer" if synchronizer else name
                _print_report(graph, result, f"{how}; {model} model, {engine} engine")
        if not as_json:
            replay.announce()


def _write_table(path: Path, result: Result[Any]) -> None:
    rows = ((label, result.ids[label], _cell(output)) for label, output in result.outputs.items())
    write_csv(path, ("node", "id", "output"), rows)


def _cell(output: Any) -> Any:
    return output if isinstance(output, str | int | float | None) else json.dumps(plain(output))


def _print_report(graph: AnyGraph, result: Result[Any], method: str) -> None:
    report.print_network(graph, len(graph), graph.size())
    facts = [
        ("Protocol", method),
        ("Bandwidth", f"{result.bandwidth} bits; the largest message took {result.max_message_bits}"),
    ]
    report.print_facts(facts + ([("Faults", faults.describe_faults(result.faults))] if result.faults else []))
    rows = report.phase_rows(result)
    report.print_table(
        ("Phase", "Rounds", "Messages", "Bits"), rows, ("total", result.rounds, result.messages, result.bits)
    )
    for label, output in list(result.outputs.items())[:_SHOWN_OUTPUTS]:
        text = repr(output)
        report.print_line(f"{label}: {text if len(text) <= 100 else text[:99] + '…'}")
    if (more := len(result.outputs) - _SHOWN_OUTPUTS) > 0:
        print(f"and {more:,} more: --json or --output FILE.csv gives all")
