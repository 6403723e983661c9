"""The numbers that one run works with, once a profile has chosen them."""

import functools
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import attrs

from congest.protocols.maths.rounding import Scale, Unit, ladder, without_repeats


@attrs.frozen
class Extent:
    """The size of a graph and the range of its weights, as the nodes learn them over the tree."""

    nodes: int
    lightest: int
    heaviest: int

    @classmethod
    def of(cls, adjacency: Mapping[Any, Mapping[Any, int]]) -> "Extent":
        """For a graph that one machine holds."""
        weights = {weight for links in adjacency.values() for weight in links.values()} or {1}
        return cls(len(adjacency), min(weights), max(weights))

    @property
    def longest(self) -> int:
        """An upper bound on every distance."""
        return self.nodes * self.heaviest


@attrs.frozen(kw_only=True)
class OverlayNumbers:
    """The numbers of the types, the centers and their distances. All nodes work out the same."""

    ball_size: int
    """h."""
    ball_radius: int
    """h′."""
    separation: int
    """c."""
    first_unit: Unit
    """ρ₀. Type j has the unit ρ₀·2ʲ."""
    precision: Fraction
    """Distances to centers are measured in this fraction of a type's unit."""
    reach: Unit
    """And as far as this many of a type's units."""
    center_list_size: int | None = None
    """σ: how many of the nearest centers a node learns at each scale. `None` for all."""
    type_step: int = 1
    """After a type, the next that is tried is at least this many doublings coarser."""
    untyped: int = 0
    """How many nodes may be left without a type."""
    known_share: Fraction = Fraction(1)
    """The scales of coarser types are left out once every node knows more than this share of the centers."""
    every_scale_up_to: int | None = None
    """A distance. If given, centers are measured at all scales up to it, whichever types occur."""
    clamps: tuple[str, ...] = ()
    """Where a formula degenerated, and what took its place."""

    def type_unit(self, level: int) -> Unit:
        return self.first_unit * (1 << level)

    def level_within(self, scale: Scale) -> int:
        """Return the highest type whose reach the scale covers, or 0."""
        return max(0, (scale.reach // (self.reach * self.first_unit)).bit_length() - 1)

    def center_scale(self, level: int, extension: int = 1) -> Scale:
        return _center_scale(self.precision, self.first_unit, self.reach, level, extension)

    def center_scales(self, types: Sequence[int]) -> Sequence[Scale]:
        """Return the scales at which to measure distances to centers, for types in ascending order.

        Two consecutive types share one, with the finer unit and the longer reach. That takes as many
        rounds as two scales would, and far fewer messages. Where no type occurs, paths have fewer than
        h hops, and every fourth scale is enough to measure them.
        """
        if self.every_scale_up_to is not None:
            return ladder(
                self.precision * self.first_unit, self.reach / self.precision, self.every_scale_up_to
            )
        scales = []
        served = -1
        gaps = pairwise([-1, *types])
        fillers = {max(0, level) for low, high in gaps for level in range(high - 4, low - 4 * (low < 0), -4)}
        for level in sorted({*types, *fillers}):
            if level > served:
                served = level + (level + 1 in types)
                scales.append(self.center_scale(level, 1 << served - level))
        return without_repeats(scales)


@attrs.frozen(kw_only=True)
class HopSetNumbers:
    """The numbers of the hop set and of the search on it. All nodes work out the same from a `Profile`."""

    priorities: int
    """p."""
    list_size: int
    """q."""
    passes: tuple[tuple[Scale, ...], ...]
    """For each hop reduction of Procedure 5, its scales: the units ρⱼ with the range R."""
    final_hops: int = 0
    """The hops that the search with the finished hop set allows for."""
    final_scales: tuple[Scale, ...] = ()
    """The scales of that search on an overlay (§4.3)."""
    clamps: tuple[str, ...] = ()


@functools.lru_cache(256)  # Every node works out the same, and fractions are slow.
def _center_scale(precision: Fraction, first_unit: Unit, reach: Unit, level: int, extension: int) -> Scale:
    return Scale.near(precision * first_unit * (1 << level), extension * reach / precision)
