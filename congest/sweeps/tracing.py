"""The one run of a sweep that writes a log."""

import os
from collections.abc import Mapping
from typing import Any

import attrs

from congest.errors import InputError
from congest.files.kinds import LOG
from congest.files.writing import open_in_place
from congest.scheduler.options import Options
from congest.sweeps.plan import Task
from congest.sweeps.records import as_text, settings_of
from congest.sweeps.results import SweepResults


def with_log(
    tasks: dict[str, Task], trace: Any, level: str, where: Mapping[str, Any] | None, results: Any
) -> dict[str, Task]:
    """Return the tasks, with a log for the one that `where` picks. `results` is the path of the results."""
    Options(trace=trace, trace_level=level)
    if trace is None:
        if where is not None or level != "rounds":
            raise InputError("trace_where and trace_level need a log to apply to: add trace (--trace FILE)")
        return tasks
    if not isinstance(where, Mapping | None):
        raise InputError(f"trace_where must be a map such as {{'seed': 3}}, not {where!r}")
    chosen = SweepResults(task.fields for task in tasks.values()).where(**where or {})
    if not chosen:
        raise InputError(f"no run of the sweep has {dict(where or {})}, so there is none to log")
    if len(chosen) > 1:
        settings = dict.fromkeys(field for run in chosen for field in ("method", *settings_of(run)))
        values = {field: list(dict.fromkeys(run.get(field) for run in chosen)) for field in settings}
        choices = "; ".join(f"{f}: {', '.join(map(as_text, v[:5]))}" for f, v in values.items() if len(v) > 1)
        raise InputError(
            f"a log is of one run, and {len(chosen):,} match. Choose with trace_where "
            f"(--trace-where FIELD=VALUE) among {choices}"
        )
    if chosen[0]["model"] == "streaming":
        raise InputError("a streaming run has no rounds to log")
    if isinstance(results, str | os.PathLike) and os.path.realpath(results) == os.path.realpath(trace):
        raise InputError(f"{os.fspath(trace)} cannot hold both the log and the results")
    try:  # Found out in the worker, this would replace a good record by a failure.
        open_in_place(trace, LOG).close()
    except OSError as error:
        raise InputError(f"cannot write the log {os.fspath(trace)}: {error.strerror}") from None
    log = {"trace": os.path.abspath(trace), "trace_level": level}
    return {key: attrs.evolve(t, log=log) if t.fields is chosen[0] else t for key, t in tasks.items()}
