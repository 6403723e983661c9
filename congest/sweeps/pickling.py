"""cloudpickle, with what it leaves out of a function that goes by value."""

import contextlib
import dataclasses
import dis
import functools
import importlib.util
import marshal
import sys
import typing
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any, BinaryIO

import cloudpickle

_CACHED: Any = type(functools.cache(len))
# The last two are how the body of a class reads a global. cloudpickle looks only for the others.
_GLOBAL_ACCESS = ("LOAD_GLOBAL", "STORE_GLOBAL", "DELETE_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")
_FIELD_MARKERS = {
    "dataclasses": dataclasses,
    "typing": typing,
    "ClassVar": typing.ClassVar,
    "InitVar": dataclasses.InitVar,
    "KW_ONLY": dataclasses.KW_ONLY,
}

Submodule = tuple[ModuleType, str, ModuleType]


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: BinaryIO) -> None:
        super().__init__(file)
        self.modules_met: list[ModuleType] = []

    def reducer_override(self, value: Any) -> Any:
        # cloudpickle drops the name of the code's file, which a message about a failure should give.
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        # It would also send a cached function by name, even from a module that no worker can import.
        if isinstance(value, _CACHED) and goes_by_value(value.__module__):
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, ModuleType):
            self.modules_met.append(value)
        reduced = super().reducer_override(value)
        if isinstance(value, FunctionType) and reduced is not NotImplemented:
            make, arguments, state, _, _, set_state = reduced
            state = set_state, state, named_globals(value), named_submodules(value)
            return make, arguments, state, None, None, _complete_function
        return reduced


def goes_by_value(module: str) -> bool:
    """Whether a worker is sent the module's members, and does not import them."""
    registered = cloudpickle.list_registry_pickle_by_value()
    is_registered = any(f"{module}.".startswith(f"{name}.") for name in registered)
    return is_registered or module == "__main__" or module not in sys.modules


def named_globals(function: FunctionType) -> dict[str, Any]:
    """Return all that a worker gets of the function's module."""
    names = (step.argval for step in _instructions(function.__code__) if step.opname in _GLOBAL_ACCESS)
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def closure_values(function: FunctionType) -> list[Any]:
    values = []
    for cell in function.__closure__ or ():
        try:
            values.append(cell.cell_contents)
        except ValueError:
            values.append(None)
    return values


def named_submodules(function: FunctionType) -> list[Submodule]:
    """Find each `package.child` in the code. A worker that imports the package would lack the child."""
    names = dict.fromkeys(
        step.argval for step in _instructions(function.__code__) if step.opcode in dis.hasname
    )
    values = (*named_globals(function).values(), *closure_values(function))
    packages = [value for value in values if isinstance(value, ModuleType)]
    found = []
    for package in packages:
        for name in names:
            child = vars(package).get(name)
            if isinstance(child, ModuleType) and child.__name__ == f"{package.__name__}.{name}":
                found.append((package, name, child))
                packages.append(child)
    return found


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _complete_function(
    function: FunctionType, whole: tuple[Any, Any, dict[str, Any], list[Submodule]]
) -> None:
    set_state, state, names, submodules = whole
    set_state(function, state)
    function.__globals__.update(names)
    for package, name, child in submodules:
        setattr(package, name, child)
    if any(step.opname == "LOAD_BUILD_CLASS" for step in _instructions(function.__code__)):
        _provide_module(function.__globals__.get("__name__", "__main__"))


def _provide_module(name: str) -> None:
    """A new dataclass looks up its module, to learn what annotations that are text mean."""
    if name == "__main__":
        vars(sys.modules[name]).update(_FIELD_MARKERS)
    elif name not in sys.modules:
        spec = None
        with contextlib.suppress(ImportError):
            spec = importlib.util.find_spec(name)
        if spec and spec.loader:  # Its code runs only if something does look.
            spec.loader = importlib.util.LazyLoader(spec.loader)
            sys.modules[name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
        else:
            vars(sys.modules.setdefault(name, ModuleType(name))).update(_FIELD_MARKERS)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
