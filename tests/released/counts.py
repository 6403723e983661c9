"""Runs whose counts users may have cited. What this prints is stored in `counts.json`."""

import json

import attrs

import congest
from congest import protocols

MEASURED = {"measure": ["congestion", "awake_rounds"], "cut": range(10)}


def _run(protocol, **options):
    return lambda graph, engine: congest.run(graph, protocol, engine=engine, **options)


def _with_faults(graph, engine):
    faults = congest.Faults(loss=0.2, crashes={3: 2}, link_failures={min(graph.edges): 1})
    return congest.run(graph, protocols.elect_leader, engine=engine, faults=faults, seed=3, **MEASURED)


def _paths(**options):
    return lambda graph, engine: congest.sssp(graph, 0, 0.25, engine=engine, **options)


RUNS = {
    "elect_leader": _run(protocols.elect_leader, ids="shuffled", **MEASURED),
    "elect_leader with faults": _with_faults,
    "maximal_independent_set": _run(protocols.maximal_independent_set, seed=1),
    "colour": _run(protocols.colour, seed=2, model="clique"),
    "minimum_spanning_tree": _run(protocols.minimum_spanning_tree),
    "all_pairs_hops": _run(protocols.all_pairs_hops, model="local"),
    "hkn": _paths(),
    "hkn, fewest-rounds": _paths(profile="fewest-rounds"),
    "hkn, paper": _paths(profile="paper"),
    "hkn, clique": _paths(model="clique"),
    "nanongkai": _paths(algorithm="nanongkai", seed=4),
    "bellman-ford": _paths(algorithm="bellman-ford"),
    "three sources": lambda graph, engine: congest.multi_source(graph, [0, 7, 20], 0.25, engine=engine),
    "diameter": lambda graph, engine: congest.diameter(graph, 0.25, engine=engine),
}
GRAPHS = ("grid:5x5", "highway:32")


def count(name, graph, engine):
    result = RUNS[name](congest.load_graph(graph), engine)
    counts = {
        "total": [result.rounds, result.messages, result.bits, result.max_message_bits],
        "phases": [list(attrs.astuple(phase)) for phase in result.phases],
    }
    if result.faults:
        counts["lost"] = result.faults.lost_messages
    if getattr(result, "congestion", None):
        counts["measures"] = [max(result.congestion.values()), *result.awake_rounds.values(), result.cut_bits]
    return counts


if __name__ == "__main__":
    lines = (f'"{n} on {g}": {json.dumps(count(n, g, "direct"))}' for n in RUNS for g in GRAPHS)
    print("{\n" + ",\n".join(lines) + "\n}")
