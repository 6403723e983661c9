"""The parsers, and telling which one a file needs.

networkx's own readers refuse or misread real files of most of these formats, and give no line numbers.
So the parsers here stand on the standard library's csv, json and expat, and do only what is left.
"""

import re
from collections.abc import Callable

from congest.graphs.formats import gml, markup, node_link, numbered, pajek, table, tntp
from congest.graphs.parsing import ParseState, Records
from congest.graphs.source import Source, UnknownFormat

FORMATS: dict[str, Callable[[ParseState], Records]] = {
    "edgelist": table.parse,
    "csv": table.parse,
    "tsv": table.parse,
    "dimacs": numbered.parse_dimacs,
    "steinlib": numbered.parse_steinlib,
    "metis": numbered.parse_metis,
    "mtx": numbered.parse_matrix_market,
    "pajek": pajek.parse,
    "tntp": tntp.parse,
    "graphml": markup.parse_graphml,
    "gexf": markup.parse_gexf,
    "gml": gml.parse,
    "json": node_link.parse,
}
READ_WHOLE = frozenset({"graphml", "gexf", "gml", "json"})

# Each pattern is matched at the first line that is not blank or a comment.
_OPENINGS = (
    ("dimacs", r"p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$"),
    ("steinlib", r"33D32945|SECTION[ \t]+(Comments?|Graph)[ \t]*$"),
    ("pajek", r"\*(Vertices[ \t]+\d|Network\b)"),
    ("tntp", r"<(NUMBER OF|FIRST THRU)"),
    ("gml", r"((Creator|Version)[ \t].*\s+){0,3}graph\s*\["),
    ("json", r"\{\s*[\"}]|\[\s*[\[{\]]"),
)
_XML = re.compile(r"<\?xml|<!|<(\w+:)?(graphml|gexf|html|svg)\b|<\w+\s+xmlns", re.IGNORECASE)
_FOREIGN = re.compile(
    r"(strict\s+)?(di)?graph(\s+\S+)?\s*\{|\(tlp\b|nodedef>|dl[ \t]+n\s*=|LEDA\.GRAPH|>>graph6", re.IGNORECASE
)
_COMMENT = re.compile(r"\s*([#%]|//|c(\s|$)|$)")
_SUFFIXES = {
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".gml": "gml",
    ".json": "json",
    ".stp": "steinlib",
    ".tntp": "tntp",
}


def recognise(source: Source) -> str:
    """Tell the format by content first, since .gr and .txt each mean several, and by extension second."""
    head = source.head().lstrip()
    if re.match(r"%+\s*MatrixMarket", head, re.IGNORECASE):
        return "mtx"
    if _XML.match(head):
        if root := re.search(r"<(?:\w+:)?(graphml|gexf)\b|<!ENTITY", head):
            return root[1] or "graphml"
        if source.suffix not in (".graphml", ".gexf"):
            raise UnknownFormat("it is XML, and neither GraphML nor GEXF")
        return source.suffix[1:]
    lines = head.split("\n")
    opening = "\n".join(
        lines[next((i for i, line in enumerate(lines) if not _COMMENT.match(line)), 0) :]
    ).lstrip()
    for name, pattern in _OPENINGS:
        if re.match(pattern, opening, re.IGNORECASE | re.MULTILINE):
            return name
    if _FOREIGN.match(opening):
        raise UnknownFormat(f"it starts with {opening[:20]!r}, which is another format")
    if source.suffix in (".tgf", ".lgl", ".sif", ".adjlist", ".multiline_adjlist"):
        raise UnknownFormat(
            f"a {source.suffix} file is another format. If it is an edge list, use --format edgelist"
        )
    if source.suffix == ".mtx" and re.match(r"(\d+)[ \t]+\1[ \t]+\d+[ \t]*$", opening, re.MULTILINE):
        return "mtx"
    if numbered.is_metis(source):
        return "metis"
    if source.suffix in _SUFFIXES and not re.match(r"(\w+[ \t,;]+){1,2}[\w.]+[ \t]*$", opening, re.MULTILINE):
        return _SUFFIXES[source.suffix]
    return source.suffix[1:] if source.suffix in (".csv", ".tsv") else "edgelist"
