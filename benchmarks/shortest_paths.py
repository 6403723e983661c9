"""Rounds, stretch, time and memory of `congest sssp`, as a Markdown table.

Arguments are more graphs to measure. Times are given beside a bare Bellman–Ford loop that delivers
messages without a simulator, measured in the same process, so that machines can be compared.
"""

import math
import multiprocessing
import resource
import statistics
import sys
import time

import congest

GRAPHS = ["topohub:caida/2024-08/7018", "grid:64x64", "highway:4096"]


def bare_seconds_per_message() -> float:
    graph = congest.load_graph("grid:96x96")
    links = {v: {u: data["weight"] for u, data in graph[v].items()} for v in graph}
    start = time.process_time()
    best, senders, messages = {0: 0}, [0], 0
    while senders:
        inboxes = {}
        for sender in senders:
            messages += len(links[sender])
            for receiver in links[sender]:
                inboxes.setdefault(receiver, {})[sender] = best[sender]
        senders = []
        for v, inbox in inboxes.items():
            if (offer := min(d + links[v][u] for u, d in inbox.items())) < best.get(v, math.inf):
                best[v] = offer
                senders.append(v)
    return (time.process_time() - start) / messages


def measure(name: str) -> str:
    graph = congest.load_graph(name)
    engine = "trio" if len(graph) <= 1000 else "direct"
    start = time.process_time()
    paths = congest.sssp(graph, epsilon=0.25, engine=engine)
    seconds = time.process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    baseline = congest.sssp(graph, algorithm="bellman-ford", engine="direct")
    overlay = paths.overlay
    bare = statistics.median(bare_seconds_per_message() for _ in range(15))
    cells = [
        f"`{graph.name}`",
        f"{len(graph):,}",
        f"{paths.rounds:,}",
        f"{baseline.rounds:,}",
        f"{paths.messages:,}",
        overlay.centers,
        overlay.hop_set_edges,
        f"{overlay.hops_before} → {overlay.hops_after}",
        f"{paths.stretch_before_certify:.3f}",
        engine,
        f"{seconds:.0f} s",
        f"{seconds / paths.messages / bare:.0f}×",
        f"{megabytes:.0f} MB",
    ]
    return "| " + " | ".join(map(str, cells)) + " |"


if __name__ == "__main__":
    header = [
        "Network",
        "Nodes",
        "Rounds",
        "Bellman–Ford",
        "Messages",
        "Centers",
        "Hop-set edges",
        "Hops",
        "Stretch before certifying",
        "Engine",
        "CPU",
        "Per message ÷ bare loop",
        "Peak memory",
    ]
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for name in GRAPHS + sys.argv[1:]:
        with multiprocessing.get_context("spawn").Pool(1) as fresh_process:
            print(fresh_process.apply(measure, [name]), flush=True)
