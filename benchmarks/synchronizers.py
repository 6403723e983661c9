"""What the synchronizers cost, as multiples of the faultless run's rounds and messages."""

from measuring import print_header, print_row

import congest
from congest import Faults, protocols

SEEDS = range(3)
CONDITIONS = {
    "no faults": Faults(),
    "delays": Faults(max_delay=4),
    "delays and loss": Faults(max_delay=4, loss=0.2),
}


def shortest_paths(**method):
    def solve(graph, synchronizer, **options):
        paths = congest.sssp(graph, synchronizer=synchronizer, **method, **options)
        return paths, (paths.distances, paths.parents)

    return solve


def bundled(protocol):
    def solve(graph, synchronizer, **options):
        chosen = protocols.synchronized(protocol, synchronizer) if synchronizer else protocol
        result = congest.run(graph, chosen, inputs={0: True}, **options)
        return result, result.outputs

    return solve


CASES = [
    ("`hkn`", "topohub:sndlib/germany50", shortest_paths()),
    ("`adaptive`", "topohub:sndlib/germany50", shortest_paths(algorithm="adaptive")),
    ("`bellman-ford`", "star:100", shortest_paths(algorithm="bellman-ford")),
    ("`all_pairs_hops`", "grid:6x6", bundled(protocols.all_pairs_hops)),
    ("`elect_leader`", "complete:24", bundled(protocols.elect_leader)),
    ("`build_bfs_tree`", "path:40", bundled(protocols.build_bfs_tree)),
]

if __name__ == "__main__":
    print_header("Protocol", "Network", "Faultless", "Synchronizer", *map(str.capitalize, CONDITIONS))
    for name, network, solve in CASES:
        graph = congest.load_graph(network)
        plain, answer = solve(graph, None, engine="direct")
        for synchronizer in ("alpha", "beta"):
            cells = []
            for faults in CONDITIONS.values():
                seeds = SEEDS if faults != Faults() else [0]
                runs = [
                    solve(graph, synchronizer, engine="direct", faults=faults, seed=seed) for seed in seeds
                ]
                assert all(found == answer for _, found in runs)
                rounds, messages = (
                    max(getattr(run, cost) for run, _ in runs) for cost in ("rounds", "messages")
                )
                cells.append(f"{rounds / plain.rounds:,.1f} / {messages / plain.messages:,.1f}")
            about = (
                name,
                f"`{network.removeprefix('topohub:sndlib/')}`",
                f"{plain.rounds:,} / {plain.messages:,}",
            )
            print_row(*(about if synchronizer == "alpha" else ("", "", "")), synchronizer, *cells)
