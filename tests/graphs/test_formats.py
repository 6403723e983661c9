"""The dialects that each format's own description allows."""

# ruff: noqa: E501

import io
import json
import zipfile

import networkx as nx
import openpyxl
import pytest
from graph_files import advice, expect, links

import congest


def pairs(text):
    """Turn "a-b:2 b-c" into links. Numbers are integers if all names are."""
    triples = [
        (*ends.split("-"), float(w or 1)) for ends, _, w in (each.partition(":") for each in text.split())
    ]
    is_numbered = all((u + v).isdigit() for u, v, _ in triples)
    return expect(*((int(u), int(v), w) if is_numbered else (u, v, w) for u, v, w in triples))


def tsplib(kind, body):
    return f"NAME : t\nCOMMENT : a: b\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {kind}\n{body}\nEOF\n"


def gexf(edges):
    declared = '<attributes class="edge"><attribute id="w" title="Weight"/></attributes>'
    return f"<gexf><graph>{declared}<edges>{edges}</edges></graph></gexf>"


PLANE = "NODE_COORD_SECTION\n1 0 0\n2 3 4.2\n3 10 0"
SNDLIB = (
    "?SNDlib native format; type: network; version: 1.0\nMETA (\n granularity = 5min\n)\n"
    "NODES (\n a ( 0 0 )\n b ( 90 0 )\n c\n)\nLINKS ( # note\n L1 ( a b ) 0 0 2.5 0 ( 1 2 )\n L2 ( b c ) 0 0 7 0 ( )\n)\n"
    "DEMANDS (\n D ( a c ) 1 6 UNLIMITED\n)\nADMISSIBLE_PATHS (\n D (\n P ( L1 L2 )\n )\n)\n"
)
SNDLIB_XML = (
    '<network xmlns="http://sndlib.zib.de/network"><networkStructure><nodes coordinatesType="pixel">'
    '<node id="a"><coordinates><x>1</x><y>2</y></coordinates></node><node id="b"/><node id="c"/></nodes><links>'
    "<link><source>a</source><target>b</target><routingCost>2.5</routingCost></link>"
    "<link><source>b</source><target>c</target><routingCost>7</routingCost></link></links></networkStructure>"
    "<demands><demand><source>a</source><target>c</target></demand></demands></network>"
)


