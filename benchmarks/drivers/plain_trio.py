"""A task per node and a memory channel per direction of a link. Everyone wakes in every round.

Each round a node puts a message, or `None`, on each link and takes one from each, which keeps all in step.
"""

import math

import trio

from drivers import weights_of


def simulate(graph, protocol):
    channels = {(u, v): trio.open_memory_channel(1) for u in graph for v in graph[u]}
    weights, answers = weights_of(graph), {}

    async def run_node(v):
        outgoing = [channels[v, u][0] for u in graph[v]]
        incoming = {u: channels[u, v][1] for u in graph[v]}

        async def exchange(message):
            for channel in outgoing:
                await channel.send(message)
            inbox = {}
            for u, channel in incoming.items():
                if (heard := await channel.receive()) is not None:
                    inbox[u] = heard
            return inbox

        answers[v] = await protocol(v, weights[v], exchange)

    async def main():
        async with trio.open_nursery() as nursery:
            for v in graph:
                nursery.start_soon(run_node, v)

    trio.run(main)
    return answers


def bellman_ford(graph, source, rounds):
    """It is told how many rounds are needed, so that it pays nothing to detect the end."""

    async def protocol(name, weights, exchange):
        best, news = (0, 0) if name == source else (math.inf, None)
        for _ in range(rounds):
            offer = min((d + weights[v] for v, d in (await exchange(news)).items()), default=math.inf)
            best, news = (offer, offer) if offer < best else (best, None)
        return best

    return simulate(graph, protocol)


def gossip(graph, rounds):
    async def protocol(best, _, exchange):
        for _ in range(rounds):
            best = max(best, *(await exchange(best)).values())
        return best

    return simulate(graph, protocol)
