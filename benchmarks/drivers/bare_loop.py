"""No simulator: adjacency lists and real inboxes, with nothing checked or counted."""

import math
from collections import defaultdict

from drivers import weights_of


def bellman_ford(graph, source):
    links = weights_of(graph)
    best = dict.fromkeys(graph, math.inf)
    best[source] = 0
    senders = [source]
    while senders:
        inboxes = defaultdict(dict)
        for sender in senders:
            message = best[sender]
            for receiver in links[sender]:
                inboxes[receiver][sender] = message
        senders = []
        for node, inbox in inboxes.items():
            weights = links[node]
            offer = best[node]
            for v, d in inbox.items():
                if d + weights[v] < offer:
                    offer = d + weights[v]
            if offer < best[node]:
                best[node] = offer
                senders.append(node)
    return best


def gossip(graph, rounds):
    links = {v: list(links) for v, links in graph.adjacency()}
    best = {v: v for v in graph}
    for _ in range(rounds):
        inboxes = defaultdict(dict)
        for sender, message in best.items():
            for receiver in links[sender]:
                inboxes[receiver][sender] = message
        for node, inbox in inboxes.items():
            largest = best[node]
            for heard in inbox.values():
                if heard > largest:
                    largest = heard
            best[node] = largest
    return best
