"""Filling a caption in with the numbers that no node knows."""

import math
import re
from collections import defaultdict
from fractions import Fraction
from typing import Any

from congest.graphs.distances import exact_distances
from congest.traces.picture import Picture, Scene, Size, lines_of
from congest.traces.units import Units, count

_BLANK = re.compile(r"\{(count|colours|hops|weight):([^{}:]+)(?::([^{}]*))?\}")
Adjacency = defaultdict[int, dict[int, Any]]


def fill_in(scene: Scene, picture: Picture, units: Units, source: int | None) -> tuple[str, list[Any]]:
    """Return the caption, and for each count of hops in it a name and the longest of the routes counted."""
    routes: list[tuple[str, list[int]]] = []
    target: int | None = None

    def value(blank: re.Match[str]) -> str:
        nonlocal target
        what, subject, detail = blank[1], blank[2], blank[3] or ""
        if what in ("count", "colours"):
            size = scene.sizes.get(subject, Size())
            return count(size.items if what == "count" else size.colours, detail)
        try:
            if what == "weight":
                return units.text(int(subject) if subject.isdecimal() else float(subject))
            slack = Fraction(detail or 0)
        except (ValueError, ZeroDivisionError):
            return blank[0]
        if source is None or slack < 0:
            return "? hops"
        found = _fewest_hops(_network_of(picture, subject.split("+")), source, slack)
        most = max(map(len, found.values())) - 1
        # All routes of a caption go to one node, so that they can be compared.
        target = target if target in found else max(found, key=lambda node: len(found[node]))
        assert target is not None
        routes.append(
            (f"{count(len(found[target]) - 1, 'hop')} by {subject.replace('+', ' and ')}", found[target])
        )
        return count(most, "hop")

    return _BLANK.sub(value, scene.caption), routes


def _network_of(picture: Picture, names: list[str]) -> Adjacency:
    network: Adjacency = defaultdict(dict)
    for layer in filter(None, map(picture.layers.get, names)):
        for node, drawing in layer.drawn.items():
            lengths = drawing.get("lengths") or [1] * len(drawing.get("link", ()))
            for (u, v), length in zip(lines_of(node, drawing), lengths, strict=False):
                if isinstance(length, int | float) and length >= 0:
                    network[u][v] = network[v][u] = min(length, network[u].get(v, math.inf))
    return network


def _fewest_hops(network: Adjacency, source: int, slack: Fraction) -> dict[int, list[int]]:
    """Return for each node a route of the fewest hops among those within 1 + `slack` of its distance."""
    exact = exact_distances(network, source)
    found: dict[int, list[int]] = {}
    best: dict[int, Any] = {source: 0}
    lowered = {source: [source]}
    while lowered:
        offers = [(best[node], route) for node, route in lowered.items()]
        lowered = {}
        for distance, route in offers:
            if distance <= (1 + slack) * exact[route[-1]]:
                found.setdefault(route[-1], route)
            for other, length in network[route[-1]].items():
                if distance + length < best.get(other, math.inf):
                    best[other], lowered[other] = distance + length, [*route, other]
    return found
