"""What Prometheus reads. Every label comes from a fixed list, so the series are the same whatever users send."""

import itertools
import threading
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from lca.algorithms.table import ALGORITHMS
from lca.engine.queries.tally import bucket_bounds
from lca.engine.serving import Backend
from lca.errors import StoreUnavailableError
from lca.models import EditResult
from lca.store.protocol import Counts

from .responses.problems import CODES
from .shared_counters import CountersFile, SharedCounters

SECONDS = (0.0001, 0.00025, 0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 60)
# Each is the upper end of a bucket of the engine's histogram, so no bucket of that one straddles two of these.
PROBES = tuple(4**power - 1 for power in range(1, 13))
OTHER = "other"

Offsets = Mapping[str, int]
"""Where the counters of each value of a label begin."""


class Metrics(Collector):
    """The counts of this server's workers since it started. `shared` is where several workers share them.

    A histogram takes a counter for each bound, one for what is past them all, and one for the sum.
    """

    def __init__(self, routes: Iterable[str], shared: CountersFile | None = None) -> None:
        self._size = 0
        self._seconds = self._reserve([*routes, OTHER], len(SECONDS) + 2)
        self._errors = self._reserve(CODES)
        self._edits = self._reserve(["applied", "dry_run"])
        self._edges = self._reserve(["added", "removed"])
        self._queries = self._reserve(ALGORITHMS)
        self._over_budget = self._reserve(ALGORITHMS)
        self._probes = self._reserve([name for name, row in ALGORITHMS.items() if row.local], len(PROBES) + 2)
        self._queued_writes = self._reserve([OTHER])[OTHER]
        self._counters = SharedCounters(self._size, shared)
        self._own = self._counters.own
        self._queries_lock = threading.Lock()

    def _reserve(self, labels: Iterable[str], width: int = 1) -> Offsets:
        offsets = {label: self._size + i * width for i, label in enumerate(dict.fromkeys(labels))}
        self._size += len(offsets) * width
        return offsets

    def count_request(self, route: str, seconds: float) -> None:
        """Like all but `count_queries`, this is called on the event loop alone."""
        offset = self._seconds.get(route, self._seconds[OTHER])
        self._own[offset + bisect_left(SECONDS, seconds)] += 1
        self._own[offset + len(SECONDS) + 1] += seconds

    def count_error(self, code: str) -> None:
        self._own[self._errors[code]] += 1

    def count_edit(self, result: EditResult, dry_run: bool) -> None:
        self._own[self._edits["dry_run" if dry_run else "applied"]] += 1
        if not dry_run:
            self._own[self._edges["added"]] += result.edges_added
            self._own[self._edges["removed"]] += result.edges_removed

    def count_queued_writes(self, change: int) -> None:
        self._own[self._queued_writes] += change

    def count_queries(self, algorithm: str, counts: Counts) -> None:
        """Takes the very counts that the engine adds to a view's stats, so that the two agree."""
        with self._queries_lock:
            self._own[self._queries[algorithm]] += counts.totals["queries"]
            self._own[self._over_budget[algorithm]] += counts.totals["over_budget"]
            if (offset := self._probes.get(algorithm)) is not None:
                for bucket, queries in counts.histogram.items():
                    self._own[offset + bisect_left(PROBES, bucket_bounds(bucket)[1])] += queries
                self._own[offset + len(PROBES) + 1] += counts.totals["probes"]

    def collect(self) -> Iterator[Metric]:
        totals = self._counters.totals()
        for name, meaning, label, offsets in (
            ("lca_queries", "Queries answered. A batch counts each item.", "algorithm", self._queries),
            ("lca_over_budget", "Queries that passed their budget.", "algorithm", self._over_budget),
            ("lca_edits", "Edits answered.", "kind", self._edits),
            ("lca_edited_edges", "Edges that edits added and removed.", "change", self._edges),
            ("lca_errors", "Requests that failed.", "code", self._errors),
        ):
            counter = CounterMetricFamily(name, meaning, labels=[label])
            for value, offset in offsets.items():
                counter.add_metric([value], totals[offset])
            yield counter
        probes = HistogramMetricFamily("lca_probes", "Probes of one query.", labels=["algorithm"])
        yield _fill(probes, PROBES, self._probes, totals)
        seconds = HistogramMetricFamily(
            "lca_request_duration_seconds", "Time until an answer begins.", labels=["route"]
        )
        yield _fill(seconds, SECONDS, self._seconds, totals)
        queued = self._counters.totals(living_only=True)[self._queued_writes]
        yield GaugeMetricFamily("lca_queued_writes", "Writes that wait for their turn, or are being made.", queued)


class StoreGauges(Collector):
    """Read from the store at each scrape. They are left out while it is unavailable, and the counts still come."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def collect(self) -> Iterator[Metric]:
        try:
            summary = self._backend.summarize_store()
        except StoreUnavailableError:
            return
        for name, meaning, value in (
            ("lca_graphs", "Graphs in the store.", summary.graphs),
            ("lca_edges", "Edges of all graphs, at their latest versions.", summary.edges),
            ("lca_store_bytes", "The size of the store.", summary.size_bytes),
            ("lca_last_edit_timestamp_seconds", "When the latest version of any graph was made.", summary.last_edit),
        ):
            yield GaugeMetricFamily(name, meaning, value)


def _fill(histogram: HistogramMetricFamily, bounds: Sequence[float], offsets: Offsets, totals: list[float]) -> Metric:
    names = [*map(floatToGoString, bounds), "+Inf"]
    for label, offset in offsets.items():
        end = offset + len(names)
        histogram.add_metric(
            [label], list(zip(names, itertools.accumulate(totals[offset:end]), strict=True)), totals[end]
        )
    return histogram
