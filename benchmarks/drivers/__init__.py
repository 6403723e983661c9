"""The same two protocols for congest and its peers.

Each module has `bellman_ford(graph, source)` and `gossip(graph, rounds)`, which go from a networkx graph to
each node's answer. In gossip every node broadcasts, in every round, the largest ID that it has heard of.
All go through an inbox with a plain loop, which is faster than `min` or `max`.
"""


def weights_of(graph):
    return {v: {u: data["weight"] for u, data in links.items()} for v, links in graph.adjacency()}
