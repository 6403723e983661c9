"""The paper profile, hop sets, several sources, the clique, streams and the randomised overlay.

Arguments are more graphs to build hop sets of.
"""

import itertools
import random
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import congest
from congest import load_graph


def timed(action):
    start = time.process_time()
    return action(), f"{time.process_time() - start:.0f} s"


def peak_megabytes(action):
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.1f} MB"


def paths_row(name, **options):
    paths, seconds = timed(lambda: congest.sssp(load_graph(name), epsilon=0.25, engine="direct", **options))
    figures = f"{paths.rounds:,} rounds; stretch {paths.stretch_before_certify:.3f} before certifying"
    return f"`{name}`, {', '.join(options.values())}", figures, seconds


def hop_set_row(name):
    graph = load_graph(name)
    result, seconds = timed(lambda: congest.hop_set(graph, 0.25))
    return f"hop set of `{graph.name}`", f"{len(result.edges):,} edges; {result.hop_bound} hops", seconds


def sources_row():
    graph, sources = load_graph("grid:24x24"), range(0, 576, 72)
    together, seconds = timed(lambda: congest.multi_source(graph, sources, 0.25, engine="direct"))
    apart = sum(congest.sssp(graph, source, 0.25, engine="direct").rounds for source in sources)
    return "`grid:24x24`, 8 sources", f"{together.rounds / apart:.2f} of the rounds of 8 runs", seconds


def stream_row():
    coins = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "complete.txt"
        pairs = itertools.combinations(range(600), 2)
        path.write_text("".join(f"{u} {v} {coins.randint(1, 1000)}\n" for u, v in pairs))
        paths, seconds = timed(lambda: congest.sssp(path, 0, 0.25, model="streaming"))
        streamed = peak_megabytes(lambda: congest.sssp(path, 0, 0.25, model="streaming"))
        whole = peak_megabytes(lambda: congest.read_graph(path))
    figures = (
        f"{paths.passes} passes; {paths.peak_words:,} words for {paths.edges:,} edges; "
        f"{streamed} by tracemalloc, against {whole} to read the graph"
    )
    return "complete graph of 600 nodes, streamed from a file", figures, seconds


def rows():
    yield paths_row("topohub:sndlib/germany50", profile="paper")
    yield from map(hop_set_row, ["path:1000", *sys.argv[1:]])
    yield sources_row()
    yield paths_row("grid:16x16", model="clique")
    yield paths_row("path:256", model="clique")
    yield paths_row("highway:4096", algorithm="nanongkai")
    yield stream_row()


if __name__ == "__main__":
    print("| Run | Result | CPU |\n|---|---|---|")
    for row in rows():
        print("| " + " | ".join(row) + " |", flush=True)
