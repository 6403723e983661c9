"""Run trio code from wherever the caller is: trio, asyncio, a notebook or a plain script."""

import asyncio
import concurrent.futures
import contextlib
import contextvars
import threading
from collections.abc import Awaitable, Callable
from typing import Generic, TypeVar

import trio

T = TypeVar("T")


async def run_async(main: Callable[[], Awaitable[T]]) -> T:
    if _in_trio():
        return await main()
    # Guest mode allows one trio run per thread, which would rule out two simulations side by side.
    worker = _Worker(main)
    try:
        await asyncio.wait([asyncio.wrap_future(worker.ended)])
    except asyncio.CancelledError:
        worker.cancel()
        await asyncio.wait([asyncio.wrap_future(worker.ended)])
        raise
    return worker.result()


def run_blocking(main: Callable[[], Awaitable[T]]) -> T:
    if not in_a_loop():
        return trio.run(main)
    worker = _Worker(main)
    try:
        worker.ended.result()
    except KeyboardInterrupt as interrupt:
        worker.cancel()
        worker.ended.result()
        for note in getattr(worker.error, "__notes__", ()):
            interrupt.add_note(note)
        raise
    return worker.result()


def in_a_loop() -> bool:
    return _in_trio() or _in_asyncio()


def _in_trio() -> bool:
    try:
        trio.lowlevel.current_task()
    except RuntimeError:
        return False
    return True


def _in_asyncio() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True


class _Worker(Generic[T]):
    """A trio run on a thread of its own."""

    def __init__(self, main: Callable[[], Awaitable[T]]) -> None:
        self.ended: concurrent.futures.Future[None] = concurrent.futures.Future()
        self.error: BaseException | None = None
        self._token: concurrent.futures.Future[trio.lowlevel.TrioToken] = concurrent.futures.Future()
        self._scope = trio.CancelScope()
        threading.Thread(target=contextvars.copy_context().run, args=(self._run, main), daemon=True).start()

    def cancel(self) -> None:
        with contextlib.suppress(trio.RunFinishedError):
            self._token.result().run_sync_soon(self._scope.cancel)

    def result(self) -> T:
        if self.error is not None:
            raise self.error
        return self._value

    def _run(self, main: Callable[[], Awaitable[T]]) -> None:
        try:
            trio.run(self._capture, main)
        except BaseException as error:
            self.error = error
        finally:
            self.ended.set_result(None)

    async def _capture(self, main: Callable[[], Awaitable[T]]) -> None:
        self._token.set_result(trio.lowlevel.current_trio_token())
        with self._scope:
            try:
                self._value = await main()
            except trio.Cancelled as cancelled:
                self.error = cancelled
                raise
