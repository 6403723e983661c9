"""Plots, on made-up runs whose exponents are known."""

import json
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy
import pytest
from commands import _in_an_empty_folder, invoke  # noqa: F401

import congest

SIZES = (16, 64, 256)


def run(method, graph, nodes, rounds, **more):
    facts = {"nodes": nodes, "reachable": nodes, "hop_diameter": 3, "rounds": rounds}
    names = {"method": method, "protocol": method, "graph": graph, "seed": 0}
    return {"sweep_format": 1, "status": "ok", **names, **facts, **more}


def member(method, n, rounds, family="f", **more):
    return run(method, f"{family}:{n}", n, rounds, family=f"{family}:{{n}}", size=n, **more)


def save(name, runs):
    Path(name).write_text("".join(json.dumps(each) + "\n" for each in runs))
    return congest.read_sweep(name)


@pytest.fixture
def scaling():
    linear = [member("linear", n, n * (2 + seed), seed=seed) for n in SIZES for seed in range(3)]
    roots = [member("root", n, 5 * n**0.5 / e, epsilon=e) for n in SIZES for e in (0.25, 1.0)]
    return save("scaling.jsonl", linear + roots)


@pytest.fixture
def real():
    return save(
        "real.jsonl", [run("root", "rome", 90, 7, epsilon=1.0), run("root", "york", 20, 9, epsilon=1.0)]
    )


def texts(path):
    return [each.text for each in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def drawn(axes, style):
    return [line.get_xydata().tolist() for line in axes.lines if line.get_linestyle() == style]


def test_known_exponents_are_found(scaling):
    assert scaling.exponents() == pytest.approx({"linear": 1, "root, ε = 0.25": 0.5, "root, ε = 1": 0.5})
    assert scaling.where(nodes=64).exponents("epsilon") == pytest.approx({"root": -1})
    assert scaling.where(epsilon=1).exponents() == pytest.approx({"linear": 1, "root": 0.5})


def test_the_fit_and_its_error_equal_numpys():
    sizes, rounds = [10, 30, 70, 200, 900], [13, 20, 95, 110, 700]
    save("noisy.jsonl", [member("m", n, r) for n, r in zip(sizes, rounds, strict=True)])
    (fit,) = json.loads(invoke("plot", "noisy.jsonl", "--json").stdout)["fits"]
    (slope, intercept), covariance = numpy.polyfit(numpy.log(sizes), numpy.log(rounds), 1, cov=True)
    expected = slope, numpy.exp(intercept), covariance[0, 0] ** 0.5
    assert (fit["exponent"], fit["factor"], fit["error"]) == pytest.approx(expected)
    assert f"{slope:.2f} ± {expected[2]:.2f}" in texts("noisy.svg")


def test_points_are_means_with_their_range_beside_the_reference(scaling):
    (axes,) = congest.plot_sweep(scaling, where={"method": "linear"}, reference=True).axes
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert [[n, 3 * n] for n in SIZES] in drawn(axes, "None")
    assert [bar.tolist() for bar in axes.collections[0].get_segments()] == [
        [[n, 2 * n], [n, 4 * n]] for n in SIZES
    ]
    assert drawn(axes, "--") == [[[16, 7], [64, 11], [256, 19]]]


def test_families_are_fitted_apart_and_unrelated_graphs_not_at_all(real):
    runs = [member("m", n, n**power, family) for family, power in (("a", 1), ("b", 2)) for n in SIZES]
    assert save("mixed.jsonl", [*runs, *real]).exponents() == pytest.approx(
        {"m on a:{n}": 1, "m on b:{n}": 2}
    )
    (axes,) = congest.plot_sweep(real, reference=True).axes
    assert drawn(axes, "-") == drawn(axes, "--") == []


def test_panels_share_a_legend_and_colours(scaling, real):
    figure = congest.plot_sweep([scaling, real], x=["nodes", "graph"])
    (legend,) = figure.legends
    colours = {t.get_text(): h.get_color() for t, h in zip(legend.texts, legend.legend_handles, strict=True)}
    assert len(set(colours.values())) == 3
    assert [line.get_color() for line in figure.axes[1].lines] == [colours["root, ε = 1"]]
    assert [label.get_text() for label in figure.axes[1].get_xticklabels()] == ["york", "rome"]
    assert [axes.get_title() for axes in figure.axes] == ["scaling", "real"]


def test_one_panels_axis_is_not_pooled_in_another(scaling):
    result = invoke("plot", "scaling.jsonl", "--x", "epsilon", "--x", "nodes", "-o", "a.png", "--json")
    fits = json.loads(result.stdout)["fits"]
    assert [fit["series"] for fit in fits if fit["panel"] == 2] == ["linear", "root, ε = 0.25", "root, ε = 1"]
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_a_method_without_the_setting_is_a_level_line(scaling):
    (axes,) = congest.plot_sweep(scaling, x="epsilon", where={"nodes": 16}).axes
    assert [[0, 48], [1, 48]] in drawn(axes, "-")


def test_old_and_new_code_are_not_fitted_together():
    runs = [
        member("m", n, n**power, code_digest=str(power) * 6) for n, power in ((2, 1), (4, 1), (8, 2), (9, 2))
    ]
    assert save("a.jsonl", runs).exponents() == pytest.approx({"m, code = 111111": 1, "m, code = 222222": 2})


def test_names_stay_text_and_the_svg_is_reproducible():
    save("a.jsonl", [run("_hidden $\\x$", "<b>$1 & $2\x1b", 5, 5), run("m", "東京", 6, 0)])
    for name in ("a.svg", "b.svg"):
        assert invoke("plot", "a.jsonl", "--x", "graph", "--title", "$^$", "-o", name).stderr == ""
    assert {"_hidden $\\x$", "<b>$1 & $2�", "東京", "$^$"} <= set(texts("a.svg"))
    assert Path("a.svg").read_bytes() == Path("b.svg").read_bytes()


def test_failed_runs_are_left_out_with_a_warning():
    save("a.jsonl", [member("m", 2, 2), member("m", 4, 4), member("m", 8, None, status="timeout")])
    result = invoke("plot", "a.jsonl")
    assert "left out as failed or timed out: 1" in result.stderr
    assert "1.00" in result.stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--y", "runds"], "no run has the field 'runds'"),
        (["--y", "graph"], "y must be a number"),
        (["--where", "nodes=5"], "among those chosen"),
        (["-o", "a.gif"], "must end in .svg"),
        (["-o", "scaling.jsonl"], "would overwrite"),
        (["--title", "a", "--title", "b"], "one title for each panel"),
        (["scaling.jsonl", *["--x", "nodes"] * 3], "one for each panel"),
    ],
)
def test_bad_options_are_refused(scaling, options, message):
    assert message in invoke("plot", "scaling.jsonl", *options, status=2).stderr
    assert [path.name for path in Path().iterdir()] == ["scaling.jsonl"]


def test_without_matplotlib_the_error_says_what_to_install(scaling, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "congest[plot]" in invoke("plot", "scaling.jsonl", status=2).stderr


def test_an_infinite_measure_is_recorded_and_not_dropped_in_silence():
    graph = nx.path_graph(40)
    runs = congest.sweep(graph, numbers={"reach": [8, 99], "known_share": "1/100"}, progress=False)
    assert [run["stretch_before_certify"] for run in runs] == [None, 1]
    with pytest.warns(UserWarning, match="stretch_before_certify is infinite: 1"):
        congest.plot_sweep(runs, x="numbers.reach", y="stretch_before_certify")
