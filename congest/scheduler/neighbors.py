"""`node.neighbors` in a quarter of a dictionary's memory, for the nodes of a large network."""

from collections.abc import ItemsView, Iterator, KeysView, Mapping, Sequence, ValuesView
from types import MappingProxyType
from typing import Any


class FewNeighbors(Mapping[int, Any]):
    """It does all that a read-only dictionary does. The weights are in a `block` that nodes share."""

    __slots__ = ("_block", "_ids", "_start")

    def __init__(self, ids: tuple[int, ...], block: Sequence[Any], start: int) -> None:
        self._ids = ids
        self._block = block
        self._start = start

    def __getitem__(self, neighbor: int) -> Any:
        try:
            return self._block[self._start + self._ids.index(neighbor)]
        except ValueError:
            raise KeyError(neighbor) from None

    def __contains__(self, neighbor: object) -> bool:
        return neighbor in self._ids

    def __len__(self) -> int:
        return len(self._ids)

    def __iter__(self) -> Iterator[int]:
        return iter(self._ids)

    def __reversed__(self) -> Iterator[int]:
        return reversed(self._ids)

    def __or__(self, other: Any) -> Any:
        return self.copy() | other

    def __ror__(self, other: Any) -> Any:
        return other | self.copy()

    def __repr__(self) -> str:
        return repr(MappingProxyType(self.copy()))

    def __str__(self) -> str:
        return str(self.copy())

    def __reduce__(self) -> tuple[Any, ...]:
        return FewNeighbors, (self._ids, tuple(self.values()), 0)

    def copy(self) -> dict[int, Any]:
        return dict(zip(self._ids, self._block[self._start : self._start + len(self._ids)], strict=True))

    def keys(self) -> KeysView[int]:
        return dict.fromkeys(self._ids).keys()

    def values(self) -> ValuesView[Any]:
        return self.copy().values()

    def items(self) -> ItemsView[int, Any]:
        return self.copy().items()
