"""Finding a protocol by name: a bundled one, or FILE.py:NAME."""

import inspect
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from congest.errors import InputError
from congest.files.guard import note_input
from congest.protocols.table import BUNDLED, Bundled

FILE_MODULE = "__protocol__"


def find_protocol(name: str) -> Bundled:
    return BUNDLED.get(name.replace("-", "_")) or Bundled(_load_protocol(name), "", "")


def _load_protocol(name: str) -> Any:
    file, colon, function = name.rpartition(":")
    if not colon:
        raise InputError(f"{name!r} is neither FILE.py:NAME nor one of {', '.join(BUNDLED)}")
    path = Path(file)
    if not path.is_file():
        raise InputError(f"{file}: no such file")
    # Its neighbors can be imported, as a script's can. But one called json.py must not displace Python's.
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    module = sys.modules[FILE_MODULE] = ModuleType(FILE_MODULE)
    module.__file__ = str(path)
    note_input(path)
    imported = set(sys.modules)
    exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    for new in sys.modules.keys() - imported:
        if isinstance(source := inspect.getattr_static(sys.modules[new], "__file__", None), str):
            note_input(source)
    if not callable(getattr(module, function, None)):
        known = [key for key, value in vars(module).items() if inspect.iscoroutinefunction(value)]
        raise InputError(
            f"{file} has no function {function!r}. Its async functions: {', '.join(known) or 'none'}"
        )
    return getattr(module, function)
