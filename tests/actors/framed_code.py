"""The framed code as `docs/model.md` gives it, sharing nothing with the count in the package.

`classes` is the list of the protocol's own message classes, which every node knows as it knows the program.
"""

import dataclasses
import enum
import itertools
import struct
from decimal import Decimal, localcontext
from fractions import Fraction

import attrs

OTHER = [False, True, int, float, complex, Fraction, Decimal, str, bytes, frozenset, "class"]


def fixed(number, width):
    return format(number, f"0{width}b")


def delta(number):
    digits = bin(number + 1)[2:]
    count = bin(len(digits))[2:]
    return "0" * (len(count) - 1) + count + digits[1:]


def octets(data):
    return "".join(fixed(byte, 8) for byte in data)


def fields(value):
    if isinstance(value, tuple):
        return tuple(value)
    declared = attrs.fields(type(value)) if attrs.has(type(value)) else dataclasses.fields(value)
    return tuple(getattr(value, field.name) for field in declared)


def member_width(kind):
    return max(1, len(bin(len(kind) - 1)) - 2)


def encode(value, classes):
    def other(kind):
        return "1111" + fixed(next(i for i, each in enumerate(OTHER) if each is kind), 4)

    kind = type(value)
    if kind is int:
        return "0" + delta(value) if value >= 0 else other(int) + delta(-value)
    if kind is tuple:
        return "10" + "".join(encode(part, classes) for part in value) + "110"
    if value is None:
        return "1110"
    if kind is bool:
        return other(value)
    if kind is float:
        return other(float) + octets(struct.pack(">d", value))
    if kind is complex:
        return other(complex) + octets(struct.pack(">dd", value.real, value.imag))
    if kind in (Fraction, Decimal):
        return other(kind) + "".join(encode(part, classes) for part in value.as_integer_ratio())
    if kind in (str, bytes):
        data = value.encode() if kind is str else value
        return other(kind) + delta(len(data)) + octets(data)
    if kind is frozenset:
        return other(frozenset) + encode(tuple(value), classes)
    named = other("class") + fixed(classes.index(kind), 8)
    if isinstance(value, enum.Flag):
        return named + encode(value.value, classes)
    if isinstance(value, enum.Enum):
        return named + fixed(list(kind).index(value), member_width(kind))
    return named + encode(fields(value), classes)


END = object()


def decode(bits, classes):
    """Read one value from an iterator of bits, and not one bit more."""

    def read(width):
        return int("0" + "".join(itertools.islice(bits, width)), 2)

    def natural():
        zeros = sum(1 for _ in iter(lambda: next(bits), "1"))
        digits = (1 << zeros) + read(zeros)
        return (1 << digits - 1) + read(digits - 1) - 1

    def data(length):
        return bytes(read(8) for _ in range(length))

    def value():
        return decode(bits, classes)

    if not read(1):
        return natural()
    if not read(1):
        return tuple(itertools.takewhile(lambda part: part is not END, (value() for _ in itertools.count())))
    if not read(1):
        return END
    if not read(1):
        return None
    kind = OTHER[read(4)]
    if isinstance(kind, bool):
        return kind
    if kind == "class":
        kind = classes[read(8)]
        if issubclass(kind, enum.Enum):
            return kind(value()) if issubclass(kind, enum.Flag) else list(kind)[read(member_width(kind))]
        return kind(*value())
    with localcontext(prec=2000):
        return {
            int: lambda: -natural(),
            float: lambda: struct.unpack(">d", data(8))[0],
            complex: lambda: complex(*struct.unpack(">dd", data(16))),
            Fraction: lambda: Fraction(value(), value()),
            Decimal: lambda: Decimal(value()) / value(),
            str: lambda: data(natural()).decode(),
            bytes: lambda: data(natural()),
            frozenset: lambda: frozenset(value()),
        }[kind]()
