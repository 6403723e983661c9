"""The engines beside a bare loop, SimPy, Mesa and a plain trio script, from the graph to the answers.

The drivers take turns, and a figure is the median of the turns' ratios of CPU time, since a machine's speed
drifts. All must give networkx's answers.
"""

from functools import partial
from statistics import median

import networkx as nx
from drivers import bare_loop, plain_trio, with_congest, with_mesa, with_simpy
from measuring import cpu_seconds, print_header, print_row

import congest


def bellman_ford(name):
    graph = congest.load_graph(name)
    return "bellman_ford", (graph, 0), nx.single_source_dijkstra_path_length(graph, 0)


def gossip(name, rounds):
    graph = congest.load_graph(name)
    answers = {v: max(nx.single_source_shortest_path_length(graph, v, rounds)) for v in graph}
    return "gossip", (graph, rounds), answers


def race(drivers, answers, turns):
    """Return each driver's times, turn by turn."""
    times = {name: [] for name in drivers}
    for _ in range(turns):
        for name, driver in drivers.items():
            seconds, result = cpu_seconds(driver)
            if result != answers:
                raise SystemExit(f"{name} gives wrong answers")
            times[name].append(seconds)
    return times


def ratio(times, above, below):
    return median(a / b for a, b in zip(times[above], times[below], strict=True))


def race_direct(title, workload, turns):
    protocol, arguments, answers = workload
    peers = {"bare": bare_loop, "simpy": with_simpy, "mesa": with_mesa}
    drivers = {name: partial(getattr(module, protocol), *arguments) for name, module in peers.items()}
    drivers["direct"] = partial(getattr(with_congest, protocol), *arguments, "direct")
    times = race(drivers, answers, turns)
    ratios = (ratio(times, *pair) for pair in [("direct", "bare"), ("simpy", "direct"), ("mesa", "direct")])
    print_row(title, f"{1000 * median(times['direct']):,.0f} ms", *(f"{each:.2f}" for each in ratios))


def race_trio(title, workload, turns):
    protocol, arguments, answers = workload
    theirs = partial(getattr(plain_trio, protocol), *arguments)
    if protocol == "bellman_ford":
        theirs = partial(
            theirs, congest.sssp(*arguments, algorithm="bellman-ford", engine="direct").rounds - 1
        )
    ours = partial(getattr(with_congest, protocol), *arguments, "trio")
    times = race({"plain": theirs, "trio": ours}, answers, turns)
    print_row(title, f"{1000 * median(times['trio']):,.0f} ms", f"{ratio(times, 'plain', 'trio'):.1f}")


if __name__ == "__main__":
    print(f"\ncongest is {'compiled' if congest.COMPILED else 'pure Python'}.")
    grid = "Bellman–Ford, `grid:64x64`", bellman_ford("grid:64x64")
    chat = "200 rounds of gossip, `grid:32x32`", gossip("grid:32x32", 200)
    print_header("Workload", "`direct`", "÷ bare loop", "SimPy ÷ `direct`", "Mesa ÷ `direct`")
    race_direct(*grid, turns=15)
    race_direct("Bellman–Ford, `path:2000`", bellman_ford("path:2000"), turns=60)
    race_direct(*chat, turns=9)
    print_header("Workload", "`trio`", "Plain trio ÷ `trio`")
    race_trio(*grid, turns=1)
    # The plain script takes minutes on 2,000 nodes. Its time is quadratic, so this understates the ratio.
    race_trio("Bellman–Ford, `path:500`", bellman_ford("path:500"), turns=3)
    race_trio(*chat, turns=5)
