"""What the tests of the readers share."""

import re
import shlex


def links(graph):
    return {frozenset((u, v)): weight for u, v, weight in graph.edges(data="weight")}


def expect(*triples):
    return {frozenset((u, v)): weight for u, v, weight in triples}


def advice(message):
    """Return the options that a message says to use, one set for each way, as arguments of `read_graph`."""
    one = r"--(?:no-header|header|decimal [.,]|(?:ends \d+,\d+|format [\w-]+|sheet '[^']*'|weight [\w.]*\w))"
    ways = []
    for found in re.findall(rf"(?:use|or|with) ({one}(?: {one})*)", message):
        words, options = iter(shlex.split(found)), {}
        for flag in words:
            options[flag.removeprefix("--").removeprefix("no-")] = (
                flag == "--header" if flag.endswith("header") else next(words)
            )
        ways.append(options | ({"ends": options["ends"].split(",")} if "ends" in options else {}))
    return ways
