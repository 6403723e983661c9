"""`congest sssp`."""

import math
from typing import Annotated, Any

import attrs
import typer

from congest.cli import options, report
from congest.cli.files import check_destinations, write_csv
from congest.cli.report import count
from congest.cli.terminal import plain_messages, progress_line
from congest.graphs.loading import load_graph
from congest.graphs.names import find_node
from congest.graphs.simple import Graph
from congest.maths.exact import as_epsilon
from congest.scheduler.results import Cost
from congest.solve.results import ShortestPaths
from congest.solve.sssp import sssp


def command(
    graph_name: options.GraphName,
    source: Annotated[
        str | None, typer.Option(metavar="S", help="A node's ID or label. By default the first node.")
    ] = None,
    epsilon: options.Epsilon = 0.1,
    algorithm: Annotated[str, typer.Option(metavar="NAME", help="hkn or bellman-ford.")] = "hkn",
    profile: Annotated[str, typer.Option(metavar="NAME", help="The numbers to run with.")] = "practical",
    engine: options.Engine = None,
    ids: options.Ids = None,
    seed: options.Seed = 0,
    as_json: options.AsJson = False,
    trace: options.Trace = None,
    output: options.Output = None,
) -> None:
    """Approximate shortest paths from one source, by passing real messages."""
    with plain_messages():
        as_epsilon(epsilon)
        check_destinations(graph_name, trace=trace, output=output)
        graph = load_graph(graph_name)
        start = None if source is None else find_node(graph, source)
        engine = options.choose_engine(engine, len(graph))
        with progress_line() as progress:
            shared: dict[str, Any] = {"engine": engine, "ids": ids, "seed": seed, "progress": progress}
            paths = sssp(graph, start, epsilon, algorithm=algorithm, profile=profile, trace=trace, **shared)
            baseline = paths
            if algorithm != "bellman-ford":
                baseline = sssp(graph, start, algorithm="bellman-ford", **shared)
        if as_json:
            report.print_json(_fields(graph, paths, baseline))
        else:
            _print_report(graph, paths, baseline)
        if output:
            rows = ((v, None if d == math.inf else d, paths.parents[v]) for v, d in paths.distances.items())
            write_csv(output, ("node", "distance", "parent"), rows)


def _fields(graph: Graph, paths: ShortestPaths, baseline: Cost) -> dict[str, Any]:
    return {
        "nodes": len(graph),
        "edges": graph.number_of_edges(),
        **attrs.asdict(paths, recurse=False),
        "source": str(paths.source),
        "parents": {node: None if parent is None else str(parent) for node, parent in paths.parents.items()},
        "bellman_ford": {"rounds": baseline.rounds, "messages": baseline.messages},
    }


def _print_report(graph: Graph, paths: ShortestPaths, baseline: Cost) -> None:
    label = graph.nodes[paths.source].get("label")
    source = f"{paths.source}" if label is None else f"{paths.source} ({label})"
    if paths.reachable < len(graph):
        source += f", which reaches {count(paths.reachable, 'node')}"
    method = (
        f"{paths.algorithm}, {paths.profile} profile, ε = {paths.epsilon}"
        if paths.profile
        else paths.algorithm
    )
    report.print_facts(
        [
            ("Network", report.describe_network(graph)),
            ("Source", source),
            ("Algorithm", method),
            ("Model", f"{paths.model}, {paths.bandwidth} bits per message, {paths.engine} engine"),
        ]
    )
    report.print_phases(paths)
    if not paths.overlay:
        report.print_facts([("Stretch", f"{paths.stretch:.4f}")])
        return
    overlay = paths.overlay
    report.print_facts(
        [
            ("Overlay", f"{count(overlay.centers, 'center')}, {count(overlay.edges, 'edge')}"),
            (
                "Hop set",
                f"{count(overlay.hop_set_edges, 'edge')}; the source needs "
                f"{count(overlay.hops_before, 'hop')} without it and {overlay.hops_after} with it",
            ),
            (
                "Stretch",
                f"{paths.stretch_before_certify:.4f} before certification, {paths.stretch:.4f} after "
                f"({count(paths.corrected_by_certify, 'node')} corrected)",
            ),
            ("Bellman-Ford", f"{count(baseline.rounds, 'round')}, against {paths.rounds:,} here"),
        ]
    )
