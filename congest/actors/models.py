"""The models of communication, which differ in three rules, and the bandwidth that they have by default."""

import math
from fractions import Fraction

import attrs


@attrs.frozen
class Model:
    """Whether messages are limited in size, may differ by link, and may go to any node."""

    name: str
    limits_size: bool = True
    allows_send: bool = True
    links_everyone: bool = False


MODELS = {
    model.name: model
    for model in (
        Model("congest"),
        Model("broadcast", allows_send=False),
        Model("clique", links_everyone=True),
        Model("local", limits_size=False),
    )
}


def largest_usual_id(n: int) -> int:
    """Labels up to this serve as IDs without being asked to, and the default bandwidth allows for them."""
    return 4 * n


def default_bandwidth(n: int, heaviest: Fraction | int, denominator: int, id_bits: int) -> int:
    """Return 64 + 4·⌈log₂(nW)⌉: room for a float and four IDs or distances. Long IDs count as n.

    If the weights are fractions with a common `denominator`, it has room for an exact distance and an ID.
    """
    id_range = 2**id_bits if id_bits > largest_usual_id(n).bit_length() else n
    longest = math.ceil(id_range * max(heaviest, 1))
    exact = (longest * denominator).bit_length() + denominator.bit_length() + 1 + id_bits
    return max(64 + 4 * (longest - 1).bit_length(), exact)
