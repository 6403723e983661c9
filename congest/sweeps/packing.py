"""The user's code and graphs, frozen when the sweep is planned, for the workers to unpack."""

import functools
import io
import marshal
import sys
from types import CodeType
from typing import Any

import cloudpickle

from congest.errors import InputError
from congest.sweeps.digests import Walk

_CACHED: Any = type(functools.cache(len))


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # cloudpickle drops the name of the code's file, which a message about a failure should give.
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        # It would also send a cached function by name, even from a module that no worker can import.
        if isinstance(value, _CACHED) and _goes_by_value(value.__module__):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _goes_by_value(module: str) -> bool:
    return module not in sys.modules or module in ("__main__", *cloudpickle.list_registry_pickle_by_value())


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def pack(value: Any, what: str) -> bytes:
    try:
        _Pickler(file := io.BytesIO()).dump(value)
        return file.getvalue()
    except Exception as error:
        raise InputError(f"{what} cannot be sent to a worker process: {error}") from None


def pack_code(value: Any, what: str) -> tuple[bytes, str]:
    """Return the pickle and the digest.

    The user's modules go by value where they can. A worker that imported them would see later edits.
    """
    walk = Walk()
    try:
        digest = walk.digest(value)
    except RecursionError:
        raise InputError(f"{what} cannot be sent to a worker process: it is nested too deeply") from None
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for name, module in walk.modules.items()
        # A package would take its compiled parts along.
        if name not in registered and not hasattr(module, "__path__") and _is_source(module)
    ]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return pack(value, what), digest
    except InputError:
        pass
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    return pack(value, what), digest


def _is_source(module: Any) -> bool:
    return str(getattr(module, "__file__", "")).endswith(".py")
