"""The kept state of one view, which moves between versions: forwards by a repair, and back by undoing one."""

import threading
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from lca.algorithms.repair import Repair, Repairable
from lca.engine.history.segments import Segment
from lca.engine.queries.solved_graphs import SolvedGraph
from lca.engine.shared_results import Parts
from lca.graphs.edits.delta import Delta, combine
from lca.kernel.deadline import Deadline
from lca.store.turns import LOOK_SECONDS

# Repairing for one item of a delta takes about as long as solving takes for this many edges of the graph.
EDGES_PER_ITEM, LEAST_ITEMS_SOLVED = 8, 2000
# The repairs that can be undone take at most this share of the state's memory, or else the least bytes.
HISTORY_SHARE, LEAST_HISTORY_BYTES = 1 / 8, 2**22


class Point(NamedTuple):
    """A version, and the token that tells it from any other with its number."""

    version: int
    token: str


class Log(NamedTuple):
    """The versions of a graph from `oldest` on."""

    oldest: int
    find_segment: Callable[[int], Segment]
    latest: Segment | None = None
    """It serves the versions from its base on, in place of `find_segment`."""

    def segment(self, version: int) -> Segment:
        """The one that holds this version and the edit after it."""
        if self.latest is not None and version >= self.latest.base.version:
            return self.latest
        return self.find_segment(version)

    def point(self, version: int) -> Point:
        return Point(version, self.segment(version).token(version))

    def delta(self, start: Point, end: Point) -> Delta | None:
        """From one version to a later one. None if the log does not lead there, or if solving is quicker."""
        if start.version < self.oldest or (segment := self.segment(start.version)).token(start.version) != start.token:
            return None
        items_left, deltas = most_items(segment.base.edges), []
        if end.version - start.version > items_left:
            return None
        for version in range(start.version + 1, end.version + 1):
            if version > segment.version:
                segment = self.segment(version - 1)
            # The counts spare decoding a delta that is too large.
            if segment.is_abridged(version) or sum(segment.summary(version).counts) > items_left:
                return None
            deltas.append(Delta.decode(segment.encoded(version)))
            items_left -= len(deltas[-1])
        # A segment may have read on into a history that the store has lost since.
        return combine(deltas) if items_left >= 0 and segment.token(end.version) == end.token else None


def most_items(edges: int) -> int:
    """Of a delta that is worth repairing for."""
    return max(LEAST_ITEMS_SOLVED, edges // EDGES_PER_ITEM)


class Timeline:
    """A solved state, and the recent versions that it can return to. Whoever uses it holds `lock`."""

    def __init__(self, state: Repairable, point: Point, whole: SolvedGraph) -> None:
        self.state, self.lock = state, threading.Lock()
        self.token: str | None = point.token
        """Of the version that `state` is at. None if a change to it was cut short, so that it is of no use."""
        self._points, self._at = [point], 0
        self._repairs: list[Repair] = []  # The i-th leads from the i-th point to the next.
        self._history_bytes = 0
        self._refused: str | None = None  # The token of the last version that a repair did not reach.
        self.keep_whole(point.token, whole)

    def keep_whole(self, token: str, whole: SolvedGraph) -> None:
        """The last whole solution that was asked for stays, whatever version the state moves to."""
        self.whole, self._whole_parts = (token, whole), whole.parts()

    def parts(self) -> Parts:
        return (object(), self.state.nbytes + self._history_bytes), *self._whole_parts

    @contextmanager
    def locked(self, deadline: Deadline) -> Iterator[None]:
        while not self.lock.acquire(timeout=min(deadline.remaining, LOOK_SECONDS)):
            deadline.check()
        try:
            yield
        except (MemoryError, KeyboardInterrupt):
            self.token = None
            raise
        finally:
            self.lock.release()

    def move(self, to: Point, delta_from: Callable[[Point], Delta | None], deadline: Deadline) -> list[Repair] | None:
        """Gives the repairs that it made on the way forwards, or None if it cannot get there.

        It goes to the latest point that is not after `to`, and repairs from there.
        """
        nearest = bisect_right(self._points, to.version, key=lambda point: point.version) - 1
        if self.token is None or nearest < 0 or to.token == self._refused:
            return None
        start, passed = self._points[nearest], self._repairs[self._at : nearest]
        if start == to:
            self._return_to(nearest)
            return passed
        if start.version == to.version or (delta := delta_from(start)) is None:
            return None
        self._return_to(nearest)
        if (repair := self.state.repair(delta, deadline)) is None:
            self._refused = to.token
            return None
        self._add(to, repair)
        return [*passed, repair]

    def _return_to(self, index: int) -> None:
        for repair in self._repairs[self._at : index] or reversed(self._repairs[index : self._at]):
            self.state.swap(repair)
        self._at, self.token = index, self._points[index].token

    def _add(self, point: Point, repair: Repair) -> None:
        """The points after the present one go, since their repairs started from another state."""
        self._history_bytes += repair.nbytes - sum(later.nbytes for later in self._repairs[self._at :])
        self._repairs[self._at :], self._points[self._at + 1 :] = [repair], [point]
        most, dropped = max(LEAST_HISTORY_BYTES, HISTORY_SHARE * self.state.nbytes), 0
        while self._history_bytes > most and dropped < self._at:
            self._history_bytes -= self._repairs[dropped].nbytes
            dropped += 1
        del self._repairs[:dropped], self._points[:dropped]
        self._at, self.token = len(self._repairs), point.token
