"""The fixed-point arithmetic of certification."""

import math
from fractions import Fraction

from congest.exact import ceil_log2

_SPARE_BITS = 4


def fixed_point(epsilon: Fraction) -> tuple[int, int]:
    """Return the fraction bits to keep, and 1 + ε rounded down to that many.

    In whole numbers the slack ε·w of a light link would vanish, and a correction would never die out.
    """
    fraction_bits = ceil_log2(1 / epsilon) + _SPARE_BITS
    return fraction_bits, math.floor((1 + epsilon) * (1 << fraction_bits))
