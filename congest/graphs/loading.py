"""The GRAPH argument of the commands: a file, a real network from topohub, or a generator."""

import difflib
import importlib.resources
import json
import os
from pathlib import Path

import networkx as nx

from congest.errors import InputError
from congest.graphs.generators import GENERATORS, generate
from congest.graphs.readers import read_graph
from congest.graphs.simple import Graph


def load_graph(name: str | os.PathLike[str]) -> Graph:
    """Return the graph for a path, `topohub:KEY` or a generator such as `grid:64x64`.

    Its lengths are under "weight".
    """
    name = os.fspath(name)
    family, colon, rest = name.partition(":")
    if not colon or os.path.exists(name):
        return read_graph(name)
    if family == "topohub":
        graph = _from_topohub(rest)
    elif family in GENERATORS:
        graph = generate(family, rest)
    else:
        raise InputError(
            f"{name}: no such file, and {family!r} is not one of topohub, {', '.join(GENERATORS)}"
        )
    graph.name = name
    return graph


def _from_topohub(key: str) -> Graph:
    import topohub

    folder = Path(str(importlib.resources.files(topohub))) / "data"
    keys = sorted(
        file.relative_to(folder).as_posix().removesuffix(".json") for file in folder.rglob("*.json")
    )
    if key not in keys:
        nearest = [k for k in keys if key and key.casefold() in k.casefold()][:3]
        nearest = nearest or difflib.get_close_matches(key, keys, cutoff=0)
        raise InputError(f"topohub has no network {key!r}. Nearest: {', '.join(nearest)}")
    # topohub.get leaves its file open, and reads it in the locale's encoding.
    network = json.loads((folder / f"{key}.json").read_bytes())
    graph: Graph = nx.Graph()
    for node in network["nodes"]:
        graph.add_node(node["id"], **{ours: node[its] for ours, its in _NODE_FIELDS if its in node})
    graph.add_weighted_edges_from((link["source"], link["target"], link["dist"]) for link in network["edges"])
    return graph


_NODE_FIELDS = (("label", "name"), ("pos", "pos"))