# The answers for DOT are those of Graphviz's gvpr, and those for TSPLIB those of the package tsplib95.
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("digraph { a:p:n -> b -> {c; d} [weight=5] }", "a-b:5 b-c:5 b-d:5"),
        (
            "graph { edge [len=3]; subgraph s { edge [len=7] a -- b } b -- c; subgraph s { c -- d } }",
            "a-b:7 b-c:3 c-d:7",
        ),
        ("graph { subgraph s { a b } c -- subgraph s {}; d, e -- f }", "c-a c-b d-f e-f"),
        ("STRICT Graph { a -- b [weight=2]; b -- a [weight=9] }", "a-b:9"),
        ("graph { a -- b [weight=2]; b -- a [weight=9] }", "a-b:2"),
        (
            'graph { rankdir=LR; "k" + "l" -- <<i>m</i>> [label=4, penwidth=2]; "node" -- "s\\\nt" [label="6"] }',
            "kl-<i>m</i>:4 node-st:6",
        ),
        (tsplib("EUC_2D", PLANE), "1-2:5 1-3:10 2-3:8"),
        (tsplib("CEIL_2D", PLANE), "1-2:6 1-3:10 2-3:9"),
        (tsplib("MAN_2D", PLANE), "1-2:7 1-3:10 2-3:11"),
        (tsplib("MAX_2D", PLANE), "1-2:4 1-3:10 2-3:7"),
        (tsplib("ATT", PLANE), "1-2:2 1-3:4 2-3:3"),
        (
            tsplib("GEO", "NODE_COORD_SECTION\n1 52.31 13.24\n2 48.51 2.21\n3 -33.55 18.25"),
            "1-2:879 1-3:9635 2-3:9351",
        ),
        (
            tsplib("EXPLICIT", "EDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n4 0\n6"),
            "1-2:4 1-3:0 2-3:6",
        ),
        (
            tsplib("EXPLICIT", "EDGE_WEIGHT_FORMAT: UPPER_DIAG_COL\nEDGE_WEIGHT_SECTION\n0 4 0 5 6 0"),
            "1-2:4 1-3:5 2-3:6",
        ),
        (
            tsplib("EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n99 4 5 3 99 6 7 8 99"),
            "1-2:3 1-3:5 2-3:6",
        ),
        (
            "TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT: EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n3 2\n-1\nEOF\n",
            "1-2 2-3",
        ),
        ("DIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n2 -1\n-1\n", "1-2 1-3"),
        ("dl n 3 labels: a,b,c data: 0 4 0 4\n0 7 0 7 0", "a-b:4 b-c:7"),
        ("dl n=3 labels embedded\ndata:\nb a c\na 4 0 0\nb 0 4 7\nc 7 0 0\n", "a-b:4 b-c:7"),
        ("dl n=3 format=lowerhalf diagonal=absent\ndata:\n4\n0 7\n", "1-2:4 2-3:7"),
        ("dl n=3 format=uh\ndata:\n0 4 0\n0 7\n0\n", "1-2:4 2-3:7"),
        ("dl n=3 format=edgelist1\nlabels embedded:\ndata:\nAnn Bob 4\nBOB Cy 7\n", "Ann-Bob:4 Bob-Cy:7"),
        ("dl n=3 format=nodelist1\nlabels:\na\nb\nc\ndata:\n1 2 3\n2\n", "a-b a-c"),
        ("dl n=3 format=nodelist1b\ndata:\n2 2 3\n0\n1 2\n", "1-2 1-3 2-3"),
        ("dl nr=2, nc=1\nrow labels:\na b\ncol labels:\nx\ndata:\n4\n7\n", "a-x:4 b-x:7"),
        ("# note\n1|2|-1|bgp\n2|3|0|mlp\n", "1-2 2-3"),
        ("*Vertices 5 2\n*Matrix\n1 0 2\n0 3 0\n", "1-3 1-5:2 2-4:3"),
        ("%%MatrixMarket matrix coordinate integer general\n% 3 3 2\n1 1 5\n1 2 4\n", "1-2:4"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n4\n0\n0\n", "1-2:4"),
        ("graph [ node [ id 01 ] node [ id 02 ] edge [ source +1 target 2 data [ cost 4 ] ] ]", "1-2:4"),
        ("graph [ edge [ source 1 target 2 LabelGraphics [ distance 2.0 ] ] ]", "1-2"),
        (
            gexf(
                '<edge source="a" target="b" weight="4"/><edge source="b" target="c"><attvalue for="w" value="7"/></edge>'
            ),
            "a-b:4 b-c:7",
        ),
        (
            '[{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"source": "a", "target": "b", "length": 4}}]',
            "a-b:4",
        ),
        (
            '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b", "metadata": {"cost": 4}}]}}',
            "a-b:4",
        ),
        ('{"links": [{"source": 1, "target": 2, "distance": {"value": 4, "text": "4 m"}}]}', "1-2:4"),
        ('{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1.0, "target": 2}]}', "1-2"),
        ('{"nodes": [{"id": 1}, {"id": 2}, {"id": 0}], "links": [{"source": 0, "target": 1}]}', "0-1"),
        (json.dumps(nx.to_dict_of_lists(nx.path_graph(3))), "0-1 1-2"),
    ],
)
def test_a_dialect(read, text, expected):
    assert links(read(text)) == pairs(expected)


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        (
            gexf(
                '<edge source="a" target="b" weight="1"><attvalue for="w" value="4" start="1"/><attvalue for="w" value="9" start="2"/></edge>'
            ),
            "several values of 'Weight', and the lightest",
            "a-b:4",
        ),
        (
            gexf('<edge source="a" target="b" weight="1"><attvalue for="w" value="4"/></edge>'),
            "both 'Weight' and 'weight'",
            "a-b:4",
        ),
        ("graph [ edge [ source 1 target 2 weight 4 weight 9 ] ]", "several values", "1-2:4"),
        ('{"links": [{"source": 1, "target": 2, "road": {"km": 4}}]}', "can name: 'road.km'", "1-2"),
        ("dl nr=1 nc=2\ndata:\n4 7\n", "two modes", "L1-R1:4 L1-R2:7"),
        ("dl n=3 nm=2 format=el1\ndata:\n1 2 4\n!\n2 3 7\n", "2 matrices were merged", "1-2:4 2-3:7"),
        ("dl n=3 format=edgelist1\ndata:\n1 2 4\n2 3\n", "without a value", "1-2:4 2-3"),
        ("graph { a -- b } graph { b -- c }", "merged", "a-b b-c"),
        (SNDLIB, "can name:.*'routing_cost'", "a-b b-c"),
    ],
)
def test_a_choice_that_the_format_leaves_open_is_a_warning(read, text, warning, expected):
    with pytest.warns(UserWarning, match=warning):
        assert links(read(text)) == pairs(expected)


