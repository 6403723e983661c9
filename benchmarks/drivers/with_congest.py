import math

import congest


async def find_distance(node):
    best = math.inf
    if node.input:
        best = 0
        node.broadcast(best)
    weights = node.neighbors
    while inbox := await node.wait():
        offer = best
        for v, d in inbox.items():
            if d + weights[v] < offer:
                offer = d + weights[v]
        if offer < best:
            best = offer
            node.broadcast(best)
    return best


def bellman_ford(graph, source, engine):
    return congest.run(graph, find_distance, inputs={source: True}, until_quiet=True, engine=engine).outputs


def gossip(graph, rounds, engine):
    async def find_largest(node):
        best = node.id
        for _ in range(rounds):
            node.broadcast(best)
            for heard in (await node.next_round()).values():
                if heard > best:
                    best = heard
        return best

    return congest.run(graph, find_largest, engine=engine).outputs
