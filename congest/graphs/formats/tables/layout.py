"""The ways for a table to be a list of links: which rows are titles or a header, and where the ends are."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import attrs

from congest.errors import InputError
from congest.graphs.formats.tables.cells import looks_numeric, mostly_numbers, split
from congest.graphs.formats.tables.columns import has_spaced_names, is_running, other_ends
from congest.graphs.formats.tables.counts import Counts, find_counts
from congest.graphs.formats.tables.ends import Ends, find_column, named_ends, stated_ends, usual_ends
from congest.graphs.formats.tables.header import find_header
from congest.graphs.formats.tables.table import PLAIN, Evidence, Table
from congest.graphs.parsing import WEIGHT_NAMES, ParseState, quote
from congest.graphs.source import UnknownFormat

_MOST_COLUMNS = 1000


@attrs.frozen
class Layout:
    links: Table
    first_line: int
    names: list[str]
    has_header: bool
    ends: Ends
    are_ends_guessed: bool
    marks_are_names: bool
    """Whether a line such as "#python,#rust,3" is a link."""
    counts: Counts | None
    remarks: list[str]

    def numeric_columns(self) -> list[int]:
        """Return those that may be the weight, which a running number before the ends is not."""
        return [
            i
            for i, name in enumerate(self.names)
            if i not in self.ends and name and mostly_numbers(self.links.rows, i) and not self.numbers_rows(i)
        ]

    def numbers_rows(self, column: int) -> bool:
        return column < min(self.ends) and is_running(row[column] for row in self.links.rows if row[column:])


@attrs.frozen
class Choice:
    layout: Layout
    evidence: Evidence = Evidence.PLAUSIBLE
    description: str = PLAIN
    option: str = ""
    denial: str = ""


def find_layouts(state: ParseState, table: Table) -> Iterator[Choice]:
    """Yield the usual layout, and those that differ from it in one thing."""
    rows = table.rows
    widths = Counter(len(row) for row in reversed(rows) if len(row) > 1)
    width = max(widths, key=widths.__getitem__, default=0)
    is_drawn = all(row[1:2] in (["--"], ["->"]) for row in rows)
    if 2 * widths.total() < len(rows) - 1 or not 0 < width <= _MOST_COLUMNS or is_drawn:
        raise UnknownFormat(f"line {table.lines[0][0]}, {quote(table.lines[0][1])}, is not a link")

    start, evidence = find_header(table, width, state.header) or (_count_titles(table, width), None)
    titles = [f"{_show(table, index)} was taken for a title" for index in range(start)]
    top = table.below(start)
    counts = find_counts(top, width, state.header)
    if counts:
        evidence, opening = counts.evidence, "the numbers of nodes and links"
        remark = f"{_show(top, 0)} was taken for {opening}"
        remarks = [remark + ": see --header and --no-header" * (len(top.rows[0]) == width)]
        if len(top.rows[0]) == width and top.rows[0][0] == top.rows[0][1]:
            remarks = []  # As a link it would be a loop, and be dropped as well.
        headed = _without_header(state, top.below(counts.lines), width, titles + remarks, counts)
    elif evidence:
        opening = "a header"
        headed = _with_header(state, top, width, titles)
    if evidence is Evidence.PROVED:
        usual = headed
    else:
        usual = _without_header(state, top, width, titles, None)
        if evidence:
            description = f"{PLAIN} under {opening}, {quote(' '.join(top.rows[0]))}"
            yield Choice(headed, evidence, description, "--header", "--no-header")
    if usual.are_ends_guessed and not usual.has_header and has_spaced_names(usual.links):
        raise InputError(
            "its names seem to hold spaces: put them in quotes, or part the columns by tabs. "
            "If the first two words are the ends, use --ends 1,2"
        )
    yield Choice(usual, description=PLAIN + " under their counts" * bool(usual.counts))

    weights = {find_column(name, usual.names) for name in ([state.wanted] if state.wanted else WEIGHT_NAMES)}
    if usual.are_ends_guessed and usual.ends == (0, 1):
        for ends, evidence in other_ends(usual.links, len(usual.names)):
            if weights.isdisjoint(ends):
                first, second = (end + 1 for end in ends)
                yield Choice(
                    attrs.evolve(usual, ends=ends, are_ends_guessed=False),
                    evidence,
                    f"{PLAIN} with their ends in columns {first} and {second}",
                    f"--ends {first},{second}",
                    "--ends 1,2",
                )


def _show(table: Table, index: int) -> str:
    return f"line {table.lines[index][0]}, {quote(' '.join(table.rows[index]))},"


def _with_header(state: ParseState, top: Table, width: int, remarks: list[str]) -> Layout:
    line, names, links = top.lines[0][0], top.rows[0], top.below(1)
    if any(map(looks_numeric, names)) and not state.header:
        remarks = [*remarks, f"line {line} was taken for a header. If it is a link, use --no-header"]
    if len(names) == width - 1 and all(re.match(r'"\d+"', line) for _, line in links.lines):
        names = ["", *names]  # R writes a quoted number for each row, and no name for that column.
    marks_are_names = top.has_hashtags or (bool(top.separator) and not mostly_numbers(links.rows, 0))
    stated = stated_ends(state, names, has_header=True)
    return Layout(
        links, line + 1, names, True, stated or usual_ends(names), not stated, marks_are_names, None, remarks
    )


def _without_header(
    state: ParseState, links: Table, width: int, remarks: list[str], counts: Counts | None
) -> Layout:
    line = links.lines[0][0]
    above = [comment.lstrip("#%/ \t") for number, comment in links.comments if number < line]
    names = _commented_header(above, links.separator, width) if state.header is None else []
    has_header = bool(names)
    columns = max(width, len(links.rows[0])) if links.separator else width
    names = names or ["from", "to", *(f"column {i + 1}" for i in range(2, columns))]
    stated = stated_ends(state, names, has_header=has_header)
    return Layout(
        links, line, names, has_header, stated or (0, 1), not stated, links.has_hashtags, counts, remarks
    )


def _count_titles(table: Table, width: int) -> int:
    """Above a table without a header, count the lines of words that cannot be links."""
    names = {cell for row in table.rows if len(row) == width for cell in row[:2]}
    for index, row in enumerate(table.rows[:20]):
        could_be_link = len(row) > 1 if table.separator else len(row) == width or looks_numeric(row[-1])
        if could_be_link or row[0] in names or looks_numeric(row[0]):
            return index
    return 0


def _commented_header(comments: Sequence[str], separator: str | None, width: int) -> list[str]:
    for comment in reversed(comments):
        for names in (split(comment, separator), comment.split()):
            if len(names) == width and named_ends(names):
                return names
    return []
