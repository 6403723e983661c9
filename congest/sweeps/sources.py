"""Fingerprints of source files: congest's own, and those of the user's modules."""

import ast
import functools
import hashlib
import os
import site
import sys
import sysconfig
import warnings
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

ABSENT = "absent"

_CONGEST = Path(__file__).parents[1]
_LIBRARIES = tuple(
    f"{folder}{os.sep}"
    for folder in (_CONGEST, sysconfig.get_path("stdlib"), Path(sys.base_prefix, "DLLs"), site.USER_SITE)
)
_INSTALLED = tuple(f"{os.sep}{name}-packages{os.sep}" for name in ("site", "dist"))


def short_hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def congest_digest() -> str:
    """Of the files as they are now, since these are what a new worker would load."""
    files = {file.relative_to(_CONGEST).as_posix(): file for file in _CONGEST.rglob("[!.]*.py")}
    return short_hash(repr([(name, short_hash(files[name].read_bytes())) for name in sorted(files)]).encode())


def is_users_file(path: str) -> bool:
    """Whether it is outside Python, congest and the installed packages."""
    return not path.startswith(_LIBRARIES) and not any(folder in path for folder in _INSTALLED)


@functools.lru_cache(maxsize=256)
def source_digest(content: bytes) -> str:
    """Comments and layout do not count. What is not valid Python counts byte by byte."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return short_hash(ast.dump(ast.parse(content)).encode())
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return short_hash(content)


def locate(name: str, search_path: Sequence[str]) -> ModuleSpec | None:
    """Find what `import name` would load. Unlike `importlib.util.find_spec`, this runs no package's code."""
    top, *parts = name.split(".")
    finders = [each for each in sys.meta_path if hasattr(each, "find_spec")]  # Python 3.11 allows older ones.
    found = (each.find_spec(top, search_path if each is PathFinder else None) for each in finders)
    spec = next(filter(None, found), None)
    for part in parts:
        spec = spec and PathFinder.find_spec(part, list(spec.submodule_search_locations or ()))
    return spec


def module_content(spec: ModuleSpec | None) -> bytes | None:
    try:
        return spec.loader.get_data(spec.origin)  # type: ignore[union-attr, no-any-return]
    except (AttributeError, OSError):
        return None


def join_sources(digests: Mapping[str, str]) -> str:
    """A record is flat, so its sources are one text. A key is a module's name, or else a file's path."""
    return ", ".join(f"{key}={digests[key]}" for key in sorted(digests))


def split_sources(text: str) -> dict[str, str]:
    return {key: digest for key, _, digest in (each.rpartition("=") for each in text.split(", ")) if key}


def present_digest(key: str) -> str:
    """Return what a run that began now would record for this source."""
    if os.path.isabs(key):
        is_readable = os.path.isfile(key) and os.access(key, os.R_OK)
        content = Path(key).read_bytes() if is_readable else None
    else:
        content = module_content(locate(key, sys.path))
    return ABSENT if content is None else source_digest(content)
