"""The columns of a table that are named as the ends of its links."""

import re
from collections.abc import Sequence

from congest.errors import InputError
from congest.graphs.parsing import ParseState, is_identifier, quote, simplified

Ends = tuple[int, int]
_END_NAMES = """
    source:target src:dst src:dest src:tgt src:trg from:to start:end origin:destination source:destination
    origin:dest orig:dest u:v i:j a:b
    head:tail tail:head parent:child sender:receiver von:nach quelle:ziel start:ziel origen:destino
    origem:destino origine:destination origine:destinazione source:cible de:vers de:à de:para desde:hasta
    van:naar bron:doel från:till źródło:cel от:до откуда:куда источник:цель 起点:终点 始点:終点
"""
_END_PAIRS = [tuple(pair.split(":")) for pair in _END_NAMES.split()]
# "start_time" and "end_time" are a pair too, but not of nodes.
_MEASURES = re.compile(
    r"time|date|year|lat\b|latitude|lon\b|longitude|lng|\b[xy]\b|weight|cost|length|dist|col"
)
_ROW_NUMBERS = re.compile(r"|id|nr|no|index|unnamed:_0|(edge|link)_?(id|nr|no)")


def named_ends(names: Sequence[str]) -> Ends | None:
    """Return the first two columns that are named like source and target, or like stop 1 and stop 2."""
    spaced = [
        simplified(re.sub(r"(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=[0-9])", " ", name)) for name in names[:100]
    ]
    words = [() if _MEASURES.search(name.replace("_", " ")) else tuple(name.split("_")) for name in spaced]
    # Bare names count for more than longer ones, and one-letter names for least.
    for longest, pairs in ((1, _END_PAIRS), (4, [*_END_PAIRS, ("1", "2")])):
        for first, second in sorted(pairs, key=lambda pair: len(pair[0]) == 1):
            for index, name in enumerate(words):
                if first in name and len(name) <= longest and name != ("1",):
                    twin = tuple(second if word == first else word for word in name)
                    if twin in words and (len(first) > 1 or len(name) > 1 or index < 2):
                        return index, words.index(twin)
    return None


def stated_ends(state: ParseState, names: Sequence[str], *, has_header: bool) -> Ends | None:
    """Return the ends that the user or the header names."""
    if state.ends is None:
        return named_ends(names) if has_header else None
    first, second = (find_column(name, names) for name in state.ends)
    if first is None or second is None or first == second:
        raise InputError(f"the ends must be two of the columns {', '.join(map(quote, names[:20]))}")
    return first, second


def usual_ends(names: Sequence[str]) -> Ends:
    """Return the first two columns, after one whose name says that it numbers the rows."""
    if len(names) == 2 and is_identifier(names[0]) and simplified(names[1]) in ("label", "name"):
        raise InputError("it is a table of nodes, and a table of links is needed")
    return (1, 2) if len(names) > 2 and _ROW_NUMBERS.fullmatch(simplified(names[0])) else (0, 1)


def find_column(wanted: str, names: Sequence[str]) -> int | None:
    """`wanted` is a name, or a position from 1."""
    for candidates, key in ((list(names), wanted), (list(map(simplified, names)), simplified(wanted))):
        if key in candidates:
            return candidates.index(key)
    return int(wanted) - 1 if re.fullmatch(r"[1-9]\d{0,5}", wanted) and int(wanted) <= len(names) else None
