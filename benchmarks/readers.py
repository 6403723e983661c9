"""Time and memory of `read_graph` on edge lists, beside `networkx.read_weighted_edgelist`."""

import multiprocessing
import random
import resource
import tempfile
import time
from pathlib import Path

import networkx as nx

import congest


def measure(reader: str, path: Path) -> tuple[float, int]:
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    start = time.process_time()
    graph = congest.read_graph(path) if reader == "congest" else nx.read_weighted_edgelist(path, nodetype=int)
    assert graph.size()
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before


def best_of_three(path: Path) -> dict[str, tuple[float, int]]:
    runs = {"congest": [], "networkx": []}
    for _ in range(3):
        for reader, results in runs.items():
            with multiprocessing.get_context("spawn").Pool(1) as fresh_process:
                results.append(fresh_process.apply(measure, [reader, path]))
    return {reader: min(results) for reader, results in runs.items()}


if __name__ == "__main__":
    print("| Edges | CPU | ÷ networkx | Memory ÷ networkx |\n|---|---|---|---|")
    coins = random.Random(0)
    for edges in (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as folder:
            with (path := Path(folder) / "edges.txt").open("w") as file:
                for _ in range(edges):
                    print(
                        coins.randrange(edges // 5),
                        coins.randrange(edges // 5),
                        coins.randint(1, 9999) / 10,
                        file=file,
                    )
            (seconds, memory), (their_seconds, their_memory) = best_of_three(path).values()
        print(
            f"| {edges:,} | {seconds:.1f} s | {seconds / their_seconds:.2f} | {memory / their_memory:.2f} |"
        )
