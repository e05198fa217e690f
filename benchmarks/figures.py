"""Measurements, and the rows that set two of them side by side. Less is better in every figure."""

import gc
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """`unit` is "s" for times, which are shown in whichever unit suits."""

    values: Sequence[float]
    unit: str = "s"

    @property
    def median(self) -> float:
        return statistics.median(self.values)

    def per(self, count: float) -> "Figure":
        return Figure([value / count for value in self.values], self.unit)

    def brief(self, digits: int = 2) -> str:
        """Without its spread."""
        value, unit = _significant(self.median, digits), self.unit
        if unit == "s":
            scale, unit = (1, "s") if value >= 1 else (1e3, "ms") if value >= 1e-3 else (1e6, "µs")
            value *= scale
        return f"{rounded(value, digits)} {unit}".strip()

    def __str__(self) -> str:
        if len(self.values) < 2 or not self.median:
            return self.brief(3)
        low, _, high = statistics.quantiles(self.values, method="inclusive")
        return f"{self.brief(3)} ±{50 * (high - low) / self.median:.0f}%"


def _significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def rounded(value: float, digits: int = 3) -> str:
    return f"{_significant(value, digits):,.10g}"


@dataclass(frozen=True)
class Row:
    """The target is that the peer takes `gain` times as much or more, or that ours takes `within` times or less."""

    work: str
    ours: Figure
    peer_name: str
    peer: Figure
    gain: float | None = None
    within: float | None = None

    @property
    def ratio(self) -> float:
        ours, peer = self.ours.median, self.peer.median
        over, under = (peer, ours) if self.within is None else (ours, peer)
        return over / under if under else float("inf")

    def comparison(self, digits: int = 3) -> str:
        """Such as "4× faster". A figure with no unit is a score, which has no ratio."""
        ours, peer = self.ours.median, self.peer.median
        if not (self.ours.unit and ours and peer):
            return ""
        if (times := rounded(max(ours / peer, peer / ours), digits)) == "1":
            return "level"
        better, worse = ("faster", "slower") if self.ours.unit == "s" else ("less", "more")
        return f"{times}× {better if ours < peer else worse}"

    @property
    def met(self) -> bool | None:
        if self.within is not None:
            return self.ratio <= self.within
        return None if self.gain is None else self.ratio >= self.gain


def seconds(work: Callable[..., object], *arguments: object) -> float:
    """The collector is off, as in `timeit`: the peers' large graphs would make its pauses long."""
    gc.disable()
    try:
        began = time.perf_counter()
        work(*arguments)
        return time.perf_counter() - began
    finally:
        gc.enable()


def in_turn(rounds: int, *measures: Callable[[int], float]) -> list[Figure]:
    """Each round takes every measure once, so that a busy moment of the machine falls on all alike."""
    taken = [[measure(number) for measure in measures] for number in range(rounds)]
    return [Figure(values) for values in zip(*taken, strict=True)]


def timed(rounds: int, *works: Callable[[int], object]) -> list[Figure]:
    """Each work is told the number of the round."""
    return in_turn(rounds, *(lambda number, work=work: seconds(work, number) for work in works))
