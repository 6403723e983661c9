"""Rounds against Bellman–Ford's, as tables and as the figure docs/rounds.svg.

Arguments are more real networks for the figure.
"""

import math
import sys
import tempfile
from pathlib import Path

from measuring import print_header, print_row

import congest

FIGURE = Path(__file__).parents[1] / "docs" / "rounds.svg"
REAL = {
    "Abilene": "topohub:topozoo/Abilene",
    "germany50": "topohub:sndlib/germany50",
    "TataNld": "topohub:topozoo/TataNld",
    "AS 7018": "topohub:caida/2024-08/7018",
}
BOTH = {"algorithms": ["bellman-ford", "hkn"], "epsilons": 0.25, "profiles": ["practical", "fewest-rounds"]}
FEWEST = BOTH | {"profiles": "fewest-rounds"}
SEEDS = range(3)


def span(values, style=","):
    low, high = (format(pick(values), style) for pick in (min, max))
    return low if low == high else f"{low}–{high}"


def print_table(runs, profile):
    theirs = {(run["graph"], run["seed"]): run["rounds"] for run in runs if run["method"] == "bellman-ford"}
    print_header(
        f"`{profile}` on",
        "Rounds",
        "Bellman–Ford",
        "Least ratio",
        "Overlay hops",
        "Stretch before certifying",
        "CPU",
    )
    ours = [run for run in runs if run.get("profile") == profile]
    for graph in dict.fromkeys(run["graph"] for run in ours):
        seeds = [run for run in ours if run["graph"] == graph]
        print_row(
            f"`{graph}`",
            span([run["rounds"] for run in seeds]),
            span([theirs[graph, run["seed"]] for run in seeds]),
            f"{min(theirs[graph, run['seed']] / run['rounds'] for run in seeds):.3g}",
            " → ".join(span([run[f"overlay_hops_{when}"] for run in seeds]) for when in ("before", "after")),
            f"{max(run['stretch_before_certify'] or math.inf for run in seeds):.3f}",
            f"{min(run['cpu_seconds'] for run in seeds):.0f} s",
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "highway.jsonl"
        congest.sweep("highway", path, sizes=[256, 512, 1024, 1536, 2048, 4096, 16384], seeds=SEEDS, **BOTH)
        congest.sweep("highway", path, sizes=65536, seeds=SEEDS, **FEWEST)
        highways = congest.read_sweep(path)
    others = congest.sweep(["highway:W=1000", "strip:W=4"], sizes=16384, seeds=SEEDS, **FEWEST)
    real = congest.sweep(REAL | {Path(name).name: name for name in sys.argv[1:]}, **BOTH)
    if failures := [*highways.failures, *others.failures, *real.failures]:
        sys.exit(f"a run failed: {failures[0]}")
    titles = ["Highways: shortest paths have many hops", "Real networks: they have few"]
    congest.plot_sweep([highways, real], FIGURE, x=["nodes", "graph"], reference=True, titles=titles)
    runs = [*sorted(highways, key=lambda run: run["nodes"]), *others, *real]
    for profile in BOTH["profiles"]:
        print_table(runs, profile)
    print("\nExponents:", highways.exponents())
