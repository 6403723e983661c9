"""Working out, from a table's first lines, which rows are titles, a header and links."""

import re
from collections import Counter
from collections.abc import Sequence

import attrs

from congest.graphs.formats.cells import find_separator, looks_numeric, mostly_numbers, split
from congest.graphs.formats.ends import choose_ends, named_ends
from congest.graphs.parsing import WEIGHT_NAMES, ParseState, as_float, quote, simplified
from congest.graphs.source import UnknownFormat

Line = tuple[int, str]
Rows = list[list[str]]
COMMENT_MARKS = ("#", "%", "//")
_MOST_COLUMNS = 1000


@attrs.frozen
class Layout:
    separator: str | None
    """`None` for any run of white space."""
    first_line: int
    """Of the links."""
    names: list[str]
    has_header: bool
    ends: tuple[int, int]
    rows: Rows
    """A sample of the links."""
    marks_are_names: bool
    """Whether a line such as "#python,#rust,3" is a link."""

    def numeric_columns(self) -> list[int]:
        return [
            i
            for i, name in enumerate(self.names)
            if i not in self.ends and name and mostly_numbers(self.rows, i)
        ]


def find_layout(state: ParseState, sample: Sequence[Line], *, is_partial: bool) -> Layout | None:
    """`sample` holds the first lines that are not blank. Return `None` if none of them is a link."""
    has_hashtags = any(re.match(r"\s*\S+?[ \t,;|]#\w", line[:1000]) for _, line in sample[-100:])
    comment = re.compile(r"\s*(#(?!\w)|%|//)" if has_hashtags else r"\s*([#%]|//)")
    lines = [(number, line) for number, line in sample if not comment.match(line)]
    if lines and (hint := re.fullmatch(r'"?sep=(.)"?\s*', lines[0][1])):  # Excel
        separator, lines = hint[1], lines[1:]
    else:
        separator = find_separator([line[:100_000] for _, line in lines], state.source.suffix)
    table = [(number, row) for number, line in lines if (row := split(line, separator))]
    if not table:
        return None
    rows = [row for _, row in table]
    widths = Counter(len(row) for row in reversed(rows) if len(row) > 1)
    width = max(widths, key=widths.__getitem__, default=0)
    is_drawn = all(row[1:2] in (["--"], ["->"]) for row in rows)
    if 2 * widths.total() < len(rows) or width > _MOST_COLUMNS or is_drawn:
        raise UnknownFormat(f"line {table[0][0]}, {quote(lines[0][1])}, is not a link")
    if state.ends is None and _is_matrix(rows):
        raise UnknownFormat("it looks like an adjacency matrix. If it is a list of links, use --ends 1,2")

    header_at = _find_header(rows, width, separator, state.header)
    start = _count_titles(rows, width, separator) if header_at is None else header_at
    for number, row in table[:start]:
        state.warn(f"line {number}, {quote(' '.join(row))}, was taken for a title")
    if header_at is None:
        start += _opens_with_counts(state, table[start:], width, is_partial)
        first_line, data = table[start][0], rows[start:]
        above = [
            line.lstrip("#%/ \t") for number, line in sample if number < first_line and comment.match(line)
        ]
        names = _commented_header(above, separator, width) if state.header is None else []
    else:
        first_line, names, data = table[start][0] + 1, rows[start], rows[start + 1 :]
        if any(map(looks_numeric, names)) and not state.header:
            state.warn(f"line {first_line - 1} was taken for a header. If it is a link, use --no-header")
        if len(names) == width - 1 and all(re.match(r'"\d+"', line) for _, line in lines[start + 1 :]):
            names = ["", *names]  # R writes a quoted number for each row, and no name for that column.
    has_header = bool(names)
    if not has_header:
        columns = max(width, len(data[0])) if separator else width
        names = ["from", "to", *(f"column {i + 1}" for i in range(2, columns))]
    marks_are_names = has_hashtags or (
        header_at is not None and bool(separator) and not mostly_numbers(data, 0)
    )
    ends = choose_ends(state, names, has_header=has_header)
    return Layout(separator, first_line, names, has_header, ends, data, marks_are_names)


def _is_matrix(rows: Rows) -> bool:
    if len(rows) < 3 or any(len(row) != len(rows) or as_float(row[i]) != 0 for i, row in enumerate(rows)):
        return False
    return all(cell == rows[j][i] for i, row in enumerate(rows) for j, cell in enumerate(row))


def _find_header(rows: Rows, width: int, separator: str | None, said: bool | None) -> int | None:
    """A header has the usual names for the two ends, or words where the links have numbers."""
    if said is False:
        return None
    numeric = [column for column in range(width) if mostly_numbers(rows[len(rows) // 2 :], column)]
    found = None
    for index, row in enumerate(rows[:20]):
        # A link with a bad weight could pass for a header, but its ends would come up again.
        is_new = {cell for other in rows[index + 1 :] if other != row for cell in other[:2]}.isdisjoint(
            row[:2]
        )
        is_wordy = not any(map(looks_numeric, row))
        # Columns may be empty below their names, and R gives its row numbers no name.
        is_wide = len(row) == width or (separator is not None and len(row) > width)
        if (ends := named_ends(row)) and (is_wide or len(row) == width - 1):
            first = row[ends[0]]
            if said or any(simplified(cell) in WEIGHT_NAMES for cell in row):
                return index
            if first[-1].isdigit() or len(first) == 1:
                # Nodes have such names too, as in "Stop 1,Stop 2" above "Stop 3,Stop 4".
                stems = {cell.rstrip("0123456789") for other in rows[index + 1 :] for cell in other[:2]}
                if is_wordy and is_new and (numeric or (len(first) > 3 and first[:-1] not in stems)):
                    return index
            elif is_wordy or is_new:
                return index
        if is_wide and is_wordy and is_new and numeric:
            found = index
        elif len(row) == width and all(looks_numeric(row[column]) for column in numeric):
            return index if said and found is None else found
    return found


def _count_titles(rows: Rows, width: int, separator: str | None) -> int:
    """Above a table without a header, count the lines of words that cannot be links."""
    names = {cell for row in rows if len(row) == width for cell in row[:2]}
    for index, row in enumerate(rows[:20]):
        could_be_link = len(row) > 1 if separator else len(row) == width or looks_numeric(row[-1])
        if could_be_link or row[0] in names or looks_numeric(row[0]):
            return index
    return 0


def _opens_with_counts(
    state: ParseState, table: Sequence[tuple[int, list[str]]], width: int, is_partial: bool
) -> bool:
    """Many files start with the number of nodes, or of nodes and links."""
    (number, row), links = table[0], len(table) - 1
    if not (links and "".join(row).isdecimal()):
        return False
    adds_up = row[-1] == str(links)
    if len(row) < width and (len(row) == 1 or adds_up or is_partial):
        state.warn(f"line {number}, {quote(' '.join(row))}, was taken for the numbers of nodes and links")
        return True
    is_doubtful = (adds_up and links > 2 and len(row) == 2 and row[0] not in ("1", row[1])) or row == [
        "0",
        "1",
        "2",
    ]
    if is_doubtful and state.header is None and (len(row) == 2 or state.source.suffix == ".csv"):
        state.warn(
            f"line {number}, {quote(' '.join(row))}, was taken for a link. If it is a header, use --header"
        )
    return False


def _commented_header(comments: Sequence[str], separator: str | None, width: int) -> list[str]:
    for comment in reversed(comments):
        for names in (split(comment, separator), comment.split()):
            if len(names) == width and named_ends(names):
                return names
    return []
