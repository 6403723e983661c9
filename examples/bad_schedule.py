"""Let `check` find the crash that breaks a plausible consensus protocol. It needs the extra `testing`."""

import networkx as nx

import congest
from congest.testing import CheckFailure, check


async def agree_early(node: congest.Node) -> int:
    """Flood the least value, and save rounds: once a round brings no news, there can be none left."""
    least = node.id
    while True:
        node.broadcast(least)
        heard = min((await node.next_round()).values(), default=least)
        if heard >= least:
            return least
        least = heard


def agreement(graph: nx.Graph, result: congest.Result) -> bool:
    return len(set(result.outputs.values())) <= 1


if __name__ == "__main__":
    cliques = [nx.complete_graph(n) for n in range(1, 6)]
    check(agree_early, agreement, graphs=cliques)
    print("It passes while nothing fails.\n")
    try:
        check(agree_early, agreement, graphs=cliques, crashes=1)
    except CheckFailure as failure:
        print(failure)
    check(congest.protocols.flood_set, agreement, graphs=cliques, crashes=2, schedules=500)
    print("\nFloodSet passes with two crashes.")
