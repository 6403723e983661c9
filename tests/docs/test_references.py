"""What the manual names exists, and what exists is named."""

import inspect
import re
import runpy

import pytest
from snippets import PAGES, PROJECT, congest_command

import congest
import congest.testing
from congest.cli import build_app

MODULES = congest, congest.protocols, congest.validate, congest.testing


def page(name):
    return (PROJECT / name).read_text("utf-8")


def test_the_map_of_the_paper_names_real_functions_and_tests():
    tests = "".join(
        re.findall(r"def test_\w+", "".join(f.read_text("utf-8") for f in PROJECT.glob("tests/**/*.py")))
    )
    rows = re.findall(r"\| (.*) \| `(\w+)` \|$", page("docs/paper.md").partition("## ")[0], re.MULTILINE)
    assert len(rows) > 20
    for functions, test in rows:
        assert test in tests
        for package, name in re.findall(r"`(congest\.)?(\w+)`", functions):
            assert hasattr(congest if package else congest.protocols, name)


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_every_export_is_in_the_index_and_has_a_docstring(module):
    index = page("docs/api.md") + page("docs/protocols.md")
    assert [name for name in module.__all__ if not re.search(rf"`(\w+\.)?{name}\b", index)] == []
    assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []


def test_the_manual_names_all_that_a_node_can_do():
    manual = "".join(path.read_text("utf-8") for path in PAGES)
    members = [name for name, _ in inspect.getmembers(congest.Node) if not name.startswith("_")]
    assert [name for name in members if not re.search(rf"`(await |with )?(node\.)?{name}\b", manual)] == []


def test_the_options_in_the_text_exist():
    commands = [congest_command(command.name) for command in build_app([]).registered_commands]
    options = [option for command in commands for option in command.params]
    known = {"--help", *(name for option in options for name in option.opts + option.secondary_opts)}
    for path in PAGES:
        mentions = re.findall(r"(?<!`)`((?:congest |--)[^`]*)`", path.read_text("utf-8"))
        assert set(re.findall(r"--[a-z-]+", " ".join(mentions))) - known == set(), path.name


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\(docs/([\w-]+\.md)\)", page("README.md"), re.MULTILINE)
    assert sorted(listed) == sorted(path.name for path in PROJECT.glob("docs/*.md"))


def test_the_readmes_rounds_are_the_measured_ones():
    measured = page("docs/performance.md")
    rows = re.findall(r"^\| `(.*?)`[^|]*((?:\|[ *\d,]+)+)\|$", page("README.md"), re.MULTILINE)
    assert len(rows) >= 3
    for network, cells in rows:
        family = network.partition(":")[0].replace("rome99.gr", "rome")
        lines = [line for line in measured.splitlines() if family in line.lower()]
        assert set(re.findall(r"\d[\d,]*", cells)) <= set(re.findall(r"\d[\d,]*", " ".join(lines))), network


def test_the_citation_is_for_this_version():
    assert f"\nversion: {congest.__version__}\n" in page("CITATION.cff")


def test_the_sites_check_finds_broken_links_and_loads_from_other_hosts(tmp_path):
    faults_of_site = runpy.run_path(str(PROJECT / "docs" / "site" / "links.py"))["faults_of_site"]
    (tmp_path / "a.css").write_text('@import "//fonts.invalid/a"; p {background: url("data:,")}')
    (tmp_path / "b.html").write_text('<p id="here">')
    (tmp_path / "a.html").write_text(
        '<link href="a.css?v=1"><a href="#"><a href="b.html#here"><a href="https://elsewhere.invalid">'
        '<a href="b.html#gone"><img src="gone.png"><script src="https://elsewhere.invalid/a.js"></script>'
    )
    assert faults_of_site(tmp_path) == [
        "a.css: //fonts.invalid/a is on another host",
        "a.html: b.html#gone has no such anchor",
        "a.html: gone.png is no file",
        "a.html: https://elsewhere.invalid/a.js is on another host",
    ]
