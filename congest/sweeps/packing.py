"""The user's code and graphs, frozen when the sweep is planned, for the workers to unpack."""

import contextlib
import io
import sys
from collections.abc import Collection, Iterator
from types import ModuleType
from typing import Any

import cloudpickle

from congest.errors import InputError
from congest.sweeps.digests import value_digest
from congest.sweeps.pickling import Pickler
from congest.sweeps.sources import is_users_file


def pack(value: Any, what: str, modules_met: list[ModuleType] | None = None) -> bytes:
    pickler = Pickler(file := io.BytesIO())
    try:
        pickler.dump(value)
    except Exception as error:
        if modules_met is not None:
            modules_met += pickler.modules_met
        raise InputError(f"{what} cannot be sent to a worker process: {error}") from None
    return file.getvalue()


def pack_code(value: Any, what: str) -> tuple[bytes, str]:
    """Return the pickle and the digest of all that is in it.

    The user's modules go by value where they can, so that a run sees them as the caller does. The worker
    imports the others, and notes their files.
    """
    modules = _users_modules()
    while True:
        met: list[ModuleType] = []
        try:
            with _by_value(modules):
                return pack(value, what, met), value_digest(value)
        except RecursionError:
            raise InputError(f"{what} cannot be sent to a worker process: it is nested too deeply") from None
        except InputError:
            if not modules:
                raise
        culprits = {module for module in modules.intersection(met) if not _can_be_packed(module)}
        modules = modules - culprits if culprits else set()


def _users_modules() -> set[ModuleType]:
    registered = cloudpickle.list_registry_pickle_by_value()
    found = set()
    for name, module in list(sys.modules.items()):
        members = vars(module) if type(module) is ModuleType else {}
        file = str(members.get("__file__"))
        # A package would take its compiled parts along.
        is_plain = file.endswith(".py") and "__path__" not in members and members.get("__name__") == name
        if is_plain and is_users_file(file) and name not in (*registered, "__main__"):
            found.add(module)
    return found


def _can_be_packed(module: ModuleType) -> bool:
    try:
        with _by_value([module]):
            pack(module, module.__name__)
    except InputError:
        return False
    return True


@contextlib.contextmanager
def _by_value(modules: Collection[ModuleType]) -> Iterator[None]:
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
