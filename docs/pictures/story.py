"""What happened in the run at the top of docs/algorithm.md, read from that run's log."""

import contextlib
import functools
import io
import re
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any

import networkx as nx

import congest

PAGE = Path(__file__).parents[1] / "algorithm.md"


class Story:
    """The page's first snippet gives the network and the numbers. Its labels are also its IDs."""

    def __init__(self) -> None:
        page: dict[str, Any] = {}
        with contextlib.redirect_stdout(io.StringIO()):
            exec(re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)[0], page)
        self.graph, self.profile, self.paths = page["graph"], page["small"], page["paths"]
        # The protocol that `sssp` runs. Its outputs also have what each node learned on the way.
        hkn = functools.partial(congest.protocols.hkn, epsilon=self.paths.epsilon, profile=self.profile)
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder) / "run.jsonl"
            self.run = congest.run(
                self.graph, hkn, inputs={0: True}, model="broadcast", trace=log, trace_level="nodes"
            )
            self._events = [record for record in congest.read_trace(log) if record.kind == "node"]
        self.parents = self.logged("joined the tree", "parent")
        self.depths = self.logged("joined the tree", "depth")
        self.types = self.logged("type chosen", "type")
        self.centers = sorted(self.logged("center elected", "center"))
        self.hubs = sorted(
            v for v, priority in self.logged("priority chosen", "priority").items() if priority
        )
        self.overlay = self._edges("overlay measured", "overlay_edges")
        self.hop_set = self._edges("hop set built", "hop_set_edges")

    def logged(self, event: str, field: str) -> dict[int, Any]:
        return {record.node: record.fields[field] for record in self._events if record.event == event}

    def ball(self, node: int) -> list[int]:
        """The nodes within the ball's radius, on weights rounded up to the unit of the node's type."""
        unit = min(weight for _, _, weight in self.graph.edges(data="weight")) << self.types[node]
        within = nx.single_source_dijkstra_path_length(
            self.graph, node, self.profile.ball_radius, lambda u, v, link: -(-link["weight"] // unit)
        )
        return sorted(within)

    def fewest_hops(self, with_hop_set: bool) -> list[int]:
        """The centers on a way from the source to the last center. On a road all such ways are short."""
        edges = nx.compose(self.overlay, self.hop_set) if with_hop_set else self.overlay
        ways = sorted(nx.all_shortest_paths(edges, 0, self.centers[-1]))
        return max(ways, key=lambda way: sum(hop in self.hop_set.edges for hop in pairwise(way)))

    def last_stretch(self, node: int) -> tuple[int, int, int]:
        """The center that gave a node its estimate, that center's distance, and the node's way to it."""
        center, known = self.logged("estimate set", "via_center")[node], self.run.outputs[node]
        way = known.tables.to_centers[center].distance
        return center, known.distance - way, way

    def _edges(self, event: str, field: str) -> nx.Graph:
        edges = nx.Graph()
        for u, weights in self.logged(event, field).items():
            edges.add_weighted_edges_from((u, int(v), weight) for v, weight in weights.items())
        return edges
