"""Which values are messages, and how many bits each takes."""

import enum
import numbers
from decimal import Decimal
from typing import Any

import attrs

_FLOAT_BITS = 64


def message_bits(message: Any) -> int:
    """Return the size of a message. Raise `TypeError` for a value that is not one.

    An integer takes its binary digits, and one more if it is negative. A tuple or a frozen attrs
    instance takes the sum of its parts. Nothing takes less than one bit.
    """
    kind = type(message)
    if kind is int:
        return (message.bit_length() or 1) + (message < 0)  # type: ignore[no-any-return]
    if kind is not tuple:
        return _uncommon_bits(message)
    bits = 0
    for part in message:
        if type(part) is int and part >= 0:  # Nearly every part, so it is worth saving the call.
            bits += part.bit_length() or 1
        else:
            bits += message_bits(part)
    return bits or 1


def _uncommon_bits(message: Any) -> int:
    if message is None or isinstance(message, bool):
        return 1
    if isinstance(message, enum.Flag):
        return max(len(type(message)), message_bits(message.value))
    if isinstance(message, enum.Enum):
        return (len(type(message)) - 1).bit_length() or 1
    if attrs.has(type(message)):
        return message_bits(_frozen_fields(message))
    if getattr(message, "__dict__", None):
        raise _refusal(message)  # Attributes on a subclass of int or tuple would travel uncounted.
    if isinstance(message, float):
        return _FLOAT_BITS
    if isinstance(message, str):
        return 8 * len(message.encode(errors="surrogatepass")) or 1
    if isinstance(message, bytes):
        return 8 * len(message) or 1
    if isinstance(message, tuple):
        return message_bits(tuple(message))
    return _number_bits(message)


def _number_bits(number: Any) -> int:
    if isinstance(number, numbers.Integral):
        return message_bits(int(number))
    if isinstance(number, numbers.Rational):
        return message_bits((int(number.numerator), int(number.denominator)))
    if isinstance(number, Decimal):
        return message_bits(number.as_integer_ratio()) if number.is_finite() else _FLOAT_BITS
    if isinstance(number, numbers.Real):
        return _FLOAT_BITS
    if isinstance(number, numbers.Complex):
        return 2 * _FLOAT_BITS
    raise _refusal(number)


def _frozen_fields(instance: Any) -> tuple[Any, ...]:
    names = {field.name for field in attrs.fields(type(instance))}
    if (
        isinstance(instance, list | dict | set | bytearray)
        or getattr(instance, "__dict__", {}).keys() - names
    ):
        raise _refusal(instance)
    values = []
    for field in attrs.fields(type(instance)):
        value = getattr(instance, field.name)
        try:
            setattr(instance, field.name, value)
        except attrs.exceptions.FrozenError:
            values.append(value)
        else:
            raise _refusal(instance)
    return tuple(values)


def _refusal(value: Any) -> TypeError:
    return TypeError(f"a value of type {type(value).__name__} is mutable or of unknown size")
