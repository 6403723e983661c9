"""Noting, inside a worker, which of the user's modules each run loads."""

import functools
import importlib.abc
import os
import sys
import traceback
from collections.abc import Callable
from importlib.machinery import ExtensionFileLoader, ModuleSpec, SourceFileLoader
from types import CodeType
from typing import Any

from congest.sweeps.sources import ABSENT, is_users_file, join_sources, locate, module_content, source_digest


class ImportWatcher(importlib.abc.MetaPathFinder):
    """Tells `report` of each source before it runs, so a run that then hangs or crashes has named it too."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self.digests: dict[str, str] = {}
        self._report = report
        self._search_path = list(sys.path)
        self._modules: set[str] = set()
        # A worker reads each file once, so it is not disturbed by an edit in the middle of the sweep.
        self._contents: dict[str, bytes] = {}
        self._is_locating = False
        self._has_compiled_module = False

    def install(self) -> None:
        usual = SourceFileLoader.get_code

        # A finder would miss a module that is loaded by its path.
        def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
            return self._load(loader, name) if is_users_file(loader.path) else usual(loader, name)

        SourceFileLoader.get_code = get_code  # type: ignore[method-assign, assignment]
        sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> None:
        """Only watch, and leave the finding to the others."""
        if self._is_locating:
            return
        spec = self._locate(name)
        if spec is None:
            if _is_importer_the_user():  # The run may go another way once the module exists.
                self._note(name, ABSENT)
        elif spec.origin is None:
            if all(map(is_users_file, spec.submodule_search_locations or ())):
                self._modules.add(name)
        elif spec.has_location and is_users_file(spec.origin):
            self._modules.add(name)
            self._has_compiled_module |= isinstance(spec.loader, ExtensionFileLoader)
            if (content := self._contents.get(spec.origin, module_content(spec))) is not None:
                self._note(name, source_digest(self._contents.setdefault(spec.origin, content)))

    def forget(self) -> None:
        """Unload the user's modules, so that the next run notes its own and finds nothing left in them."""
        if self._has_compiled_module:  # It may not survive a second import. Later runs count all of these.
            return
        for name in self._modules:
            package, _, child = name.rpartition(".")
            sys.modules.pop(name, None)
            if package not in self._modules and package in sys.modules:
                vars(sys.modules[package]).pop(child, None)
        self._modules.clear()
        self.digests.clear()

    def report(self) -> None:
        if self.digests:
            self._report(join_sources(self.digests))

    def _load(self, loader: SourceFileLoader, name: str) -> CodeType:
        """Python's cached bytecode misses an edit that keeps the file's size and second."""
        if loader.path not in self._contents:
            self._contents[loader.path] = loader.get_data(loader.path)
        content, spec = self._contents[loader.path], self._locate(name)
        is_found_by_name = spec is not None and spec.origin == loader.path
        self._note(name if is_found_by_name else os.path.abspath(loader.path), source_digest(content))
        module = sys.modules.get(name)
        if getattr(module, "__file__", loader.path) == loader.path:  # Its name may be a library's too.
            self._modules.add(name)
        return _compiled(content, loader.path)

    def _locate(self, name: str) -> ModuleSpec | None:
        self._is_locating = True
        try:
            return locate(name, self._search_path)
        finally:
            self._is_locating = False

    def _note(self, key: str, digest: str) -> None:
        if key not in self.digests:
            self.digests[key] = digest
            self.report()


@functools.cache
def _compiled(content: bytes, path: str) -> CodeType:
    return compile(content, path, "exec", dont_inherit=True)


def _is_importer_the_user() -> bool:
    """Libraries try many optional imports, which are none of the sweep's business."""
    for frame, _ in traceback.walk_stack(sys._getframe(2)):
        if not str(frame.f_globals.get("__name__")).startswith(("importlib", "_frozen_importlib")):
            return is_users_file(str(frame.f_globals.get("__file__")))
    return False