@pytest.mark.parametrize(
    ("text", "name", "weight", "expected"),
    [
        (SNDLIB, "g", "routing_cost", "a-b:2.5 b-c:7"),
        (SNDLIB_XML, "g", "routing_cost", "a-b:2.5 b-c:7"),
        ("dl n=2 nm=2\nlevel labels:\nwork\nplay\ndata:\n0 4 4 0\n0 7 7 0\n", "g", "play", "1-2:7"),
        ("1 2 -1\n2 3 2\n", "as-rel.2007.txt", None, "1-2 2-3"),
        ("a 1 b\nb -1 c\n", "g.sif", None, "a-b b-c"),
        ("a b c\nb d\n", "g.adjlist", None, "a-b a-c b-d"),
    ],
)
def test_what_takes_a_name_or_a_weight(read, text, name, weight, expected):
    assert links(read(text, name, weight=weight)) == pairs(expected)


def test_names_labels_and_places(read):
    assert list(read("New York\tnear\tSan Jose\n", "g.sif")) == ["New York", "San Jose"]
    assert list(read("dl n=2\nlabels:\nNew York\nSan Jose\ndata:\n0 1 1 0")) == ["New York", "San Jose"]
    graph = read(
        'graph { charset=latin1; node [label="\\N"]; a [label="áâãä" pos="7,74!"]; b }'.encode("latin-1")
    )
    assert dict(graph.nodes(data=True)) == {"a": {"label": "áâãä", "pos": (7, 74)}, "b": {}}
    with pytest.raises(congest.InputError, match="longitudes"):
        read(SNDLIB_XML, weight="geo")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("graph {\na -- b\n", "line 3: expected a name, not the end of the file"),
        ('graph {\na -- "b }', "line 2: .* is never closed"),
        (tsplib("EUC_2D", "NODE_COORD_SECTION\n1 0 0\n2 3 4"), "node 3 of 3 has no coordinates"),
        (tsplib("EXPLICIT", "EDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n4 5"), "too few numbers"),
        (tsplib("XRAY1", PLANE), "not XRAY1"),
        ("dl n=2\ndata:\n0 1 1\n", "data ends before"),
        ("dl n=2\ndata:\n0 1\n1 0\n1 1\n", "line 5: '1' stands after the last row"),
        ("dl n=2 format=edgelist1\ndata:\na b\n", "line 3: 'a' is no number"),
        ("dl n=2 format=blockmatrix\ndata:\n", "not BLOCKMATRIX"),
        ("NODES (\n a\n)\nLINKS (\n L1 ( a ) 0\n)\n", "line 5"),
        ("NODES (\n a\n", "ends inside NODES"),
        ("Topology: ( 1 Nodes )\nEdges: ( 1 )\n0 1 2\n", "line 3"),
        ('{"nodes": [{"id": 1}], "adjacency": []}', "a list for each of the 1 nodes"),
        (
            '{"links": [{"source": 1, "target": 2, "m": {"cost": 4}}, {"source": 2, "target": 3, "m": {"cost": "n/a"}}]}',
            "link 2",
        ),
    ],
)
def test_a_flaw_is_named(read, text, cause):
    with pytest.raises(congest.InputError, match=cause) as refusal:
        read(text)
    assert advice(str(refusal.value)) == []


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def with_part(content, name, change):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return file.getvalue()


