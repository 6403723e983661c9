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

    def send(self):
        name, best, receivers = self.name, self.best, self.model.receivers
        for neighbor in self.neighbors:
            if not neighbor.inbox:
                receivers.append(neighbor)
            neighbor.inbox[name] = best

    def tell(self):
        """All agents run in every round, so it need not note who has mail."""
        name, best = self.name, self.best
        for neighbor in self.neighbors:
            neighbor.inbox[name] = best

    def relax(self):
        weights = self.weights
        offer = self.best
        for v, d in self.inbox.items():
            if d + weights[v] < offer:
                offer = d + weights[v]
        self.inbox = {}
        if offer < self.best:
            self.best = offer
            self.model.senders.append(self)

    def keep_largest(self):
        best = self.best
        for heard in self.inbox.values():
            if heard > best:
                best = heard
        self.best, self.inbox = best, {}


class Rounds(mesa.Model):
    def __init__(self, graph, first_value):
        super().__init__(rng=0)
        self.space = Network(graph, random=self.random)
        self.senders, self.receivers = [], []
        for v, weights in weights_of(graph).items():
            Node(self, self.space[v], weights, first_value(v))
        for agent in self.agents:
            agent.neighbors = [cell.agents[0] for cell in agent.cell.connections.values()]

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
        self.agents.do("tell")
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
