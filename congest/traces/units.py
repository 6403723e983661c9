"""From the scaled weights that the nodes work with to the user's units."""

import math
from collections.abc import Mapping
from typing import Any

import attrs


@attrs.frozen
class Units:
    """A run that was not given a `problem` has its user's weights as they are."""

    unit: float = 1
    zero_factor: int = 1

    @classmethod
    def of(cls, problem: Mapping[str, Any]) -> "Units":
        return cls(problem.get("unit") or 1, problem.get("zero_factor") or 1)

    def restore(self, weight: float, start: float = 0) -> float:
        """Return `weight` − `start`, with each rounded as an estimate is."""
        if (factor := self.zero_factor) > 1:
            weight, start = weight // factor * factor, start // factor * factor
        try:
            return weight - start if self.unit == 1 else float(f"{(weight - start) * self.unit:.14g}")
        except OverflowError:
            return math.inf

    def text(self, weight: float) -> str:
        return as_text(self.restore(weight))


def as_text(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.10g}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}" if noun else f"{number:,}"
