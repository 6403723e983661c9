"""Which values are messages. They are immutable, since a mutable one would be shared memory."""

import dataclasses
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import attrs

Scalar = None | bool | int | float | complex | Fraction | Decimal | str | bytes


def parts_of(message: Any) -> tuple[Any, ...] | None:
    """Return the members of a tuple or a frozenset, or the fields of a frozen instance. Else `None`."""
    kind = type(message)
    if attrs.has(kind):
        return _frozen_fields(message, [field.name for field in attrs.fields(kind)])
    if dataclasses.is_dataclass(kind):
        return _frozen_fields(message, [field.name for field in dataclasses.fields(kind)])
    if getattr(message, "__dict__", None):
        raise _refusal(message)  # Attributes on a subclass of int or tuple would travel uncounted.
    return tuple(message) if isinstance(message, tuple | frozenset) else None


def as_scalar(message: Any) -> Scalar:
    """Return a value without parts as the standard type that it stands for. Raise `TypeError` if none."""
    if message is None or isinstance(message, bool | float | str | bytes):
        return message
    if isinstance(message, numbers.Integral):
        return int(message)
    if isinstance(message, numbers.Rational):
        return Fraction(int(message.numerator), int(message.denominator))
    if isinstance(message, Decimal):
        return message if message.is_finite() else float("nan" if message.is_nan() else message)
    if isinstance(message, numbers.Complex):
        return float(message) if isinstance(message, numbers.Real) else complex(message)
    if is_numpy_bool(message):
        return bool(message)
    raise _refusal(message)


def is_numpy_bool(value: Any) -> bool:
    """Unlike NumPy's numbers it has no abstract base class, and NumPy need not be installed."""
    return type(value).__module__ == "numpy" and type(value).__name__ in ("bool", "bool_")


def _frozen_fields(instance: Any, names: list[str]) -> tuple[Any, ...]:
    if (
        isinstance(instance, list | dict | set | bytearray)
        or getattr(instance, "__dict__", {}).keys() - names
    ):
        raise _refusal(instance)
    values = tuple(getattr(instance, name) for name in names)
    for name, value in zip(names, values, strict=True):
        try:
            setattr(instance, name, value)
        except (attrs.exceptions.FrozenError, dataclasses.FrozenInstanceError):
            continue
        raise _refusal(instance)
    return values


def _refusal(value: Any) -> TypeError:
    return TypeError(f"a value of type {type(value).__name__} is mutable or of unknown size")
