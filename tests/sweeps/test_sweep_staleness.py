"""A resumed sweep repeats the runs whose code or values have changed, says why, and repeats no others."""

import functools
import importlib
import math
import os
import shutil
import subprocess
import sys
import textwrap
import warnings
from pathlib import Path

import networkx as nx
import pytest
from commands import _in_an_empty_folder  # noqa: F401
from sweeping import lines

import congest


@pytest.fixture(autouse=True)
def _with_importable_files(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield
    unload_modules()


def unload_modules():
    for name in list(sys.modules):
        if name.partition(".")[0] in ("config", "helper", "kit", "later", "locked", "space"):
            del sys.modules[name]
    importlib.invalidate_caches()


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(textwrap.dedent(text))
        os.utime(name, (1e9, 1e9))  # So cached bytecode cannot tell an edit of the same length.


def sweep(graphs="path:2", **options):
    """Return the rounds of each run, or else its status, and the warnings. As a new process would."""
    unload_modules()
    with warnings.catch_warnings(record=True, action="always") as caught:
        runs = congest.sweep(graphs, "out.jsonl", workers=1, progress=False, **options)
    return [run.get("rounds", run["status"]) for run in runs], " ".join(str(each.message) for each in caught)


def waiting(rounds, inside="", top="", name="p"):
    """The source of a protocol that takes as many rounds as the expression says."""
    body = textwrap.indent(f"{inside}\nawait node.wait(until={rounds})", "    ")
    return f"{top}\nasync def {name}(node):\n{body}\n"


BY_PATH = """\
spec = importlib.util.spec_from_file_location("far", "far/away.py")
spec.loader.exec_module(far := importlib.util.module_from_spec(spec))"""

# Each has its own protocol, and its number is written as K.
ROUTES = {
    "inside": (waiting("helper.rounds()", "import helper"), {"helper.py": "def rounds(): return K"}),
    "by_text": (waiting("__import__('later').N"), {"later.py": "N = K"}),
    "in_turn": (
        waiting("N", "from kit.outer import N"),
        {"kit/__init__.py": "", "kit/outer.py": "from .inner import N", "kit/inner.py": "N = K"},
    ),
    "namespace": (waiting("N", "from space.deep import N"), {"space/deep.py": "N = K"}),
    "by_path": (waiting("far.N", BY_PATH, "import importlib.util"), {"far/away.py": "N = K"}),
    "new_folder": (
        waiting("near.N", "sys.path.append('far')\nimport near", "import sys"),
        {"far/near.py": "N = K"},
    ),
    "by_getattr": (waiting("getattr(config, 'N')", top="import config"), {"config.py": "N = K"}),
    "unpicklable": (
        waiting("getattr(locked, 'N')", top="import locked"),
        {"locked.py": "import threading\nLOCK, N = threading.Lock(), K"},
    ),
    "on_function": (waiting("f.n", top="def f(): pass\nf.n = K"), {}),
    "on_class": (waiting("C._n_", top="class C:\n    _n_ = K"), {}),
    "in_class_body": (waiting("C.n", "class C:\n    n = N", "N = K"), {}),
}


def test_an_edit_is_noticed_by_whatever_route_it_reaches_the_run():
    def rounds(k):
        for name, (protocol, modules) in ROUTES.items():
            write(
                {
                    file: text.replace(" K", f" {k}")
                    for file, text in {f"{name}.py": protocol, **modules}.items()
                }
            )
        found, warned = sweep(protocols={name: f"{name}.py:p" for name in ROUTES})
        return dict(zip(ROUTES, found, strict=True)), warned

    assert rounds(3) == (dict.fromkeys(ROUTES, 3), "")
    assert rounds("3  # A comment.") == (dict.fromkeys(ROUTES, 3), "")
    found, warned = rounds(5)
    assert found == dict.fromkeys(ROUTES, 5)
    assert "1 for the module helper; 1 for the module later; 1 for the module kit.inner;" in warned
    assert "1 for the code or values of by_getattr" in warned
    assert [run["rounds"] for run in lines("out.jsonl")] == [3] * len(ROUTES) + [5] * len(ROUTES)


def test_each_run_loads_its_modules_afresh_and_only_the_runs_that_loaded_one_are_repeated():
    source = waiting("helper.N + len(helper.SEEN)", "import helper\nhelper.SEEN.append(0)")
    write({"p.py": source + waiting(1, name="q"), "helper.py": "N, SEEN = 1, []"})
    options = {"protocols": ["p.py:p", "p.py:q"], "seeds": [0, 1]}
    assert sweep(**options) == ([3, 1, 3, 1], "")
    write({"helper.py": "N, SEEN = 4, []"})
    rounds, warned = sweep(**options)
    assert (rounds, len(lines("out.jsonl"))) == ([6, 1, 6, 1], 6)
    assert "has changed: 2 (2 for the module helper)" in warned


def test_every_run_on_a_familys_graph_depends_on_what_the_family_imported():
    def family(n, seed):
        return nx.path_graph(n + importlib.import_module("helper").N)

    options = {"sizes": 2, "algorithms": "bellman-ford", "protocols": "elect_leader"}
    write({"helper.py": "N = 1"})
    assert sweep(family, **options)[0] == [3, 2]
    write({"helper.py": "N = 2"})
    assert sweep(family, **options)[0] == [4, 3]


@pytest.mark.parametrize(
    ("broken", "status"),
    [(None, "failed"), ("N = (", "failed"), ("import os\nos._exit(1)", "failed"), ("while 1: 0", "timeout")],
)
def test_a_failure_is_repeated_once_the_module_behind_it_is_mended(broken, status):
    write({"p.py": waiting("__import__('helper').N")} | ({"helper.py": broken} if broken else {}))
    assert sweep(protocols="p.py:p", timeout=1 if status == "timeout" else None) == ([status], "")
    assert sweep(protocols="p.py:p") == ([status], "")
    write({"helper.py": "N = 4"})
    assert sweep(protocols="p.py:p")[0] == [4]


def test_a_module_counts_by_what_its_name_leads_to_and_not_by_its_folder():
    write({"p.py": waiting("__import__('helper').N"), "a/helper.py": "N = 2"})
    write({"moved/helper.py": "N = 2", "other/helper.py": "N = 3"})
    for folder, rounds, runs in [("a", 2, 1), ("moved", 2, 1), ("other", 3, 2)]:
        sys.path.insert(0, os.path.abspath(folder))
        assert (sweep(protocols="p.py:p")[0], len(lines("out.jsonl"))) == ([rounds], runs)


def test_an_edit_during_the_sweep_is_reported_and_repeated_by_the_next():
    edit = "import helper\nwith open('helper.py', 'w') as file: file.write('N = 7')"
    write({"p.py": waiting("helper.N", edit), "helper.py": "N = 2"})
    rounds, warned = sweep(protocols="p.py:p", seeds=[0, 1])
    assert rounds == [2, 2]
    assert "changed during the sweep: 2 (2 for the module helper)" in warned
    assert sweep(protocols="p.py:p", seeds=[0, 1])[0] == [7, 7]


def test_a_change_to_congest_repeats_its_runs_though_the_version_stays():
    shutil.copytree(Path(congest.__file__).parent, "congest")

    def resume(*graphs):
        command = [sys.executable, "-m", "congest", "sweep", *graphs, "--algorithm", "bellman-ford"]
        done = subprocess.run([*command, "-o", "out.jsonl"], capture_output=True, text=True, check=True)
        return " ".join(done.stderr.split())

    assert sweep(["path:2", "path:3"], algorithms="bellman-ford")[1] == ""
    assert "repeated" not in resume("path:2")
    with open("congest/errors.py", "a") as file:
        file.write("EDITED = True\n")
    assert "1 for congest itself" in resume("path:2")
    assert len(lines("out.jsonl")) == 3
    with pytest.warns(UserWarning, match="mixes runs from before and after a change to congest"):
        congest.read_sweep("out.jsonl")


async def obey(node, extra=None):
    await node.wait(until=node.input + (len(extra()) if extra else 0))


@pytest.mark.parametrize(
    ("before", "after", "measure"),
    [
        (nx.Graph([(0, 1)], k=1), nx.Graph([(0, 1)], k=2), lambda g: g.graph["k"]),
        (nx.Graph([(0, 1)]), nx.MultiGraph([(0, 1)]), lambda g: 1 + g.is_multigraph()),
        (nx.MultiGraph([(0, 1, 1, {})]), nx.MultiGraph([(0, 1, 2, {})]), lambda g: next(iter(g[0][1]))),
    ],
)
def test_all_of_a_graph_counts(before, after, measure):
    options = {"protocols": obey, "inputs": lambda g: dict.fromkeys(g, measure(g))}
    assert sweep({"g": before}, **options)[0] == [1]
    rounds, warned = sweep({"g": after}, **options)
    assert rounds == [2]
    assert "1 for the graph g" in warned


def test_values_that_look_alike_are_told_apart():
    import cmath

    def holding(first, second):
        def extra():
            first.append(0)
            return second

        return functools.partial(obey, extra=extra)

    pairs = [(holding([], []), holding(*[[]] * 2)), (holding([], math.sqrt), holding([], cmath.sqrt))]
    for pair in pairs:
        with pytest.raises(congest.InputError, match="two different functions"):
            sweep(protocols=pair)


SCRIPT = """
import abc, collections, dataclasses, enum, fractions, functools, logging, re, typing
import attrs, congest, numpy, config

class Colour(enum.Enum):
    RED = "red"

@dataclasses.dataclass(frozen=True)
class Pair(typing.Generic[typing.TypeVar("T")]):
    names: frozenset[str] = frozenset("abcdef")
    key: typing.Callable[[int], int] | None = lambda x: x

@attrs.frozen
class Token:
    value: list[int] = attrs.field(factory=list, validator=attrs.validators.instance_of(list))

    @functools.cached_property
    def rounds(self):
        return 2

class Base(abc.ABC):
    @classmethod
    @abc.abstractmethod
    def make(cls): ...

Point = collections.namedtuple("Point", "x y")
VALUES = [Colour.RED, Pair(), Base, Point(1, 2), {"a", "b", "c"}, numpy.arange(3), re.compile("a+")]
VALUES += [fractions.Fraction(1, 3), logging.getLogger("mine"), collections.defaultdict(list), config]

async def mine(node):
    await node.wait(until=len(VALUES) + Token().rounds)

SIZES = [2]
for _ in range(2):
    runs = congest.sweep("path", "out.jsonl", sizes=SIZES, protocols=mine, workers=1, progress=False)
print(*(run["rounds"] for run in runs))
"""


def test_a_script_with_values_of_many_kinds_can_be_moved_and_extended_without_repeats():
    def run(folder, script):
        write({f"{folder}/script.py": script, f"{folder}/config.py": "NAMES = {'x', 'y', 'z'}"})
        environment = {**os.environ, "PYTHONHASHSEED": str(len(folder))}
        printed = subprocess.check_output([sys.executable, f"{folder}/script.py"], text=True, env=environment)
        return printed.split(), len(lines("out.jsonl"))

    assert run("a", SCRIPT) == (["13"], 1)
    extended = "OTHER = 1\n" + SCRIPT.replace("SIZES = [2]", "SIZES = [2, 3]")
    assert run("bb", extended) == (["13", "13"], 2)
    assert run("ccc", extended.replace("return 2", "return 3")) == (["14", "14"], 4)


def test_what_works_in_run_works_in_a_sweep():
    top = "import dataclasses, enum, xml.dom.minidom, kit.inner, config\nN = 2\nconfig.N = kit.inner.N = 3"
    classes = """\
@dataclasses.dataclass
class Token:
    kind: enum.Enum = xml.dom.minidom.Text
    hops: int = N"""
    source = waiting("Token().hops", classes, top) + waiting("kit.inner.N", name="q")
    write({"p.py": source + waiting("config.N", name="r"), "kit/__init__.py": "", "kit/inner.py": "N = 1"})
    write({"config.py": "import locked\nN = 1", "locked.py": "import threading\nLOCK = threading.Lock()"})
    assert sweep(protocols=["p.py:p", "p.py:q", "p.py:r"]) == ([2, 3, 3], "")


def test_a_dataclass_inside_a_protocol_may_have_annotations_that_are_text():
    top = "from __future__ import annotations\nimport dataclasses\nfrom typing import ClassVar"
    token = "@dataclasses.dataclass\nclass Token:\n    a: int\n    b: int\n    limit: ClassVar[int] = 0"
    source = waiting("len(dataclasses.fields(Token))", token, top)
    write({"p.py": source + "from helper import p as q", "helper.py": source})
    assert sweep(protocols=["p.py:p", "p.py:q"], seeds=[0, 1]) == ([2] * 4, "")
