"""A process per node and one event per broadcast. Idle nodes sleep."""

import math

import simpy

from drivers import weights_of


class Node:
    def __init__(self, env, name, weights, everyone):
        self.env, self.name, self.weights, self.everyone = env, name, weights, everyone
        self.inbox = {}
        self.mail = env.event()

    def broadcast(self, message):
        self.env.timeout(1, message).callbacks.append(self.deliver)

    def deliver(self, event):
        # Events of one time go in the order of their making, so all deliveries precede the wake-ups.
        for neighbor in self.weights:
            receiver = self.everyone[neighbor]
            if not receiver.inbox:
                receiver.mail.succeed()
            receiver.inbox[self.name] = event.value

    def take_inbox(self):
        inbox, self.inbox, self.mail = self.inbox, {}, self.env.event()
        return inbox


def simulate(graph, process):
    env, everyone = simpy.Environment(), {}
    for v, weights in weights_of(graph).items():
        everyone[v] = Node(env, v, weights, everyone)
        env.process(process(everyone[v]))
    env.run()
    return {v: node.best for v, node in everyone.items()}


def bellman_ford(graph, source):
    def process(node):
        node.best = math.inf
        if node.name == source:
            node.best = 0
            node.broadcast(0)
        weights = node.weights
        while True:
            yield node.mail
            offer = node.best
            for v, d in node.take_inbox().items():
                if d + weights[v] < offer:
                    offer = d + weights[v]
            if offer < node.best:
                node.best = offer
                node.broadcast(offer)

    return simulate(graph, process)


def gossip(graph, rounds):
    def process(node):
        node.best = node.name
        for _ in range(rounds):
            node.broadcast(node.best)
            yield node.mail
            for heard in node.take_inbox().values():
                if heard > node.best:
                    node.best = heard

    return simulate(graph, process)
