"""The default `sssp` and the clique beside the first release, which git takes from the project's history.

Arguments are the graphs for `sssp`. Each run has a fresh process, the three versions take turns, and a
figure is the median of the turns' ratios of CPU time.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from measuring import print_header, print_row

import congest

RELEASE = "0214762"
PROJECT = Path(__file__).parents[1]
RUN = """
import sys, time, congest
folder, name, model, engine, epsilon = sys.argv[1:]
assert congest.__file__.startswith(folder)
graph = congest.load_graph(name)
congest.sssp(congest.load_graph("path:4"), model=model, engine=engine)  # Imports all that is needed.
start = time.process_time()
rounds = congest.sssp(graph, epsilon=float(epsilon), model=model, engine=engine).rounds
print(time.process_time() - start, rounds)
"""


def measure(folder, *run):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    command = [sys.executable, "-P", "-W", "ignore", "-c", RUN, str(folder), *run]
    seconds, rounds = subprocess.check_output(command, env=environment, text=True).split()
    return float(seconds), int(rounds)


def compare(folders, name, model, engine, turns, epsilon="0.1"):
    results = ([measure(folder, name, model, engine, epsilon) for folder in folders] for _ in range(turns))
    released, *builds = zip(*results, strict=True)
    cells = [f"{released[0][1]:,} → {builds[0][0][1]:,}", f"{median(s for s, _ in builds[0]):.1f} s"]
    for build in builds:
        ratios = [then / now for (then, _), (now, _) in zip(released, build, strict=True)]
        cells.append(f"{median(ratios):.2f} ({min(ratios):.2f}–{max(ratios):.2f})")
    print_row(f"`{Path(name).name}`", model, epsilon, f"`{engine}`", *cells)


if __name__ == "__main__":
    if not congest.COMPILED:
        raise SystemExit("this needs the compiled build: run `make bench`")
    with tempfile.TemporaryDirectory() as release:
        archive = Path(release, "release.tar")
        subprocess.run(["git", "archive", "--output", archive, RELEASE, "congest"], cwd=PROJECT, check=True)
        shutil.unpack_archive(archive, release)
        folders = release, Path(congest.__file__).parents[1], PROJECT.absolute()
        print_header(
            "Network", "Model", "ε", "Engine", "Rounds", "CPU", "Times as fast", "Without a compiler"
        )
        for name in sys.argv[1:]:
            compare(folders, name, "broadcast", "direct", turns=5)
            compare(folders, name, "broadcast", "trio", turns=3)
        for epsilon in ("0.1", "0.25"):
            compare(folders, "path:256", "clique", "direct", turns=5, epsilon=epsilon)
