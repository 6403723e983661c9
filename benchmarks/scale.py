"""The direct engine up to a million nodes, and the time to start the command."""

import subprocess
import sys
import time

from drivers import with_congest
from measuring import cpu_seconds, in_fresh_process, peak_megabytes, print_header, print_row

import congest


def measure(side):
    """On equal weights every node broadcasts once, so the work for each message is the same at all sizes."""
    congest.run(congest.load_graph("path:2"), congest.protocols.elect_leader)  # Imports all that is needed.
    empty = peak_megabytes()
    graph = congest.load_graph(f"grid:{side}x{side},W=1")
    before = peak_megabytes()
    options = {"inputs": {0: True}, "until_quiet": True, "engine": "direct"}

    def run():
        result = congest.run(graph, with_congest.find_distance, **options)
        if any(distance != sum(divmod(v, side)) for v, distance in result.outputs.items()):
            raise SystemExit("wrong distances")
        return result.messages

    seconds, messages = min(cpu_seconds(run) for _ in range(3))
    return messages, seconds, before - empty, peak_megabytes() - before


def seconds_to_help():
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "congest", "--help"], check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    print_header(
        "Nodes", "Messages", "CPU", "Per message", "÷ the row above", "The graph", "Memory beyond it"
    )
    above = None
    for side in (100, 316, 1000):
        messages, seconds, *megabytes = in_fresh_process(measure, side)
        each = seconds / messages
        figures = f"{seconds:.2f} s", f"{1e6 * each:.1f} µs", f"{each / above:.2f}" if above else ""
        print_row(f"{side**2:,}", f"{messages:,}", *figures, *(f"{size:,.0f} MB" for size in megabytes))
        above = each
    print(f"\n`congest --help` takes {min(seconds_to_help() for _ in range(5)):.2f} s.")
