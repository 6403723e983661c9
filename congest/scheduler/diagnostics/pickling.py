"""Naming the node whose message or output cannot go to another process."""

import contextlib
import pickle
from collections.abc import Iterable, Iterator
from typing import Any

from congest.errors import SimulationError


@contextlib.contextmanager
def explaining_pickles(what: str, by_node: Iterable[tuple[int, Any]]) -> Iterator[None]:
    """Put around code that pickles these values. They are looked at only if it fails."""
    try:
        yield
    except (pickle.PicklingError, AttributeError, TypeError):
        for node_id, value in by_node:
            try:
                pickle.dumps(value)
            except Exception as error:
                raise SimulationError(
                    f"{what} of node {node_id} cannot go to another rank: {error}. On the mpi engine "
                    "messages and outputs must pickle, so define their classes at the top level of a module."
                ) from None
        raise
