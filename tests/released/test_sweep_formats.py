"""Results that a release stored open whole, and their runs are not repeated."""

from pathlib import Path

import networkx as nx
import pytest
from commands import _in_an_empty_folder  # noqa: F401
from sweeping import SAMPLE, lines

import congest


def test_the_sample_of_format_1_opens_whole_and_its_runs_are_not_repeated(monkeypatch):
    results = congest.read_sweep(SAMPLE)
    assert list(results) == lines(SAMPLE)
    assert [run["status"] for run in results.failures] == ["timeout", "failed"]
    assert results.to_pandas().groupby("method")["rounds"].max()["bellman-ford"] == 16
    Path("out.jsonl").write_bytes(SAMPLE.read_bytes())
    monkeypatch.setattr(congest, "__version__", "99")
    with pytest.warns(UserWarning, match="results of congest 0.1.0 are kept"):
        congest.sweep(
            ["highway", nx.path_graph(5)],
            "out.jsonl",
            sizes=[8, 16],
            algorithms=["bellman-ford", "hkn"],
        )
    assert Path("out.jsonl").read_bytes() == SAMPLE.read_bytes()


def test_a_bundled_protocol_keeps_its_digest_wherever_its_module_is():
    (run,) = congest.sweep("path:3", protocols="elect_leader")
    assert run["code_digest"] == "79f2d6ed4441674a"
