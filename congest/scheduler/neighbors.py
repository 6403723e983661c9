"""`node.neighbors` in a fifth of a dictionary's memory, for the nodes of a large network."""

from collections.abc import ItemsView, Iterator, KeysView, Mapping, MutableSequence, ValuesView
from types import MappingProxyType
from typing import Any

Block = tuple[MutableSequence[int], MutableSequence[Any]]
"""The neighbors and the weights of some nodes, one node's after another's."""


class FewNeighbors(Mapping[int, Any]):
    """It does all that a read-only dictionary does, for a `span` of a `block`."""

    __slots__ = ("_block", "_span")

    def __init__(self, block: Block, span: slice) -> None:
        self._block = block
        self._span = span

    def __getitem__(self, neighbor: int) -> Any:
        (ids, weights), span = self._block, self._span
        try:
            return weights[ids.index(neighbor, span.start, span.stop)]
        except ValueError:
            raise KeyError(neighbor) from None

    def __contains__(self, neighbor: object) -> bool:
        return neighbor in self._block[0][self._span]

    def __len__(self) -> int:
        return int(self._span.stop - self._span.start)

    def __iter__(self) -> Iterator[int]:
        return iter(self._block[0][self._span])

    def __reversed__(self) -> Iterator[int]:
        return reversed(self._block[0][self._span])

    def __or__(self, other: Any) -> Any:
        return self.copy() | other

    def __ror__(self, other: Any) -> Any:
        return other | self.copy()

    def __repr__(self) -> str:
        return repr(MappingProxyType(self.copy()))

    def __str__(self) -> str:
        return str(self.copy())

    def __reduce__(self) -> tuple[Any, ...]:
        return FewNeighbors, ((list(self), list(self.values())), slice(0, len(self)))

    def copy(self) -> dict[int, Any]:
        return dict(zip(self, self._block[1][self._span], strict=True))

    def keys(self) -> KeysView[int]:
        return dict.fromkeys(self).keys()

    def values(self) -> ValuesView[Any]:
        return self.copy().values()

    def items(self) -> ItemsView[int, Any]:
        return self.copy().items()
