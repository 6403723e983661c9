"""Working out, from a table's first lines, how it is split and which rows and columns hold what."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

import attrs

from congest.graphs.draft import Draft, as_float, fault, quote, simplified
from congest.graphs.source import UnknownFormat

Line = tuple[int, str]
COMMENT_MARKS = ("#", "%", "//")

_END_NAMES = """
    source:target src:dst src:dest src:tgt src:trg from:to start:end origin:destination source:destination
    u:v i:j head:tail tail:head parent:child sender:receiver von:nach quelle:ziel start:ziel origen:destino
    origem:destino origine:destination origine:destinazione source:cible de:vers de:à de:para desde:hasta
    van:naar bron:doel från:till źródło:cel от:до откуда:куда источник:цель 起点:终点 始点:終点
"""
_END_PAIRS = [tuple(pair.split(":")) for pair in _END_NAMES.split()]
_NODE_WORDS = re.compile(r"_?(node|vertex|station)?_?(id|name)?$")
_NUMBERED_END = re.compile(r"(node|vertex|id|station|city|user|name)_?(1|a)")
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_GROUPED = r"[1-9]\d{0,2}(MARK\d{3})+"


@attrs.frozen
class Layout:
    separator: str | None
    """`None` for any run of white space."""
    first_line: int
    """Of the links."""
    names: list[str]
    has_header: bool
    ends: tuple[int, int]
    rows: list[list[str]]
    """A sample of the links."""
    marks_are_names: bool
    """Whether a line such as "#python,#rust,3" is a link."""

    @property
    def ends_are_named(self) -> bool:
        return _named_ends(self.names) is not None

    def numeric_columns(self) -> list[int]:
        return [
            i
            for i in range(len(self.names))
            if i not in self.ends and self.names[i] and _mostly_numbers(self.rows, i)
        ]


def split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        line = re.split(r"\s#\s", line, maxsplit=1)[0]
        return [quoted or plain for quoted, plain in _WORD.findall(line)] if '"' in line else line.split()
    try:
        fields = [
            field.strip() for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    except csv.Error:
        return [line]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def looks_numeric(text: str) -> bool:
    return as_float(text) is not None or bool(
        re.fullmatch(r"[-+]?[\d.,'’ \xa0\u202f]*\d([eE][-+]?\d+)?", text)
    )


def find_layout(draft: Draft, sample: Sequence[Line], *, is_partial: bool) -> Layout | None:
    """`sample` holds the first lines that are not blank. Return `None` if none of them is a link."""
    has_hashtags = any(re.match(r"\s*\S+?[ \t,;|]#\w", line) for _, line in sample[-100:])
    comment = re.compile(r"\s*(#(?!\w)|%|//)" if has_hashtags else r"\s*([#%]|//)")
    comments = [(number, line) for number, line in sample if comment.match(line)]
    lines = [(number, line) for number, line in sample if not comment.match(line)]
    if lines and (hint := re.fullmatch(r'"?sep=(.)"?\s*', lines[0][1])):  # Excel
        separator, lines = hint[1], lines[1:]
    else:
        separator = _find_separator([line for _, line in lines], draft.source.suffix)
    table = [(number, row) for number, line in lines if (row := split(line, separator))]
    if not table:
        return None
    rows = [row for _, row in table]
    body = rows[len(rows) // 2 :]
    widths = Counter(len(row) for row in reversed(rows) if len(row) > 1)
    width = max(widths, key=widths.__getitem__, default=0)
    if 2 * widths.total() < len(rows):
        raise UnknownFormat(f"line {table[0][0]}, {quote(lines[0][1])}, is not a link")

    at = _find_header(rows, body, width, separator, draft.header)
    if at is not None:
        skipped, names, start = at, rows[at], at + 1
    else:
        skipped = start = _count_titles(rows, width)
        above = [line.lstrip("#%/ \t") for number, line in comments if number < table[start][0]]
        names = _commented_header(above, separator, width) if draft.header is None else []
    for number, row in table[:skipped]:
        draft.warn(f"line {number}, {quote(' '.join(row))}, was taken for a title")
    counts = rows[start] if at is None and width == 3 and len(rows[start]) == 2 else []
    if counts and "".join(counts).isdecimal() and (is_partial or counts[1] == str(len(rows) - start - 1)):
        draft.warn(
            f"line {table[start][0]}, {quote(' '.join(counts))}, was taken for the numbers of nodes and links"
        )
        start += 1
    data = rows[start:]
    if at is not None and data and names[0] and all(len(row) == len(names) + 1 for row in data):
        names = ["", *names]  # R writes a number for each row, and no name for that column.
    return Layout(
        separator,
        table[at][0] + 1 if at is not None else table[start][0],
        names or ["from", "to", *(f"column {i + 1}" for i in range(2, len(data[0])))],
        bool(names),
        _named_ends(names) or ((1, 2) if names[:1] == [""] and len(names) > 2 else (0, 1)),
        data,
        has_hashtags or (at is not None and separator is not None and not _mostly_numbers(data, 0)),
    )


def _find_separator(lines: Sequence[str], suffix: str) -> str | None:
    lines = lines[len(lines) // 2 :][-200:] if len(lines) > 3 else lines[-2:]

    def fit(separator: str | None) -> tuple[float, bool, int]:
        rows = [row for line in lines if (row := split(line, separator))] or [[]]
        usual = Counter(map(len, rows)).most_common(1)[0][0]
        has_numbers = any(_mostly_numbers(rows, column) for column in range(2, min(usual, 50)))
        return sum(len(row) >= 2 for row in rows) / len(rows), has_numbers, usual

    fits = {separator: fit(separator) for separator in ("\t", ";", ",", "|")}
    best = max(fits, key=lambda separator: (fits[separator][0] >= 0.5, fits[separator][1]))
    share, has_numbers, width = fits[best]
    if share < 0.5:
        return None
    if best == "\t" and any(
        re.search(r"^[\d.]+( +\t?|\t\t+| *\t +)[\d.]+(\s|$)", line.strip()) for line in lines
    ):
        return None  # Numbers aligned with any mix of spaces and tabs.
    if has_numbers or best == "\t" or suffix == ".csv" or not fit(None)[1]:
        return best
    # The mark may stand inside the fields of an edge list: "Perth,+Australia Darwin,+Australia 1,5".
    return None if width > 2 or all(best not in "".join(line.split()[:2]) for line in lines) else best


def _mostly_numbers(rows: Sequence[Sequence[str]], column: int) -> bool:
    cells = [row[column] for row in rows[:200] if column < len(row) and row[column]]
    return bool(cells) and 2 * sum(map(looks_numeric, cells)) >= len(cells)


def _named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    simple = [simplified(name) for name in names]
    stems = [_NODE_WORDS.sub("", name) for name in simple]
    for first, second in _END_PAIRS:
        if first in stems and second in stems:
            return stems.index(first), stems.index(second)
    for index, name in enumerate(simple):
        if _NUMBERED_END.fullmatch(name) and (other := name[:-1] + chr(ord(name[-1]) + 1)) in simple:
            return index, simple.index(other)
    return None


def _find_header(
    rows: list[list[str]], body: list[list[str]], width: int, separator: str | None, said: bool | None
) -> int | None:
    """A header has words where the links have numbers, or the usual names for the two ends."""
    if said is False:
        return None
    numeric = [column for column in range(width) if _mostly_numbers(body, column)]
    found = None
    for index, row in enumerate(rows[:20]):
        later = {cell for other in rows[index + 1 :] for cell in other[:2]}
        # Columns may be empty below their names, and R gives its row numbers no name.
        is_wide = (
            len(row) == width
            or (separator and len(row) > width)
            or (len(row) == width - 1 and _named_ends(row))
        )
        is_wordy = is_wide and not any(map(looks_numeric, row)) and later.isdisjoint(row[:2])
        if is_wordy and _named_ends(row) and (numeric or len(row[0]) > 1 or said):
            return index
        if is_wordy and numeric:
            found = index
        elif _fits(row, width, numeric):
            return index if said and found is None else found
    return found


def _fits(row: Sequence[str], width: int, numeric: Sequence[int]) -> bool:
    return len(row) == width and all(looks_numeric(row[column]) for column in numeric)


def _count_titles(rows: list[list[str]], width: int) -> int:
    """Above a table without a header, count the lines of words that cannot be links."""
    names = {cell for row in rows if len(row) == width for cell in row[:2]}
    for index, row in enumerate(rows[:20]):
        if len(row) == width or row[0] in names or looks_numeric(row[0]) or looks_numeric(row[-1]):
            return index
    return 0


def _commented_header(comments: Sequence[str], separator: str | None, width: int) -> list[str]:
    for comment in reversed(comments):
        for names in (split(comment, separator), comment.split()):
            if len(names) == width and _named_ends(names):
                return names
    return []


def find_decimal_mark(values: Sequence[str], separator: str | None, line: int) -> str | None:
    """Return the column's decimal mark, or `None` if no value has any mark."""
    marked = [value for value in values if ("." in value or "," in value) and looks_numeric(value)]
    for value in marked:
        last, other = sorted(".,", key=value.rfind, reverse=True)
        if other in value or not re.fullmatch(_GROUPED.replace("MARK", re.escape(last)), value):
            return last
        if value.count(last) > 1:
            return other
    # Every marked value is like 1,234 or 1.234, which some write for a thousand and more.
    marks = {value[-4] for value in marked}
    if not marks:
        return None
    has_bare = len(marked) < len(values)
    if marks == {"."} and not (separator == ";" and has_bare):
        return "."
    if marks == {","} and separator == ";":
        return ","
    raise fault(
        line,
        f"in weights such as {quote(marked[0])}, the mark may be decimal or group thousands: "
        "say which is the decimal mark with --decimal",
    )


def in_python_notation(text: str, decimal: str) -> str:
    """Drop the marks between groups of thousands, and write the decimal mark as a point."""
    whole, mark, fraction = text.partition(decimal)
    grouping = "[,'’ \xa0\u202f]" if decimal == "." else "[.'’ \xa0\u202f]"
    if re.fullmatch(_GROUPED.replace("MARK", grouping), whole):
        whole = re.sub(grouping, "", whole)
    elif decimal == "," and "." in whole:
        return f"{text} (among decimal commas)"
    return whole + (mark and ".") + fraction
