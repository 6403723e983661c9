"""A SciPy sparse matrix is a graph wherever a networkx graph is."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

import congest

GRAPH = congest.load_graph("ba:14,seed=2")
MATRIX = nx.to_scipy_sparse_array(GRAPH)


async def links(node):
    return dict(node.neighbors)


def weights_of(matrix, **options):
    return congest.run(matrix, links, engine="direct", **options).outputs


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csr_matrix, sparse.triu, sparse.tril])
def test_every_layout_whole_or_as_a_triangle(layout, kind):
    matrix = kind(MATRIX).tobsr((2, 2)) if layout == "bsr" else kind(MATRIX).asformat(layout)
    assert weights_of(matrix) == weights_of(GRAPH)


@pytest.mark.parametrize(
    ("dtype", "weight"), [(bool, 1), (np.int8, 3), (np.uint64, 3), (np.float32, 3.0), (np.longdouble, 3.0)]
)
def test_weights_are_pythons_own_numbers(dtype, weight):
    found = weights_of(sparse.csr_array(np.array([[0, 3], [3, 0]], dtype)))[0][1]
    assert (found, type(found)) == (weight, type(weight))


@pytest.mark.parametrize("scale", [1, 0.25])
def test_distances_are_those_of_csgraph(scale):
    matrix = sparse.block_diag([MATRIX * scale, MATRIX[:2, :2] * 0], format="csr")
    matrix.eliminate_zeros()
    with pytest.warns(UserWarning, match="14 of 16 nodes"):
        paths = congest.sssp(matrix, np.int64(3), algorithm="bellman-ford", engine="direct")
    assert list(paths.distances.values()) == dijkstra(matrix.toarray(), indices=3).tolist()
    congest.validate.stretch(matrix, 3, paths.distances, 0.01)
    congest.validate.parents(matrix, 3, paths.distances, paths.parents)


@pytest.mark.parametrize(
    "call",
    [
        lambda graph: congest.sssp(graph, 1, 0.5, engine="direct"),
        lambda graph: congest.sssp(graph, 1, 0.5, model="streaming").distances,
        lambda graph: congest.multi_source(graph, [1, 2], algorithm="bellman-ford", weight=None),
        lambda graph: congest.diameter(graph, 0.5, engine="direct"),
        lambda graph: congest.hop_set(graph, 0.5).edges,
        lambda graph: dict(congest.scale_weights(graph, 0.5).adjacency),
        lambda graph: weights_of(graph, weight=lambda u, v, data: data["weight"] + u + v),
    ],
)
def test_every_call_gives_what_it_gives_for_networkx(call):
    assert call(MATRIX) == call(GRAPH)


def test_rings_checks_and_sweeps(tmp_path):
    ring = nx.to_scipy_sparse_array(nx.cycle_graph(4))
    assert congest.ring_sides(ring)[0] == (3, 1)
    seen = []
    congest.testing.check(links, lambda graph, _: seen.append(graph.size()), graphs=ring)
    assert set(seen) == {4}
    (record,) = congest.sweep(ring, tmp_path / "results", protocols=["elect_leader"], workers=1)
    assert (record["nodes"], record["edges"]) == (4, 4)


@pytest.mark.parametrize(
    ("entries", "warning", "expected"),
    [
        ([(0, 1, 5), (1, 0, 2)], "not symmetric", {1: 2}),
        ([(0, 1, 5), (2, 0, 2)], "not symmetric", {1: 5, 2: 2}),
        ([(0, 1, 5), (1, 0, 5), (0, 0, math.nan)], "self loops were left out: 1", {1: 5}),
        ([(0, 1, 0), (0, 2, 1), (0, 2, 2)], "stores zeros, which are links of weight 0: 1", {1: 0, 2: 3}),
    ],
)
def test_what_is_changed_or_surprising_is_a_warning_and_the_matrix_stays(entries, warning, expected):
    rows, columns, values = zip(*entries, strict=True)
    matrix = sparse.coo_array((values, (rows, columns)), shape=(3, 3))
    with pytest.warns(UserWarning, match=warning):
        assert weights_of(matrix)[0] == expected
    assert matrix.nnz == len(entries)


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        (sparse.csr_array((2, 3)), {}, "square matrix, and this one has the shape 2 × 3"),
        (sparse.coo_array(np.ones(3)), {}, "has the shape 3$"),
        (sparse.csr_array((0, 0)), {}, "the graph is empty"),
        (sparse.csr_array([[0, 1j], [1j, 0]]), {}, "holds complex128"),
        (sparse.csr_array([[0, 1], [math.inf, 0]]), {}, "inf in row 1, column 0"),
        (sparse.csr_array([[0, math.nan], [1, 0]]), {}, "nan in row 0, column 1"),
        (sparse.csr_array([[0, -2], [-2, 0]]), {}, "the weight -2 of the link between 0 and 1 is negative"),
        (MATRIX.toarray(), {}, "not ndarray. Wrap a dense matrix"),
        (MATRIX, {"weight": "length"}, "no attribute 'length'"),
        (MATRIX, {"source": 14}, "14 is not a node of the graph. Nearest: 13"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_cause(matrix, options, message):
    with pytest.raises(congest.InputError, match=message):
        congest.sssp(matrix, **options)
