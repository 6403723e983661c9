"""What `node.draw` puts in the log. `docs/replay.md` says how the replay shows it."""

import numbers
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, TypedDict

LEVEL = "draw"
"""Sets a drawing apart from the events of `node.log`."""


class Drawing(TypedDict, total=False):
    mark: bool
    colour: Any
    value: Any
    unit: str
    link: int | Iterable[int | tuple[int, int]] | Mapping[int, Any] | None
    area: Iterable[int]
    caption: str
    show: Iterable[str]
    messages: Any


_OF_A_LAYER = ("mark", "colour", "value", "unit", "link", "area")


def as_events(layer: str | None, drawing: Drawing) -> Iterator[dict[str, Any]]:
    """Yield the fields of the log's lines for one call: the layer's, the caption's and the messages'."""
    if unknown := drawing.keys() - Drawing.__annotations__.keys():
        raise TypeError(
            f"draw() has no argument {min(unknown)!r}. It has {', '.join(Drawing.__annotations__)}"
        )
    if layer is not None:
        yield {"event": str(layer), **_layer_fields(drawing)}
    elif given := [name for name in _OF_A_LAYER if name in drawing]:
        raise TypeError(
            f'draw({given[0]}=…) needs the name of a layer first, as in draw("tree", link=parent)'
        )
    if "caption" in drawing or "show" in drawing:
        show = drawing.get("show", ())
        layers = [show] if isinstance(show, str) else list(map(str, show))
        yield {"event": None, "caption": str(drawing.get("caption", "")), "show": layers}
    if "messages" in drawing:
        yield {"event": None, "messages": drawing["messages"]}


def as_logged(shapes: Any) -> list[tuple[str, Any]]:
    """Return each title with its shape. Most logs leave these out, so only the recorder calls this."""
    titled = {} if shapes is None else shapes if isinstance(shapes, Mapping) else {"": shapes}
    return [(str(title), _shape(shape)) for title, shape in titled.items()]


def _layer_fields(drawing: Drawing) -> dict[str, Any]:
    fields: dict[str, Any] = {"mark": True} if drawing.get("mark") else {}
    if (colour := drawing.get("colour")) is not None:
        fields["colour"] = colour
    if (value := drawing.get("value")) is not None:
        if not isinstance(value, int | numbers.Real | Decimal):
            raise TypeError(f"draw(value={value!r}): a value is a number. For anything else use colour=")
        fields["value"] = value
    if fields.keys() & {"colour", "value"} and (unit := drawing.get("unit")):
        fields["unit"] = str(unit)
    if (link := drawing.get("link")) is not None:
        ends = link if isinstance(link, Iterable) and not isinstance(link, str) else [link]
        if links := [
            _ids("link", end) if type(end) is tuple and len(end) == 2 else _id("link", end) for end in ends
        ]:
            fields["link"] = links
            if isinstance(link, Mapping):
                fields["lengths"] = list(link.values())
    if area := _ids("area", drawing.get("area", ())):
        fields["area"] = area
    return fields


def _ids(argument: str, nodes: Iterable[Any]) -> list[int]:
    return [_id(argument, node) for node in nodes]


def _id(argument: str, node: Any) -> int:
    if type(node) is not int and not isinstance(node, numbers.Integral):
        raise TypeError(f"draw({argument}=…) takes the IDs of nodes, and {node!r} is not one")
    return int(node)


def _shape(shape: Any) -> Any:
    """The log would make a tuple a list, and an enum's member a string. So those two get a tag."""
    if type(shape) is str:
        return shape
    if isinstance(shape, tuple):
        return list(map(_shape, shape))
    return {"each": list(map(_shape, shape))} if isinstance(shape, list) else {"is": shape}
