"""GraphML and GEXF."""

from collections.abc import Iterator
from typing import Any, NoReturn
from xml.parsers import expat

import attrs

from congest.graphs.parsing import WEIGHT_NAMES, AttributedLink, ParseState, Records, fault


@attrs.define
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    parent: "_Element | None"
    text: list[str] = attrs.Factory(list)
    fields: dict[str, Any] = attrs.Factory(dict)
    """What the elements inside it have said about it."""

    def require(self, name: str) -> str:
        if name not in self.attributes:
            raise fault(self.line, f"<{self.tag}> has no {name}")
        return self.attributes[name]

    def within(self, *tags: str) -> "_Element":
        """Return the nearest enclosing element with one of the tags, or else the root."""
        element = self.parent or self
        while element.parent and element.tag not in tags:
            element = element.parent
        return element


def _elements(state: ParseState) -> Iterator[_Element]:
    """Yield each element as it closes. Namespaces are ignored, since real files get them wrong."""
    parser = expat.ParserCreate()
    stack: list[_Element] = []
    closed: list[_Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber
        stack.append(_Element(tag.rpartition(":")[2], attributes, line, stack[-1] if stack else None))
        if len(stack) > state.source.limits.depth:
            state.source.limits.check("depth", len(stack), f"line {line}: the depth of nesting")

    def refuse_entities(*_: object) -> NoReturn:
        raise fault(parser.CurrentLineNumber, "XML entities are not read: they can expand without bound")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: closed.append(stack.pop())
    parser.CharacterDataHandler = lambda text: (
        stack[-1].text.append(text) if stack[-1].tag != "graph" else None
    )
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entities
    parser.buffer_text = True
    with state.source.open() as file:
        chunk = file.read(1 << 20)
        # expat allows nothing before the declaration, so it never sees blank lines that stand there.
        chunk = chunk.lstrip() if chunk.lstrip().startswith("<?xml") else chunk
        try:
            while chunk:
                parser.Parse(chunk)
                yield from closed
                closed.clear()
                chunk = file.read(1 << 20)
            parser.Parse("", True)
        except expat.ExpatError as error:
            raise fault(error.lineno, f"it is not well-formed XML: {expat.ErrorString(error.code)}") from None
    yield from closed


def parse_graphml(state: ParseState) -> Records:
    graphs = 0
    names: dict[str, str] = {}
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    nodes: list[str] = []
    links: list[AttributedLink] = []
    for element in _elements(state):
        tag, given, text = element.tag, element.attributes, "".join(element.text).strip()
        if tag == "key":
            name = names[element.require("id")] = given.get("attr.name", given["id"])
            for kind, values in defaults.items():
                if "default" in element.fields and given.get("for", "all") in (kind, "all"):
                    values[name] = element.fields["default"]
        elif tag == "default" and text:
            element.within("key").fields["default"] = text
        elif tag == "data" and text:
            element.within("node", "edge", "graph").fields[
                names.get(element.require("key"), given["key"])
            ] = text
        elif tag in ("NodeLabel", "EdgeLabel") and text:  # yEd
            element.within("node", "edge").fields.setdefault("label", text)
        elif tag == "node":
            nodes.append(element.require("id"))
            state.describe(nodes[-1], defaults["node"] | element.fields)
        elif tag == "edge":
            is_usual = element.within("graph").attributes.get("edgedefault") == "directed"
            state.directed_links += given.get("directed", str(is_usual).lower()) == "true"
            ends = element.require("source"), element.require("target")
            own = {name: value for name, value in given.items() if name in WEIGHT_NAMES}
            links.append((*ends, defaults["edge"] | own | element.fields, element.line))
        elif tag == "hyperedge":
            raise fault(element.line, "a hyperedge is not a link between two nodes")
        elif tag == "graph" and element.within("node", "edge").tag not in ("node", "edge"):
            graphs += 1
            if graphs > 1:
                state.warn(f"the graph at line {element.line} was merged with the one before")
    return state.weigh(nodes, links)


def parse_gexf(state: ParseState) -> Records:
    titles: dict[tuple[str | None, str], str] = {}
    defaults: dict[str | None, dict[str, str]] = {"node": {}, "edge": {}}
    nodes: list[str] = []
    links: list[AttributedLink] = []
    for element in _elements(state):
        tag, given = element.tag, element.attributes
        if tag == "default":
            element.within("attribute").fields["default"] = "".join(element.text)
        elif tag == "attribute":
            kind = element.within("attributes").attributes.get("class")
            title = titles[kind, element.require("id")] = given.get("title", given["id"])
            if "default" in element.fields and kind in defaults:
                defaults[kind][title] = element.fields["default"]
        elif tag == "attvalue":
            owner, key = element.within("node", "edge"), given.get("for") or element.require("id")
            owner.fields[titles.get((owner.tag, key), key)] = element.require("value")
        elif tag == "position":
            element.within("node").fields["layout"] = given.get("x"), given.get("y")
        elif tag == "node":
            nodes.append(element.require("id"))
            state.describe(
                nodes[-1], defaults["node"] | element.fields | given, element.fields.get("layout", ())
            )
        elif tag == "edge":
            usual = element.within("graph").attributes.get("defaultedgetype")
            state.directed_links += given.get("type", usual) == "directed"
            fields = (
                defaults["edge"] | element.fields | ({"weight": given["weight"]} if "weight" in given else {})
            )
            links.append((element.require("source"), element.require("target"), fields, element.line))
    return state.weigh(nodes, links, missing=1)
