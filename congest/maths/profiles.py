"""The numbers that the algorithm runs with. `docs/algorithm.md` explains each."""

import math
from collections.abc import Sequence
from fractions import Fraction

import attrs

from congest.maths.exact import ceil_root
from congest.maths.hop_sets import HopSetNumbers
from congest.maths.rounding import Scale, Unit, scales_for_paths, without_repeats


@attrs.frozen
class Extent:
    """The size of a graph and the range of its weights, as the nodes learn them over the tree."""

    nodes: int
    lightest: int
    heaviest: int

    @property
    def longest(self) -> int:
        """An upper bound on every distance."""
        return self.nodes * self.heaviest


@attrs.frozen(kw_only=True)
class OverlayNumbers:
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

    def type_unit(self, level: int) -> Unit:
        return self.first_unit * (1 << level)

    def center_scales(self, types: Sequence[int]) -> list[Scale]:
        """Return the scales at which to measure distances to centers, for types in ascending order.

        Two consecutive types share one, with the finer unit and the longer reach. That takes as many
        rounds as two scales would, and far fewer messages.
        """
        scales = []
        served = -1
        for level in types:
            if level > served:
                served = level + (level + 1 in types)
                max_distance = self.reach / self.precision * (1 << served - level)
                scales.append(Scale.near(self.precision * self.type_unit(level), max_distance))
        return without_repeats(scales)


@attrs.frozen(kw_only=True)
class Profile:
    """The `practical` profile: the paper's structure with constants that suit real sizes.

    The printed constants make nearly every node a center below some 10⁷ nodes. Certification keeps
    the guarantee for any choice, so a poor one only costs rounds.
    """

    name: str = "practical"
    ball_share: Fraction = Fraction(1, 2)
    """h = ball_share·√n."""
    radius_factor: int = 2
    """h′ = radius_factor·h, and c = 2h′ + 1."""
    reach_factor: int = 6
    """Centers are measured up to reach_factor·c units of each type."""
    two_priorities_up_to: int = 256
    """p is 2 up to this many nodes in the overlay, and 3 above. q = ⌈N^(1/p)⌉."""
    passes: int = 1
    rounding_share: Fraction = Fraction(1, 6)
    """The part of ε that rounding may cost in the hop set, and again in the final search."""
    growth: int = 16
    """The ratio between the units of consecutive scales on the overlay."""
    hops_per_priority: int = 4
    """The final search expects paths of hops_per_priority·p hops."""

    def overlay_numbers(self, network: Extent, epsilon: Fraction) -> OverlayNumbers:
        ball_size = min(network.nodes, max(1, math.isqrt(math.floor(self.ball_share**2 * network.nodes))))
        ball_radius = self.radius_factor * ball_size
        separation = 2 * ball_radius + 1
        return OverlayNumbers(
            ball_size=ball_size,
            ball_radius=ball_radius,
            separation=separation,
            first_unit=network.lightest,
            precision=epsilon,
            reach=self.reach_factor * separation,
        )

    def hop_set_numbers(self, graph: Extent, epsilon: Fraction) -> HopSetNumbers:
        priorities = 2 if graph.nodes <= self.two_priorities_up_to else 3
        list_size = max(2, ceil_root(graph.nodes, priorities))

        def scales(hops: int) -> tuple[Scale, ...]:
            share = self.rounding_share * epsilon
            return scales_for_paths(max(1, hops), share, graph.lightest, graph.longest, self.growth)

        return HopSetNumbers(
            priorities=priorities,
            list_size=list_size,
            passes=tuple(scales(graph.nodes // list_size**done) for done in range(self.passes)),
            final_scales=scales(self.hops_per_priority * priorities),
        )


PRACTICAL = Profile()
PROFILES = {PRACTICAL.name: PRACTICAL}
