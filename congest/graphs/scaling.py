"""Encode real weights, with decimals and zeros, as the positive integers that the paper needs."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs
import networkx as nx

from congest.errors import InputError
from congest.graphs.simple import Adjacency, Graph, Link, simple_adjacency, weighted_links
from congest.maths.exact import as_epsilon, as_fraction

# The part of ε that the encoding may spend (δ), once on rounding and once on links of weight zero.
_ENCODING_SHARE = Fraction(1, 64)
# Decimals are kept exactly as long as that makes the lightest link no heavier than this.
_LONGEST_EXACT = 10**6


@attrs.frozen
class ScaledWeights:
    """A network with positive integer weights that stands for one with any non-negative weights."""

    adjacency: Adjacency = attrs.field(repr=False)
    epsilon: Fraction
    """The ε to run with: what the encoding has left of the one that was asked for."""
    unit: Fraction
    zero_factor: int
    """K. Links of weight zero weigh 1, and all others K for each unit. Without such links it is 1."""

    @property
    def graph(self) -> Graph:
        graph: Graph = nx.Graph()
        graph.add_nodes_from(self.adjacency)
        graph.add_weighted_edges_from(
            (u, v, w) for u, links in self.adjacency.items() for v, w in links.items()
        )
        return graph

    def restore(self, distance: int) -> Fraction:
        """Return a distance in the scaled network in the original units."""
        return distance // self.zero_factor * self.unit


def scale_weights(graph: Graph, epsilon: Fraction | float, weight: str | None = "weight") -> ScaledWeights:
    """Return `graph` with positive integer weights, for running the paper's protocols directly.

    A (1 + result.epsilon)-approximate distance in it restores to a (1+ε)-approximate one in `graph`.
    """
    return encode(exact_adjacency(graph, weight), as_epsilon(epsilon))


def exact_adjacency(graph: Graph, weight: str | None) -> Adjacency:
    """Return the simple undirected network, with each weight checked and as an `int` or a `Fraction`."""

    def checked() -> Iterator[Link]:
        for u, v, value in links:
            yield u, v, value if type(value) is int and value >= 0 else _exact_weight(u, v, value)

    links = weighted_links(graph, weight)
    return simple_adjacency(graph, checked())


def _exact_weight(u: Any, v: Any, value: Any) -> Fraction | int:
    try:
        exact = as_fraction(value)
    except TypeError:
        fault = "is not a number"
    except ValueError:
        fault = "is not finite"
    else:
        if exact >= 0:
            return exact.numerator if exact.denominator == 1 else exact
        fault = "is negative"
    raise InputError(f"the weight {value!r} of the link between {u!r} and {v!r} {fault}")


def encode_exactly(adjacency: Adjacency) -> ScaledWeights:
    """Multiply by the common denominator. Zeros stay, so this suits only exact algorithms."""
    unit = Fraction(1, math.lcm(*{weight.denominator for weight in _weights(adjacency)}))
    return ScaledWeights(_in_units(adjacency, unit, 1, zero=0), Fraction(0), unit, 1)


def encode(adjacency: Adjacency, epsilon: Fraction) -> ScaledWeights:
    weights = _weights(adjacency)
    delta = _ENCODING_SHARE * epsilon
    budget = 1 + epsilon
    lightest = min(weights - {0}, default=1)
    unit = Fraction(1, math.lcm(*{weight.denominator for weight in weights}))
    if unit != 1:
        # Charged even where nothing is rounded, so that an answer in floats cannot end up an ulp too high.
        budget /= 1 + delta
        if lightest / unit > _LONGEST_EXACT:
            unit = max(unit, _power_of_ten_below(delta * lightest))
    zero_factor = 1
    if 0 in weights:
        # A whole path of zero links then stays below one unit, and is rounded away by `restore`.
        budget /= 1 + delta
        zero_factor = math.ceil(2 * len(adjacency) / delta)
    return ScaledWeights(_in_units(adjacency, unit, zero_factor, zero=1), budget - 1, unit, zero_factor)


def _weights(adjacency: Adjacency) -> set[Fraction | int]:
    return {weight for links in adjacency.values() for weight in links.values()}


def _in_units(adjacency: Adjacency, unit: Fraction, factor: int, zero: int) -> Adjacency:
    scaled = {weight: math.ceil(weight / unit) * factor or zero for weight in _weights(adjacency)}
    return {u: {v: scaled[weight] for v, weight in links.items()} for u, links in adjacency.items()}


def _power_of_ten_below(limit: Fraction) -> Fraction:
    power = Fraction(1)
    while power > limit:
        power /= 10
    return power
