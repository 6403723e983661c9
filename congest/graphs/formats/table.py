"""Edge lists and CSV or TSV tables: SNAP, KONECT, Rocketfuel, Gephi, Graphalytics and spreadsheets."""

import ast
import csv
import itertools
import re
from collections.abc import Iterator, Sequence

from congest.graphs.formats.cells import find_decimal_mark, in_python_notation, looks_numeric, split
from congest.graphs.formats.ends import find_column
from congest.graphs.formats.layout import COMMENT_MARKS, Layout, find_layout
from congest.graphs.parsing import (
    AttributedLink,
    ParseState,
    Records,
    fault,
    quote,
    simplified,
    to_weight,
)
from congest.graphs.source import Source, UnknownFormat

_SAMPLED_LINES = 500
_WITH_DICTIONARY = re.compile(r"\s*([^\s,;]+)[\s,;]+([^\s,;]+)[\s,;]+(\{.*\})\s*")


def parse(state: ParseState) -> Records:
    sample = list(
        itertools.islice((line for line in state.source.lines() if line[1].strip()), _SAMPLED_LINES)
    )
    yield from _listed_nodes(state)
    if sample and _WITH_DICTIONARY.fullmatch(sample[-1][1]):
        yield from state.weigh([], list(_links_with_dictionaries(state)))
    elif layout := find_layout(state, sample, is_partial=len(sample) == _SAMPLED_LINES):
        preamble = "".join(line for number, line in sample if number < layout.first_line)
        yield from _links(state, layout, preamble)


def _listed_nodes(state: ParseState) -> Records:
    """Graphalytics lists the nodes of NAME.e in NAME.v."""
    source = state.source
    if source.suffix == ".e":
        stem = source.path.name[: source.path.name.lower().rindex(".e")]
        files = [source.path.with_name(f"{stem}.v{packing}") for packing in ("", ".gz", ".bz2")]
        for file in [file for file in files if file.is_file()][:1]:
            yield from (
                (line.split()[0],) for _, line in Source(file, None, source.limits).lines() if line.strip()
            )


def _links_with_dictionaries(state: ParseState) -> Iterator[AttributedLink]:
    """What networkx.write_edgelist writes by default."""
    for number, line in state.source.lines():
        if line.strip() and not line.startswith(COMMENT_MARKS):
            try:
                u, v, text = _WITH_DICTIONARY.findall(line)[0]
                text = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)  # How NumPy prints its numbers.
                fields = {str(key): value for key, value in ast.literal_eval(text).items()}
            except (
                IndexError,
                ValueError,
                SyntaxError,
                TypeError,
                AttributeError,
                RecursionError,
                MemoryError,
            ):
                raise fault(number, f"expected 'FROM TO {{ATTRIBUTES}}': {quote(line)}") from None
            yield u, v, fields, number


def _links(state: ParseState, layout: Layout, preamble: str) -> Records:
    konect = re.match(r"\s*%\s*(a?sym|bip)\s+\w+", preamble)
    if konect and konect[1] == "bip":
        state.warn("it is bipartite, so the two sides' nodes are named L1, L2, … and R1, R2, …")
    left, right = ("L", "R") if konect and konect[1] == "bip" else ("", "")
    column = _weight_column(state, layout, is_konect=bool(konect))
    (first, second), width = layout.ends, len(layout.names)
    needed = max(first, second, column or 0) + 1
    kind = layout.names.index("Type") if "Type" in layout.names else None
    values = [row[column] for row in layout.rows if column is not None and column < len(row)]
    decimal = state.decimal or find_decimal_mark(values, layout.separator, layout.first_line)

    links = directed = 0
    weight: float = 1
    repeated = layout.names[first] if layout.has_header else None
    for number, row in _rows(state, layout):
        if len(row) != width and (len(row) > width or len(row) < needed or layout.separator is None):
            if layout.separator and max(first, second) < len(row) < needed:
                raise fault(number, "the weight is empty")
            raise _misfit(layout, number, row)
        if row[first] == repeated and row == layout.names:
            state.warn("the header stands again among the links, and was skipped")
            continue
        if not (row[first] and row[second]):
            raise fault(number, "one end of the link is empty")
        if column is not None:
            text = row[column]
            if not text.isdigit() and (decimal != "." or not text.replace(".", "", 1).isdigit()):
                decimal = decimal or find_decimal_mark([text], layout.separator, number)
                text = in_python_notation(text, decimal or ".")
            weight = to_weight(text, number)
        links += 1
        if kind is not None:
            directed += row[kind : kind + 1] == ["Directed"]
        yield left + row[first], right + row[second], weight

    is_directed = re.search(r"^\s*(%\s*asym|#\s*Directed graph)", preamble, re.MULTILINE)
    state.directed_links = links if is_directed else directed
    announced = re.search(r"^#.*\bEdges:\s*(\d{1,30})", preamble, re.MULTILINE)
    announced = announced or (konect and re.search(r"^%\s*(\d{1,30}) \d+ \d+\s*$", preamble, re.MULTILINE))
    state.compare("links", int(announced[1]) if announced else None, links)


