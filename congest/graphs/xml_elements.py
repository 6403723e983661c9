"""XML as a stream of elements, within the limits."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from typing import IO, Any, NoReturn
from xml.parsers import expat

import attrs

from congest.errors import InputError
from congest.graphs.limits import Limits


@attrs.define
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    text: list[str] = attrs.Factory(list)
    fields: dict[str, Any] = attrs.Factory(dict)
    """What the elements inside it have said about it."""

    def require(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"line {self.line}: <{self.tag}> has no {name}")
        return self.attributes[name]

    def within(self, *tags: str) -> "Element":
        """Return the nearest enclosing element with one of the tags, or else the root."""
        element = self.parent or self
        while element.parent and element.tag not in tags:
            element = element.parent
        return element


def elements(opened: AbstractContextManager[IO[Any]], limits: Limits) -> Iterator[Element]:
    """Yield each element as it closes. Namespaces are ignored, since real files get them wrong."""
    parser = expat.ParserCreate()
    stack: list[Element] = []
    closed: list[Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber
        stack.append(Element(tag.rpartition(":")[2], attributes, line, stack[-1] if stack else None))
        if len(stack) > limits.depth:
            limits.check("depth", len(stack), f"line {line}: the depth of nesting")

    def refuse_entities(*_: object) -> NoReturn:
        raise InputError(
            f"line {parser.CurrentLineNumber}: XML entities are not read: they can expand without bound"
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: closed.append(stack.pop())
    parser.CharacterDataHandler = lambda text: (
        stack[-1].text.append(text) if stack[-1].tag != "graph" else None
    )
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entities
    parser.buffer_text = True
    with opened as file:
        chunk = file.read(1 << 20)
        # expat allows nothing before the declaration, so it never sees blank lines that stand there.
        chunk = chunk.lstrip() if chunk.lstrip()[:5] == "<?xml" else chunk
        try:
            while chunk:
                parser.Parse(chunk)
                yield from closed
                closed.clear()
                chunk = file.read(1 << 20)
            parser.Parse("", True)
        except expat.ExpatError as error:
            problem = f"it is not well-formed XML: {expat.ErrorString(error.code)}"
            raise InputError(f"line {error.lineno}: {problem}") from None
    yield from closed
