"""How the primitives wrap what they carry, as shapes for `node.draw(messages=…)`."""

from typing import Any

Shapes = dict[str, Any]

TREE: Shapes = {
    "joins the tree": (0, "parent: node", "root: node"),
    "subtree complete": (1, "height: hops", "size: nodes", "longest ID: bits"),
    "tree complete": (2, "height: hops", "size: nodes", "longest ID: bits"),
}


def cast(item: Any) -> Shapes:
    """Return the messages of `aggregate`, `upcast`, `downcast` and `share`, for items of this shape."""
    return {
        "up the tree": (0, [item]),
        "down the tree, more to come": (1, [item]),
        "down the tree": (2, [item]),
    }


def cast_with_minimum(item: Any, least: str) -> Shapes:
    """Return those of `share_with_minimum`, whose stream in each direction starts with the least value."""
    return cast(item) | {f"{title}, first": (tag, least, [item]) for title, (tag, _) in cast(item).items()}


def flood(said: Any) -> Shapes:
    """Return those of `watch`, for a flood that says things of this shape."""
    totals = "height: hops", "size: nodes", "longest ID: bits", "digest"
    return {
        "": (said,),
        "joins the tree": (said, 0, "parent: node", "root: node"),
        "subtree complete": (said, 1, "busy for: rounds", *totals),
        "tree complete": (said, 1),
        "with a report": (said, 2, "subtree busy for: rounds"),
        "the root's verdict": (said, 3, "settled", "busy for: rounds", *totals),
    }


WEIGHT_RANGE = cast(("lightest link: weight", "heaviest link: weight"))
