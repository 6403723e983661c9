"""The pictures and the numbers of docs/algorithm.md are those of the run on that page."""

import importlib
import re
from itertools import pairwise

import networkx as nx
import pytest
from snippets import PROJECT

import congest

TEXT = " ".join((PROJECT / "docs" / "algorithm.md").read_text("utf-8").split())


@pytest.fixture(scope="module")
def draw():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(PROJECT / "docs" / "pictures")
        return importlib.import_module("draw")


@pytest.fixture(scope="module")
def story(draw):
    return draw.Story()


def test_the_pictures_are_up_to_date(draw, story):
    pictures = draw.pictures(story)
    assert sorted(re.findall(r"\(pictures/(.*?)\)", TEXT)) == sorted(path.name for path in pictures)
    stale = [path.name for path, svg in pictures.items() if path.read_text("utf-8") != svg]
    assert not stale, "run docs/pictures/draw.py"


def test_the_pictures_show_the_same_run_as_the_snippet(story):
    assert story.run.phases == story.paths.phases
    assert {v: known.distance for v, known in story.run.outputs.items()} == story.paths.distances


def test_the_text_has_the_runs_numbers(draw, story):
    paths, (town, country) = story.paths, draw.BALLS_OF
    assert [len(story.ball(v)) for v in draw.BALLS_OF] == [story.profile.ball_size] * 2
    before, after = (len(story.fewest_hops(with_hop_set)) - 1 for with_hop_set in (False, True))
    assert (before, after) == (paths.overlay.hops_before, paths.overlay.hops_after)
    (gap,) = {b - a for a, b in pairwise(story.centers)}
    unit, reach = re.fullmatch(r"unit (\d+), up to (.*)", *paths.stages["distances"]).groups()
    center, distance, way = story.last_stretch(59)
    untyped = [str(v) for v, kind in sorted(story.types.items()) if kind is None]
    baseline = congest.sssp(story.graph, 0, algorithm="bellman-ford")
    truth = nx.dijkstra_path_length(story.graph, 0, 59)
    sentences = [
        f"A road of {len(story.graph)} nodes",
        f"node 59 is {story.depths[59]} hops away in the tree, against {len(paths.path(59)) - 1} on the road",
        f"a ball reaches {story.profile.ball_radius} unit and must hold {story.profile.ball_size} nodes",
        f"Node {town} finds them with a unit of {100 << story.types[town]}, and has type {story.types[town]}",
        f"Node {country} needs a unit of {100 << story.types[country]}, and has type {story.types[country]}",
        f"Nodes {' and '.join(untyped)} have only one neighbor",
        f"a beep carries {2 * story.profile.ball_radius} units",
        f"makes {len(story.centers)} centers, {gap} hops apart",
        f"which is {reach} here",
        f"the {story.overlay.size()} edges of the overlay",
        f"multiples of {unit}, so a link of 100 counts as {paths.distances[1]}",
        f"Center {story.centers[-1]} is still {before} hops",
        "those are {}, {} and {}.".format(*story.hubs),
        f"adds {story.hop_set.size()} edges, and the {before} hops become {after}",
        f"center {center} is at {distance:,}, and knows a way of {way:,}",
        f"estimate is {paths.distances[59]:,}, where the truth is {truth:,}",
        f"The worst in this run is {paths.stretch:.2f}, and {1 + paths.epsilon} was allowed",
        f"here finds {paths.corrected_by_certify or 'nothing'} to correct",
        f"this run takes {paths.rounds} rounds, and Bellman–Ford takes {baseline.rounds}",
    ]
    assert [sentence for sentence in sentences if sentence not in TEXT] == []
    assert len(story.hubs) == 3
    rows = re.findall(r"\| ([a-z ]+) \| `[^|]+\|[^|]+\| (\d+) \|", TEXT)
    assert rows == [(phase.name, str(phase.rounds)) for phase in paths.phases]
