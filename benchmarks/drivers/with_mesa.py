"""An agent per node of Mesa's network space, activated in two stages. Idle agents are left out."""

import math

import mesa
from mesa.agent import AgentSet
from mesa.discrete_space import FixedAgent, Network

from drivers import weights_of


class Node(FixedAgent):
    def __init__(self, model, cell, weights, best):
        super().__init__(model)
        self.cell, self.name, self.weights, self.best = cell, cell.coordinate, weights, best
        self.inbox = {}
        self.neighbors = None

    def send(self):
        if self.neighbors is None:
            self.neighbors = list(self.cell.neighborhood.agents)
        for neighbor in self.neighbors:
            if not neighbor.inbox:
                self.model.receivers.append(neighbor)
            neighbor.inbox[self.name] = self.best

    def relax(self):
        weights = self.weights
        offer = min(d + weights[v] for v, d in self.inbox.items())
        self.inbox = {}
        if offer < self.best:
            self.best = offer
            self.model.senders.append(self)

    def keep_largest(self):
        self.best = max(self.best, *self.inbox.values())
        self.inbox = {}


class Rounds(mesa.Model):
    def __init__(self, graph, first_value):
        super().__init__(rng=0)
        self.space = Network(graph, random=self.random)
        self.senders, self.receivers = [], []
        for v, weights in weights_of(graph).items():
            Node(self, self.space[v], weights, first_value(v))

    def answers(self):
        return {agent.name: agent.best for agent in self.agents}


class BellmanFord(Rounds):
    def step(self):
        senders, self.senders, self.receivers = self.senders, [], []
        AgentSet(senders, self.random).do("send")
        AgentSet(self.receivers, self.random).do("relax")
        self.running = bool(self.senders)


class Gossip(Rounds):
    def step(self):
        self.receivers = []
        self.agents.do("send")
        self.agents.do("keep_largest")


def bellman_ford(graph, source):
    model = BellmanFord(graph, lambda v: 0 if v == source else math.inf)
    model.senders = list(model.space[source].agents)
    model.run_model()
    return model.answers()


def gossip(graph, rounds):
    model = Gossip(graph, lambda v: v)
    for _ in range(rounds):
        model.step()
    return model.answers()
