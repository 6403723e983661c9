"""The declared versions. `make test-lowest` runs everything on them."""

import runpy
from pathlib import Path

import pytest
from packaging.version import Version

PROJECT = Path(__file__).parents[1]
lowest_versions = runpy.run_path(str(PROJECT / ".ci" / "lowest.py"))["lowest_versions"]


@pytest.mark.parametrize(
    ("name", "broken", "symptom"),
    [
        ("attrs", "25.3.0", "streaming fails"),
        ("topohub", "1.5.0", "the demo's network is missing"),
        ("typer", "0.17.4", "under click 8.3, required arguments may be left out"),
        ("pandas", "2.0.0", "it admits a NumPy that it cannot import"),
        ("mesa", "3.1.0", "the benchmark's mesa.discrete_space is missing"),
    ],
)
def test_versions_that_are_known_to_fail_are_excluded(name, broken, symptom):
    lowest = dict(pin.split("==") for pin in lowest_versions(PROJECT / "pyproject.toml"))
    assert Version(lowest[name]) > Version(broken), symptom


def test_every_group_is_pinned_and_a_requirement_without_a_lower_bound_is_refused(tmp_path):
    pyproject = tmp_path / "pyproject.toml"
    text = 'project = {name = "p", dependencies = ["a>=1.2"], optional-dependencies.x = ["p[y]", "b>=3"]}'
    pyproject.write_text(text)
    assert lowest_versions(pyproject) == ["a==1.2", "b==3"]
    pyproject.write_text(text.replace("b>=3", "b"))
    with pytest.raises(SystemExit, match="write 'b' as NAME>=VERSION"):
        lowest_versions(pyproject)
