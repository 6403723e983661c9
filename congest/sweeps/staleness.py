"""Which stored runs may not come out the same today, and why."""

import collections
import functools
import importlib
from collections.abc import Collection, Mapping

from congest.sweeps.plan import Task
from congest.sweeps.records import CONGEST_DIGEST, SOURCES, Record
from congest.sweeps.sources import congest_digest, present_digest, split_sources

_SHOWN_CAUSES = 8


def find_stale(tasks: Mapping[str, Task], records: Mapping[str, Record]) -> dict[str, str]:
    """Return, by identity, what has changed under each task whose record is stale."""
    importlib.invalidate_caches()
    congest, digest_of = congest_digest(), functools.cache(present_digest)

    def cause(fields: Record, record: Record) -> str | None:
        if CONGEST_DIGEST not in record:
            return f"an earlier congest {record.get('version')}, which recorded no sources"
        if record[CONGEST_DIGEST] != congest:
            return "congest itself"
        if record.get("graph_digest") != fields.get("graph_digest"):
            return f"the graph {fields['graph']}"
        if record.get("code_digest") != fields.get("code_digest"):
            return f"the code or values of {fields['method']}"
        if record.get("faults_digest") != fields.get("faults_digest"):
            return f"the faults {fields.get('faults')}"
        if fields.get("metrics_digest") not in (None, record.get("metrics_digest")):
            return "the metrics"
        sources = split_sources(str(record.get(SOURCES, "")))
        return next((f"the module {name}" for name in sources if sources[name] != digest_of(name)), None)

    causes = {key: cause(task.fields, records[key]) for key, task in tasks.items() if key in records}
    return {key: text for key, text in causes.items() if text}


def count_causes(causes: Collection[str]) -> str:
    """Such as "5 (4 for the module helpers; 1 for the graph roads.gr)"."""
    counts = collections.Counter(causes).most_common()
    parts = [f"{count:,} for {cause}" for cause, count in counts[:_SHOWN_CAUSES]]
    if rest := sum(count for _, count in counts[_SHOWN_CAUSES:]):
        parts.append(f"{rest:,} more")
    return f"{len(causes):,} ({'; '.join(parts)})"
