"""Keeping an even sample of a long log within a budget of bytes."""

import json
from typing import Any


def compact(value: Any) -> str:
    """Return JSON that cannot end the script element that holds it."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


class Sample:
    """Keeps the items whose number is a multiple of `stride`, which doubles whenever they get too large.

    It also keeps the latest item under each key, for as long as those take under half of the budget.
    """

    def __init__(self, budget: int) -> None:
        self.stride = 1
        self._budget = budget
        self._items: list[tuple[int, str]] = []
        self._size = 0
        self._latest: dict[Any, tuple[int, str]] = {}
        self._latest_size = 0

    def wants(self, number: int) -> bool:
        return number % self.stride == 0

    def add(self, number: int, item: Any, key: Any = None) -> None:
        text = compact(item)
        if key is not None:
            growth = len(text) - len(self._latest.get(key, (0, ""))[1])
            if self._latest_size + growth <= self._budget // 2:
                self._latest[key] = number, text
                self._latest_size += growth
        if self.wants(number):
            self._items.append((number, text))
            self._size += len(text) + 1
        while self._size > self._budget - (0 if self.stride == 1 else self._latest_size):
            self.stride *= 2
            self._items = [(i, text) for i, text in self._items if self.wants(i) and self.stride < 1 << 60]
            self._size = sum(len(text) + 1 for _, text in self._items)

    def as_json(self) -> str:
        return f"[{','.join(text for _, text in sorted({*self._items, *self._latest.values()}))}]"
