"""The loggers behind `node.log`."""

import logging
from collections.abc import Callable
from typing import Any

import structlog
from structlog.typing import FilteringBoundLogger, Processor

_LEVELS = ("debug", "info", "msg", "warn", "warning", "error", "exception", "critical", "fatal", "log")


def _logger_class(least_level: int) -> Any:
    """structlog's awaited methods need asyncio and a thread. Ours log at once, and no round passes."""

    def awaited(name: str) -> Callable[..., Any]:
        async def method(self: Any, /, *arguments: Any, **fields: Any) -> Any:
            return getattr(self, name)(*arguments, **fields)

        return method

    base = structlog.make_filtering_bound_logger(least_level)
    return type(base.__name__, (base,), {f"a{name}": awaited(name) for name in _LEVELS})


_Logger = _logger_class(logging.NOTSET)
NO_LOG: FilteringBoundLogger = _logger_class(logging.CRITICAL)(structlog.ReturnLogger(), [lambda *_: ""], {})


def logger_to(record: Processor) -> FilteringBoundLogger:
    return _Logger(structlog.ReturnLogger(), [structlog.processors.format_exc_info, record], {})  # type: ignore[no-any-return]
