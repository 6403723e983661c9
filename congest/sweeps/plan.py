"""The product of graphs, seeds and methods."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import attrs

from congest.errors import InputError
from congest.sweeps.methods import Method
from congest.sweeps.networks import Network, Recipe
from congest.sweeps.records import Record, identity


@attrs.frozen
class Task:
    """All that a worker needs for one run."""

    fields: Record
    recipe: Recipe
    arguments: bytes
    source: Hashable | None
    log: dict[str, Any] = attrs.Factory(dict)
    """The options for its log, if it is to write one."""


def plan_tasks(
    networks: Iterable[Network], seeds: Sequence[int], methods: Sequence[Method], source: Hashable | None
) -> dict[str, Task]:
    """Return the runs by identity. Those on one graph are adjacent, since a worker keeps its last graph."""
    tasks: dict[str, Task] = {}
    for network in networks:
        for seed in seeds:
            recipe = network.recipe(seed)
            for method in methods:
                fields = {**network.fields, **method.fields, "seed": seed}
                fields = {key: value for key, value in fields.items() if value is not None}
                first = tasks.setdefault(identity(fields), Task(fields, recipe, method.arguments, source))
                if first.fields.get("graph_digest") != fields.get("graph_digest"):
                    raise InputError(
                        f"two different graphs are called {fields['graph']}: pass a dictionary to name them"
                    )
                if first.fields.get("code_digest") != fields.get("code_digest"):
                    raise InputError(
                        f"two different functions are called {fields['method']}: rename one, "
                        "or pass the protocols as a dictionary"
                    )
                if first.fields.get("faults_digest") != fields.get("faults_digest"):
                    raise InputError(
                        f"two different faults are called {fields['faults']}: pass a dictionary to name them"
                    )
    return tasks
