"""What the first line of a log says about the run."""

from collections.abc import Iterable, Mapping
from typing import Any

from congest.actors.links import Port
from congest.scheduler.settings import Settings


def describe_run(settings: Settings, ports: Mapping[int, Port], bandwidth: float) -> dict[str, Any]:
    names = ("engine", "model", "seed", "ids", "until_quiet", "max_rounds", "faults", "problem")
    return {
        **{name: getattr(settings, name) for name in names},
        "bandwidth": bandwidth,
        "graph": {
            "name": str(settings.graph.name),
            "nodes": [_describe_node(port, settings.graph.nodes[port.label]) for port in ports.values()],
            "edges": [
                (u, v, weight) for u, port in ports.items() for v, weight in port.weights.items() if u < v
            ],
        },
    }


def _describe_node(port: Port, known: Mapping[str, Any]) -> dict[str, Any]:
    described: dict[str, Any] = {"id": port.id, "label": port.label}
    if "label" in known:
        described["name"] = str(known["label"])
    pos = known.get("pos", (known["x"], known["y"]) if "x" in known and "y" in known else None)
    if isinstance(pos, Iterable) and not isinstance(pos, str):
        described["pos"] = list(pos)
    return described
