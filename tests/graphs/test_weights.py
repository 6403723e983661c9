"""The weights of a networkx graph: none becomes 1 in silence, and a function may give them."""

import networkx as nx
import pytest

import congest
from congest import validate


def roads(kind=nx.Graph):
    return kind([(0, 1, {"length": 4, "name": "High St"}), (1, 2, {"length": 7}), (0, 2, {"length": 20})])


async def own_weights(node):
    return dict(node.neighbors)


@pytest.mark.parametrize(
    "call",
    [
        congest.sssp,
        congest.diameter,
        lambda graph: congest.sssp(graph, model="streaming"),
        lambda graph: congest.run(graph, own_weights),
        lambda graph: congest.scale_weights(graph, 0.1),
    ],
)
def test_lengths_under_another_name_are_named_once(call):
    with pytest.warns(UserWarning, match="every link weighs 1. They have 'length': name one") as caught:
        call(roads())
    assert len(caught) == 1


@pytest.mark.parametrize("value", ["12.5", {"weight": 3}])
def test_numbers_count_as_text_and_one_level_down(value):
    with pytest.warns(UserWarning, match="They have 'data'"):
        congest.sssp(nx.Graph([(0, 1, {"data": value})]))


def test_links_that_lack_the_weight_are_counted():
    graph = roads()
    graph[0][1]["weight"] = 2
    with pytest.warns(UserWarning, match="2 of 3 edges lack the attribute 'weight'.*They have 'length'"):
        assert congest.sssp(graph, algorithm="bellman-ford").distances == {0: 0, 1: 2, 2: 1}


def test_hops_need_no_warning_if_they_are_asked_for_or_all_that_there_is():
    assert congest.sssp(roads(), weight=None).distances == {0: 0, 1: 1, 2: 1}
    assert congest.sssp(nx.Graph([(0, 1, {"colour": "red", "open": True})])).distances == {0: 0, 1: 1}


@pytest.mark.parametrize("options", [{}, {"model": "streaming"}, {"engine": "direct"}])
@pytest.mark.parametrize(
    "weight",
    [
        lambda u, v, data: data["length"] / 2 + u + v,
        lambda u, v, data: None if "name" in data else data["length"],
    ],
    ids=["computed", "hiding a link"],
)
def test_a_function_gives_the_weights_as_in_networkx(weight, options):
    paths = congest.sssp(roads(), 0, algorithm="bellman-ford", weight=weight, **options)
    assert paths.distances == nx.single_source_dijkstra_path_length(roads(), 0, weight=weight)


def test_a_function_serves_a_run_its_log_and_a_validator(tmp_path):
    def doubled(u, v, data):
        return 2 * data["length"]

    result = congest.run(roads(), own_weights, weight=doubled, trace=tmp_path / "log.jsonl")
    assert result.outputs[0] == {1: 8, 2: 40}
    validate.stretch(roads(), 0, {0: 0, 1: 8, 2: 22}, 0.01, weight=doubled)


def test_a_function_sees_a_multigraph_by_its_keys():
    graph = roads(nx.MultiGraph)
    graph.add_edge(0, 1, length=9)

    def longest(u, v, keyed):
        return max(data["length"] for data in keyed.values())

    with pytest.warns(UserWarning, match="made simple"):
        paths = congest.sssp(graph, 0, algorithm="bellman-ford", weight=longest)
    assert paths.distances == nx.single_source_dijkstra_path_length(graph, 0, weight=longest)


def test_a_function_that_differs_by_direction_is_a_warning():
    with pytest.warns(UserWarning, match="differs by direction"):
        paths = congest.sssp(nx.path_graph(3), 0, algorithm="bellman-ford", weight=lambda u, v, _: v + 1)
    assert paths.distances == {0: 0, 1: 1, 2: 3}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: congest.sssp(roads(), weight=lambda data: 1), r"weight\(u, v, attributes\)"),
        (lambda: congest.sssp(roads(), weight=lambda u, v, data: -1), "is negative"),
        (lambda: congest.read_graph("roads.csv", weight=lambda u, v, data: 1), "needs a networkx graph"),
        (lambda: congest.sweep([roads()], weight=lambda u, v, data: 1), "by name"),
    ],
)
def test_a_function_that_cannot_serve_is_refused(call, cause):
    with pytest.raises(congest.InputError, match=cause):
        call()