def _weight_column(state: ParseState, layout: Layout, *, is_konect: bool) -> int | None:
    names = list(layout.names)
    if not layout.has_header and (len(names) == 3 or (is_konect and len(names) > 3)):
        names[2] = "weight"
    if state.wanted and (position := find_column(state.wanted, names)) is not None:
        state.wanted = names[position]
    others = [index for index in range(len(names)) if index not in layout.ends]
    numeric = [names[index] for index in layout.numeric_columns()]
    if others and not (numeric or layout.has_header or state.wanted):
        text = quote(" ".join(layout.rows[0]))
        raise UnknownFormat(
            f"line {layout.first_line}, {text}, has no number for a weight: see --weight none"
        )
    chosen = state.choose_weight([names[index] for index in others], numeric=numeric)
    unused = [
        names[i] for i in others if any(re.search(r"\d", "".join(row[i : i + 1])) for row in layout.rows)
    ]
    if (
        chosen is None
        and state.wanted is None
        and (unused := [name for name in unused if simplified(name) not in ("", "id")])
    ):
        state.warn(
            f"every link counts 1, since {', '.join(map(quote, unused[:10]))} cannot be lengths: see --weight"
        )
    return next((index for index in others if names[index] == chosen), None)


def _rows(state: ParseState, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    lines = itertools.islice(state.source.lines(), layout.first_line - 1, None)
    width = len(layout.names)
    if layout.separator is None:
        for number, line in lines:
            row = line.split()
            if len(row) != width or '"' in line or row[0][0] in "#%/":
                if _is_comment(state, layout, line):
                    continue
                row = split(line, None)
            if row:
                yield number, row
        return
    number = 0

    def uncommented() -> Iterator[str]:
        nonlocal number
        for number, line in lines:  # noqa: B007
            if not _is_comment(state, layout, line):
                yield line

    try:
        for row in csv.reader(uncommented(), delimiter=layout.separator, skipinitialspace=True, strict=True):
            row = [cell.strip() for cell in row]
            while row and not row[-1]:
                row.pop()
            if row:
                yield number, row
    except csv.Error as error:
        raise fault(number, f"its quotes are not those of a CSV file: {error}") from None


def _is_comment(state: ParseState, layout: Layout, line: str) -> bool:
    """A name may start with a comment's mark too, as a hashtag does."""
    if not line.lstrip().startswith(COMMENT_MARKS):
        return False
    row = split(line, layout.separator)
    if not (re.match(r"\s*[#%]\w", line) and len(row) == len(layout.names)):
        return True
    if not all(looks_numeric(row[column]) for column in layout.numeric_columns()):
        return True
    if layout.marks_are_names:
        return False
    state.warn("lines that start with # or % were skipped as comments, though some look like links")
    return True


def _misfit(layout: Layout, number: int, row: Sequence[str]) -> Exception:
    text = quote((layout.separator or " ").join(row))
    return fault(number, f"expected {len(layout.names)} fields as in the other lines, not {len(row)}: {text}")
