"""An argument of `sweep` as the list of its values."""

import functools
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from congest.errors import InputError
from congest.graphs.simple import Graph
from congest.protocols.primitives.synchronizers import Synchronized
from congest.traces.values import plain


def values_of(name: str, given: Any) -> list[Any]:
    """One value stands for a list of one."""
    is_one = isinstance(given, str | bytes | Graph) or not isinstance(given, Iterable)
    if not (values := [given] if is_one else list(given)):
        raise InputError(f"{name} is empty: give at least one")
    return values


def named_values(name: str, given: Any) -> list[tuple[str | None, Any]]:
    """A mapping gives its values names."""
    if isinstance(given, Mapping):
        return [(str(key), given[key]) for key in values_of(name, list(given))]
    return [(None, value) for value in values_of(name, given)]


def whole_numbers(name: str, given: Any, least: int) -> list[int]:
    values = values_of(name, given)
    for value in values:
        if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
            raise InputError(f"{name} must be whole numbers of at least {least}, not {value!r}")
    return [int(value) for value in values]


def function_name(function: Any) -> str:
    if isinstance(function, functools.partial):
        given = [str(plain(value)) for value in function.args]
        given += [f"{key}={plain(value)}" for key, value in function.keywords.items()]
        return f"{function_name(function.func)}({', '.join(given)})"
    if isinstance(function, Synchronized):
        return f"synchronized({function_name(function.protocol)}, {function.settings_as_code()})"
    return str(getattr(function, "__name__", type(function).__name__))
