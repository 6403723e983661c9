"""Read DIMACS shortest-path files and plain edge lists."""

import codecs
import math
import os
import re
import warnings
from pathlib import Path

import networkx as nx

from congest.errors import InputError
from congest.graphs.simple import Graph

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_Line = tuple[int, str]
_Link = tuple[str, str, float]


def read_graph(path: str | os.PathLike[str]) -> Graph:
    """Read a file as an undirected graph with its lengths under "weight"."""
    try:
        lines = [(i, line.strip()) for i, line in enumerate(re.split(r"\r\n|\r|\n", _text(path)), 1)]
        lines = [(number, line) for number, line in lines if line]
        is_dimacs = any(line.split()[:2] == ["p", "sp"] and len(line.split()) == 4 for _, line in lines)
        graph = _build(*(_dimacs(lines) if is_dimacs else _edge_list(lines)))
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None
    graph.name = Path(path).name
    return graph


def _text(path: str | os.PathLike[str]) -> str:
    try:
        data = Path(path).read_bytes()
        return data.decode(
            "utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
        )
    except OSError as error:
        raise InputError(str(error.strerror).lower()) from None
    except UnicodeError:
        raise InputError("it is not text in UTF-8 or UTF-16") from None


def _dimacs(lines: list[_Line]) -> tuple[list[str], list[_Link]]:
    count = arcs = 0
    links = []
    for number, line in lines:
        match line.split():
            case ["p", "sp", n, m] if n.isdecimal() and m.isdecimal():
                count, arcs = int(n), int(m)
            case ["a", u, v, weight] if all(end.isdecimal() and 1 <= int(end) <= count for end in (u, v)):
                links.append((str(int(u)), str(int(v)), _weight(weight, number)))
            case _ if not line.startswith("c"):
                raise InputError(
                    f"line {number}: expected 'a FROM TO WEIGHT' on nodes 1 to {count}: {line[:60]!r}"
                )
    if len(links) != arcs:
        warnings.warn(f"the header announces {arcs} arcs and the file has {len(links)}", stacklevel=3)
    return [str(node) for node in range(1, count + 1)], links


def _edge_list(lines: list[_Line]) -> tuple[list[str], list[_Link]]:
    if lines and re.match(r"%+MatrixMarket", lines[0][1]):
        raise InputError("it is a Matrix Market file, not a DIMACS file or an edge list")
    rows = [(number, line) for number, line in lines if line[0] not in "#%"]
    separator = "\t" if rows and "\t" in rows[0][1] else None
    links = []
    for number, line in rows:
        fields = [field.strip() for field in line.split(separator)]
        if len(fields) not in (2, 3) or len(fields) != len(rows[0][1].split(separator)):
            raise InputError(
                f"line {number}: expected 'FROM TO' or 'FROM TO WEIGHT' throughout: {line[:60]!r}"
            )
        links.append((fields[0], fields[1], _weight(fields[2], number) if fields[2:] else 1))
    return [name for link in links for name in link[:2]], links


def _weight(text: str, line: int) -> float:
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise InputError(f"line {line}: the weight {text[:60]!r} is not a finite number")
    if float(text) < 0:
        raise InputError(f"line {line}: the weight {text} is negative")
    return int(text) if _INTEGER.fullmatch(text) else float(text)


def _build(names: list[str], links: list[_Link]) -> Graph:
    if not names:
        raise InputError("the graph is empty: it has no nodes")
    label = int if all(map(_INTEGER.fullmatch, names)) else str
    graph: Graph = nx.empty_graph(map(label, names))
    for first, second, weight in links:
        u, v = label(first), label(second)
        if u != v and (not graph.has_edge(u, v) or weight < graph[u][v]["weight"]):
            graph.add_edge(u, v, weight=weight)
    return graph
