"""A log as one web page that needs no server and no network."""

import html
import importlib.resources
import itertools
import json
import re
from typing import Any

import networkx as nx

from congest.errors import InputError
from congest.traces.layout import place_nodes
from congest.traces.reader import Trace
from congest.traces.records import (
    LOSSES,
    EndRecord,
    FaultRecord,
    MessageRecord,
    NodeRecord,
    RoundRecord,
    RunRecord,
)
from congest.traces.thinning import Sample, compact

PAGE_BYTES = 19_000_000
_LONGEST_MESSAGE = 120


def render_page(trace: Trace, page_bytes: int = PAGE_BYTES) -> str:
    folder = importlib.resources.files("congest.traces") / "page"
    scripts = ("colours.js", "model.js", "map.js", "timeline.js", "inspector.js", "main.js")
    parts = {
        "title": html.escape(trace.header.graph.get("name") or "congest replay"),
        "style": (folder / "page.css").read_text("utf-8"),
        "script": "\n".join((folder / name).read_text("utf-8") for name in scripts),
        "data": _page_data(trace, page_bytes),
    }
    # In one pass, so that nothing inside a part is taken for a placeholder.
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], (folder / "page.html").read_text("utf-8"))


def _page_data(trace: Trace, page_bytes: int) -> str:
    header = trace.header
    index = {node["id"]: i for i, node in enumerate(header.graph["nodes"])}
    if 60 * len(index) + 14 * len(header.graph["edges"]) > 0.7 * page_bytes:
        raise InputError(
            f"a network of {len(index):,} nodes and {len(header.graph['edges']):,} links is too large to draw"
        )
    network = compact(_network(header, index))
    room = page_bytes - len(network)
    if room < page_bytes / 10:
        raise InputError("the names of the network's nodes alone would fill the page")
    shares = (0.25, 0.3, 0.45) if header.level == "messages" else (0.6, 0.4, 0)
    faults = Sample(room // 5 if header.faults else 0)
    frames, events, messages = (Sample(int(room * share * (0.8 if header.faults else 1))) for share in shares)
    phases: dict[str, int] = {}
    frame = event = -1
    # Some algorithms know a source by its turn, and log that with each estimate or once before them.
    sources = _source_ids(header)
    searching: dict[int, int] = {}
    # A round's faults follow its messages.
    in_flight: list[list[Any]] = []
    lost: set[tuple[int, int]] = set()
    crashed: set[int] = set()
    unsound: list[list[Any]] = []
    for _, group in itertools.groupby(trace, _transmission):
        for record in group:
            if in_flight and not isinstance(record, MessageRecord | FaultRecord):
                for entry in _with_losses(in_flight, lost, crashed):
                    messages.add(max(frame, 0), entry)
                in_flight, lost = [], set()
            if isinstance(record, MessageRecord):
                if messages.wants(max(frame, 0)):
                    receivers = [index[record.to], *(index[other.to] for other in group)]  # type: ignore[union-attr]
                    text = _as_text(record.message)
                    in_flight.append([record.round, index[record.node], receivers, text, record.bits, []])
                break
            if isinstance(record, RoundRecord) and record.messages:
                if frames.wants(frame := frame + 1):
                    senders = [index[v] for v in record.broadcasts or ()]
                    sends = [index[v] for pair in record.sends or () for v in pair]
                    phase = phases.setdefault(record.phase, len(phases))
                    frames.add(frame, [record.round, phase, record.messages, record.bits, senders, sends])
            elif isinstance(record, FaultRecord):
                node = index[record.node]
                if record.to is None:
                    if record.fault == "crash":
                        crashed.add(node)
                    unsound.append([record.round, node, record.fault])
                    what = ("crashed", {"crashed": True}) if record.fault == "crash" else ("is Byzantine", {})
                    events.add(
                        event := event + 1, [record.round, node, *what], key=(record.node, record.fault)
                    )
                    continue
                if in_flight and record.fault in LOSSES:
                    lost.add((node, index[record.to]))
                if faults.wants(max(frame, 0)):
                    kind = "lost" if record.fault in LOSSES else record.fault
                    detail = _as_text(record.message) if kind == "replace" else record.arrives
                    faults.add(max(frame, 0), [record.round, node, index[record.to], kind, detail])
            elif isinstance(record, NodeRecord) and not record.is_drawing:
                fields = record.fields
                if sources and record.event == "turn begun":
                    searching[record.node] = sources[fields["turn"]]
                elif "estimate" in fields and len(sources) > 1 and "turn" in fields:
                    fields = {"source": sources[fields["turn"]], **fields}
                elif "estimate" in fields and record.node in searching:
                    fields = {"source": searching[record.node], **fields}
                item = [record.round, index[record.node], str(record.event), _exact(fields)]
                events.add(event := event + 1, item, key=(record.node, item[2], str(fields.get("source"))))
    assert isinstance(record, EndRecord)
    about = {
        "title": header.graph.get("name") or "",
        **{key: getattr(header, key) for key in ("level", "model", "bandwidth", "problem", "is_filtered")},
        **{key: getattr(record, key) for key in ("status", "error", "rounds", "messages")},
        "phases": list(phases),
        "costs": record.phases,
        "strides": {
            "rounds": frames.stride,
            "events": events.stride,
            "messages": messages.stride,
            "faults": faults.stride,
        },
        "unsound": unsound,
    }
    return (
        f'{{"about":{compact(about)},"network":{network},"frames":{frames.as_json()},'
        f'"events":{events.as_json()},"messages":{messages.as_json()},"faults":{faults.as_json()}}}'
    )


def _as_text(message: Any) -> str:
    text = json.dumps(message, ensure_ascii=False)
    return text if len(text) <= _LONGEST_MESSAGE else text[:_LONGEST_MESSAGE] + "…"


def _with_losses(entries: list[list[Any]], lost: set[tuple[int, int]], crashed: set[int]) -> list[list[Any]]:
    """Move the nodes that a message did not reach from its receivers to its last field."""
    for entry in entries if lost or crashed else ():
        _, sender, receivers, *_ = entry
        entry[-1] = [node for node in receivers if (sender, node) in lost or node in crashed]
        entry[2] = [node for node in receivers if (sender, node) not in lost and node not in crashed]
    return entries


def _exact(value: Any) -> Any:
    """JavaScript would round a long integer, such as an ID, so it gets the digits as text."""
    if isinstance(value, dict):
        return {key: _exact(part) for key, part in value.items()}
    if isinstance(value, list):
        return list(map(_exact, value))
    return str(value) if isinstance(value, int) and abs(value) > 2**53 else value


def _source_ids(header: RunRecord) -> list[int]:
    nodes = header.graph["nodes"]
    return [
        next(node["id"] for node in nodes if node["label"] == source)
        for source in header.problem.get("sources", ())
    ]


def _transmission(record: Any) -> Any:
    """The lines of one broadcast become one entry."""
    return (record.round, record.node, repr(record.message)) if isinstance(record, MessageRecord) else None


def _network(header: RunRecord, index: dict[int, int]) -> dict[str, Any]:
    graph: nx.Graph[int] = nx.empty_graph(len(index))
    graph.add_weighted_edges_from((index[u], index[v], weight) for u, v, weight in header.graph["edges"])
    points = place_nodes(graph, [node.get("pos") for node in header.graph["nodes"]], header.seed)
    network = {
        "ids": list(map(str, index)),
        "names": list(header.names.values()),
        "x": [round(point.real, 5) for point in points],
        "y": [round(point.imag, 5) for point in points],
        "links": [v for link in graph.edges for v in link],
    }
    if "sources" in header.problem:
        # Stretch is shown for the first source. A link of weight zero was encoded as 1.
        source = index[_source_ids(header)[0]]
        factor = header.problem["zero_factor"]
        exact = nx.single_source_dijkstra_path_length(
            graph, source, weight=lambda u, v, data: data["weight"] // factor
        )
        network |= {"source": source, "exact": [exact.get(v) for v in graph]}
    return network
