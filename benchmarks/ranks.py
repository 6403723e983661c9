"""The MPI engine beside the direct one, in wall time. Start it with `mpiexec -n 2`.

The engines take turns, and each figure is an engine's least time from the graph to the result.
"""

import functools
import math
import sys
import time

import networkx as nx
from drivers import with_congest
from measuring import print_header, print_row
from mpi4py import MPI

import congest

WORLD = MPI.COMM_WORLD


def seconds(graph, rounds, engine):
    """The other ranks sleep while rank 0 runs the direct engine, since a blocking call would spin."""
    WORLD.Barrier()
    start = time.perf_counter()
    result = with_congest.gossip(graph, rounds, engine) if engine == "mpi" or not WORLD.rank else None
    elapsed = time.perf_counter() - start
    done = WORLD.Ibarrier()
    while not done.Test():
        time.sleep(0.01)
    return elapsed, result


def race(graph, rounds, turns):
    best = {"direct": math.inf, "mpi": math.inf}
    for _ in range(turns):
        runs = {engine: seconds(graph, rounds, engine) for engine in best}
        if not WORLD.rank and runs["direct"][1] != runs["mpi"][1]:
            sys.exit("the engines disagree")
        best = {engine: min(best[engine], runs[engine][0]) for engine in best}
    return best["direct"], best["mpi"]


def microseconds_per_round(graph, rounds):
    """The slope between a short run and a long one, which leaves out the start."""
    short, long = (min(seconds(graph, count, "mpi")[0] for _ in range(5)) for count in (1, 1 + rounds))
    return 1e6 * (long - short) / rounds


def report(show, *cells):
    if not WORLD.rank:
        show(*cells)


if __name__ == "__main__":
    if WORLD.size != 2:
        sys.exit("start this with mpiexec -n 2")
    grid = congest.load_graph("grid:256x256")
    direct, shared = race(grid, 200, turns=3)
    row = functools.partial(report, print_row)
    report(print_header, "200 rounds of gossip, `grid:256x256`", "`direct`", "2 ranks", "Ratio")
    row("Wall time", f"{direct:.1f} s", f"{shared:.1f} s", f"{direct / shared:.2f} times as fast")

    # Two graphs of equal size and degree. A matrix is split by rows, so every node is on the border or none.
    rungs = 2000
    ladder = nx.to_scipy_sparse_array(nx.circular_ladder_graph(rungs), range(2 * rungs))
    uncut = nx.to_scipy_sparse_array(nx.disjoint_union(*[nx.circular_ladder_graph(rungs // 2)] * 2))
    cut_time, uncut_time = (microseconds_per_round(graph, 100) for graph in (ladder, uncut))
    report(print_header, "Cost on 2 ranks", "µs")
    row("A round in which one link is cut", f"{microseconds_per_round(nx.path_graph(2), 5000):.0f}")
    row("A node of degree 3 that hears and broadcasts", f"{uncut_time / rungs:.1f}")
    row("A cut link that is busy in both directions, in addition", f"{(cut_time - uncut_time) / rungs:.1f}")
