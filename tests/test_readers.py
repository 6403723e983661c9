import pytest

import congest


@pytest.mark.parametrize(
    ("content", "nodes", "links"),
    [
        ("c roads\np sp 4 3\na 1 2 5\na 2 1 3\na 3 3 1\n", [1, 2, 3, 4], [(1, 2, 3)]),
        ("# ends and length\n\n5 1 .5\r\n1 2 1e3\r\n", [5, 1, 2], [(5, 1, 0.5), (1, 2, 1000)]),
        ("\ufeffNew York\t007\n", ["New York", "007"], [("New York", "007", 1)]),
    ],
)
def test_dimacs_and_edge_lists(tmp_path, content, nodes, links):
    (tmp_path / "g").write_bytes(content.encode())
    graph = congest.read_graph(tmp_path / "g")
    assert (list(graph), list(graph.edges(data="weight"))) == (nodes, links)
