"""Keep Python's garbage collector out of the way of a run."""

import contextlib
import gc
import threading
from collections.abc import Iterator


class _Collector:
    """Makes garbage collection rare while any run is going.

    Each collection walks every node's frames and tables, and finds next to nothing: messages are
    immutable, so they form no cycles.
    """

    _THRESHOLD = 1_000_000

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._runs = 0
        self._usual = gc.get_threshold()

    @contextlib.contextmanager
    def relaxed(self) -> Iterator[None]:
        with self._lock:
            if not self._runs:
                self._usual = gc.get_threshold()
                if 0 < self._usual[0] < self._THRESHOLD:
                    gc.set_threshold(self._THRESHOLD, *self._usual[1:])
            self._runs += 1
        try:
            yield
        finally:
            with self._lock:
                self._runs -= 1
                if not self._runs:
                    gc.set_threshold(*self._usual)


rare_collections = _Collector().relaxed
