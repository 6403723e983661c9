"""A user's edges as a stream on numbered nodes, which is checked to stay the same."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any

from congest.errors import InputError
from congest.graphs.names import label_order
from congest.graphs.scaling import WeightSurvey, exact_weight

Edge = tuple[int, int, Any]


class Stream:
    """Each record is (u, v, weight), (u, v) for weight 1, or (u,) for a node on its own.

    The first pass finds the labels and surveys the weights. Nodes are numbered by sorted label, so
    nothing depends on the order of the records, which may even differ between passes.
    """

    def __init__(
        self, records: Iterable[Sequence[Any]], as_labels: Callable[[list[Any]], list[Any]] = list
    ) -> None:
        if not isinstance(records, Iterable) or isinstance(records, Iterator):
            raise InputError(
                f"a stream is read many times, and a {type(records).__name__} cannot be. "
                "Pass a file's path, a list, or an object whose __iter__ starts again."
            )
        self._records = records
        self._fingerprint: tuple[int, int] | None = None
        self.passes = 0
        self.edges = 0
        self.survey = WeightSurvey()
        names: dict[Hashable, None] = {}
        for u, v, weight in self._read():
            names[u] = names[v] = None
            exact = exact_weight(u, v, weight)
            if u != v:
                self.survey.add(exact)
                self.edges += 1
        if not names:
            raise InputError("the graph is empty: the stream has no nodes")
        label_of = dict(zip(names, as_labels(list(names)), strict=True))
        self.first = next(iter(label_of.values()))
        self.labels: list[Hashable] = sorted(label_of.values(), key=label_order)
        ids = {label: node for node, label in enumerate(self.labels)}
        self._ids = {name: ids[label] for name, label in label_of.items()}

    def __iter__(self) -> Iterator[Edge]:
        """Make a pass. The weights are as the user gave them."""
        ids = self._ids
        for u, v, weight in self._read():
            if u not in ids or v not in ids:
                raise self._changed()
            if u != v:
                yield ids[u], ids[v], weight

    def _read(self) -> Iterator[tuple[Any, Any, Any]]:
        self.passes += 1
        count = squares = 0
        for record in self._records:
            try:
                u, v, weight = record if len(record) == 3 else _completed(record)
                # Sums ignore the order. Plain hashes of tuples are too close to linear to be summed.
                squares += hash((u, v, weight, u == -1, v == -1)) ** 2  # hash(-1) == hash(-2)
            except (TypeError, ValueError):
                raise InputError(f"{record!r} is not an edge: give (u, v) or (u, v, number)") from None
            count += 1
            yield u, v, weight
        if self._fingerprint not in (None, (count, squares)):
            raise (
                self._changed() if count else InputError("the stream cannot be read again: pass 2 was empty")
            )
        self._fingerprint = count, squares

    def _changed(self) -> InputError:
        return InputError(f"the stream changed: pass {self.passes} has other edges than pass 1")


def _completed(record: Sequence[Any]) -> tuple[Any, ...]:
    return (*record, 1) if len(record) == 2 else (*record, *record, 0)
