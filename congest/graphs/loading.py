"""The GRAPH argument of the commands: a file, a real network from topohub, or a generator."""

import difflib
import importlib.resources
import os
import re
from pathlib import Path
from typing import Any

import networkx as nx

from congest.errors import InputError
from congest.graphs.generators import GENERATORS, generate
from congest.graphs.limits import Limits
from congest.graphs.reading import read_graph
from congest.graphs.simple import Graph


def names_a_file(name: str) -> bool:
    return os.path.exists(name) or not re.match(r"[\w-]{2,}:", name)


def load_graph(
    name: str | os.PathLike[str], weight: str | None = None, format: str | None = None, **options: Any
) -> Graph:
    """As `read_graph`, where `name` may also be `topohub:KEY` or a generator such as `grid:64x64`."""
    name = os.fspath(name)
    if names_a_file(name):
        return read_graph(name, weight, format, **options)
    family, _, rest = name.partition(":")
    if family == "topohub":
        graph = read_graph(_topohub_file(rest), weight, "json", **options)
    elif family in GENERATORS:
        require_generated_weight(weight)
        graph = generate(family, rest, options.get("limits") or Limits())
        if weight == "none":
            nx.set_edge_attributes(graph, 1, "weight")
        graph.graph.update(format="generator", weight=None if weight == "none" else "weight")
    else:
        raise InputError(
            f"{name}: no such file, and {family!r} is not one of topohub, {', '.join(GENERATORS)}"
        )
    graph.name = name
    return graph


def require_generated_weight(weight: str | None) -> None:
    if weight not in (None, "weight", "none"):
        raise InputError(f"a generated graph has no weight {weight!r}. There are 'weight', 'none'")


def _topohub_file(key: str) -> Path:
    # topohub.get would leave the file open, and read it in the locale's encoding.
    folder = Path(str(importlib.resources.files("topohub"))) / "data"
    keys = sorted(
        file.relative_to(folder).as_posix().removesuffix(".json") for file in folder.rglob("*.json")
    )
    if key not in keys:
        nearest = [k for k in keys if key and key.casefold() in k.casefold()][:3]
        nearest = nearest or difflib.get_close_matches(key, keys, cutoff=0)
        raise InputError(f"topohub has no network {key!r}. Nearest: {', '.join(nearest)}")
    return folder / f"{key}.json"
