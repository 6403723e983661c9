"""What the first line of a log says about the run."""

from collections.abc import Hashable, Iterable, Mapping
from operator import itemgetter
from typing import Any

from congest.graphs.simple import Adjacency
from congest.scheduler.options import Settings


def describe_run(
    settings: Settings, adjacency: Adjacency, ids: Mapping[Hashable, int], bandwidth: float
) -> dict[str, Any]:
    names = ("engine", "model", "seed", "ids", "until_quiet", "max_rounds", "faults", "problem")
    nodes = sorted(ids.items(), key=itemgetter(1))
    ends = ((ids[u], ids[v], weight) for u, links in adjacency.items() for v, weight in links.items())
    return {
        **{name: getattr(settings, name) for name in names},
        "bandwidth": bandwidth,
        "graph": {
            "name": str(settings.graph.name),
            "nodes": [_describe_node(node, label, settings.graph.nodes[label]) for label, node in nodes],
            "edges": sorted(edge for edge in ends if edge[0] < edge[1]),
        },
    }


def _describe_node(node: int, label: Hashable, known: Mapping[str, Any]) -> dict[str, Any]:
    described: dict[str, Any] = {"id": node, "label": label}
    if "label" in known:
        described["name"] = str(known["label"])
    pos = known.get("pos", (known["x"], known["y"]) if "x" in known and "y" in known else None)
    if isinstance(pos, Iterable) and not isinstance(pos, str):
        described["pos"] = list(pos)
    return described
