"""The models of communication, which differ in three rules."""

import math
from fractions import Fraction

import attrs


@attrs.frozen
class Model:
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


def default_bandwidth(n: int, heaviest: Fraction | int) -> int:
    """Return 64 + 4·⌈log₂(nW)⌉: room for a float and four IDs or distances."""
    return 64 + 4 * (math.ceil(n * max(heaviest, 1)) - 1).bit_length()
