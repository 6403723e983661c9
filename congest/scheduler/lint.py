"""Finding, before a run, a protocol that is called and never awaited.

Such a call does nothing and leaves no trace at run time but a warning, so the source has to tell.
"""

import ast
import functools
import inspect
import textwrap
from collections.abc import Mapping
from types import CodeType, FunctionType, ModuleType
from typing import Any

from congest.actors.places import at, describe_line, is_library
from congest.errors import ProtocolError


def refuse_dropped_calls(protocol: Any) -> None:
    """Look at the protocol, and at the user's functions that it names."""
    while isinstance(protocol, functools.partial):
        protocol = protocol.func
    functions = [getattr(protocol, "__func__", protocol)]
    for function in functions:
        if not isinstance(function, FunctionType) or is_library(function.__module__):
            continue
        code = function.__code__
        scope = _scope(function)
        for names, line, is_dropped in _calls(code, code.co_filename):
            called = (
                _resolve(names, scope) if names[0] not in (*code.co_varnames, *code.co_cellvars) else None
            )
            if is_dropped and inspect.iscoroutinefunction(called):
                advice = f"`await` is missing, so {'.'.join(names)} never runs."
                raise ProtocolError(at(describe_line(code, line), advice))
            if isinstance(called, FunctionType) and called not in functions:
                functions.append(called)


def _scope(function: FunctionType) -> dict[str, Any]:
    scope = dict(function.__globals__)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            scope[name] = cell.cell_contents
        except ValueError:
            scope[name] = None
    return scope


def _resolve(names: tuple[str, ...], scope: Mapping[str, Any]) -> Any:
    value = scope.get(names[0])
    for name in names[1:]:
        value = vars(value).get(name) if isinstance(value, ModuleType) else None
    return value


@functools.lru_cache(maxsize=256)
def _calls(code: CodeType, _file: str) -> list[tuple[tuple[str, ...], int, bool]]:
    """Return each call's dotted name, its line, and whether its result is thrown away."""
    try:
        lines, first = inspect.getsourcelines(code)
        nodes = list(ast.walk(ast.parse(textwrap.dedent("".join(lines)))))
    except (OSError, SyntaxError):
        return []
    dropped = {node.value for node in nodes if isinstance(node, ast.Expr)}
    return [
        (tuple(ast.unparse(node.func).split(".")), first + node.lineno - 1, node in dropped)
        for node in nodes
        if isinstance(node, ast.Call)
    ]
