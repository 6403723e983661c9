"""From the routes that a run found to the answer for one source."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import attrs

from congest.graphs.distances import worst_stretch
from congest.graphs.scaling import Encoding
from congest.protocols.maths.proximity import Lists
from congest.solve.results import OverlaySummary, Run, ShortestPaths, run_fields


@attrs.frozen(kw_only=True)
class Findings:
    """Routes by node and source, in IDs and scaled weights."""

    run: Run
    everyone: Iterable[Hashable]
    labels: Mapping[int, Hashable]
    encoding: Encoding
    routes: Lists
    uncertified: Lists

    def answer(
        self, source: int, truth: Mapping[Hashable, Any], overlay: OverlaySummary | None
    ) -> ShortestPaths:
        estimates = self._estimates(self.routes, source)
        uncertified = self._estimates(self.uncertified, source)
        parents = dict.fromkeys(self.everyone)
        corrected = 0
        for node, found in self.routes.items():
            if source in found:
                distance, via = found[source]
                parents[self.labels[node]] = None if via is None else self.labels[via]
                before = self.uncertified.get(node, {}).get(source)
                corrected += before is None or before.distance > distance
        return ShortestPaths(
            **run_fields(self.run),
            source=self.labels[source],
            distances={
                v: self.encoding.as_number(estimates[v]) if v in estimates else math.inf for v in parents
            },
            parents=parents,
            reachable=len(truth),
            overlay=overlay,
            stretch=worst_stretch(estimates, truth),
            stretch_before_certify=worst_stretch(uncertified, truth),
            corrected_by_certify=corrected,
        )

    def _estimates(self, lists: Lists, source: int) -> dict[Hashable, Any]:
        return {
            self.labels[node]: self.encoding.restore(found[source].distance)
            for node, found in lists.items()
            if source in found
        }