ROADS = [["from", "to", "km"], ["a", "b, c", 1.25], ["b, c", "007", 7]]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize(
    "content",
    [
        workbook(Roads=ROADS, Empty=[]),
        workbook(Roads=[[], *([None, None, *row] for row in ROADS[1:])]),
        with_part(workbook(Roads=ROADS), SHEET, lambda xml: xml.replace(b'ref="A1:C3"', b'ref="A1:A1"')),
    ],
    ids=["plain", "starting at C2", "wrong dimensions"],
)
def test_a_workbook_is_a_table(read, content):
    graph = read(content)
    assert (graph.graph["format"], links(graph)) == ("xlsx", expect(("a", "b, c", 1.25), ("b, c", "007", 7)))


def test_the_sheet_is_chosen_or_asked_for(read):
    other = [["from", "to"], [1, 2]]
    for sheets in ({"Notes": [["Of 2024"]], "Roads": ROADS}, {"Nodes": other, "Edges": ROADS}):
        with pytest.warns(UserWarning, match=f"'{list(sheets)[1]}' was read"):
            assert read(workbook(**sheets)).size() == 2
    with pytest.raises(congest.InputError) as refusal:
        read(content := workbook(Roads=ROADS, Rails=other))
    assert [read(content, **way).size() for way in advice(str(refusal.value))] == [2, 1]
    with pytest.raises(congest.InputError, match=r"no sheet 'x'\. There are 'Roads', 'Rails'"):
        read(content, sheet="x")


def test_a_formula_without_a_value_is_named(read):
    with (
        pytest.warns(UserWarning, match="C4 have no stored value"),
        pytest.raises(congest.InputError, match="line 4"),
    ):
        read(workbook(Roads=[*ROADS, ["a", "d", "=1+1"]]))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: xml + b" " * 2_000_000, "--limit expansion="),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY a "ha">]>' + xml, "entities"),
        (lambda _: b"<a>" * 200, "--limit depth="),
        (lambda xml: xml.replace(b"<v>7</v>", b"<v>seven</v>"), "damaged"),
    ],
)
def test_a_workbook_is_checked_before_it_is_opened(read, change, cause):
    with pytest.raises(congest.InputError, match=cause):
        read(with_part(workbook(Roads=ROADS), SHEET, change))


@pytest.mark.parametrize(
    ("content", "limit", "needed"),
    [
        ("graph { {a b} -- {c d} }", "edges", 4),
        ("graph { { { a } } }", "depth", 3),
        (tsplib("EUC_2D", PLANE), "edges", 3),
        (tsplib("EUC_2D", PLANE), "nodes", 3),
        ("dl n=3 format=el1\ndata:\n1 2\n", "nodes", 3),
        ("Topology: ( )\nNodes: ( 2 )\n0 1 1\n1 2 2\n", "nodes", 2),
        ("1|2|-1\n2|3|0\n", "edges", 2),
        ("a pp b\nb pp c\n", "nodes", 3),
        ("0 1 1\n1 0 1\n1 1 0\n", "edges", 3),
        (workbook(Roads=ROADS), "nodes", 3),
    ],
    ids=lambda value: str(value)[:9],
)
def test_the_limits_apply_to_each_format(read, content, limit, needed):
    assert read(content, limits=congest.Limits(**{limit: needed}))
    with pytest.raises(congest.InputError, match=f"--limit {limit}="):
        read(content, limits=congest.Limits(**{limit: needed - 1}))
