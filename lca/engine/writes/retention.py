"""Which versions and receipts a graph still keeps: the last few, and all that are young.

A manifest cannot list the time of every version, so it lists periods: the first version written in each, and the time
of its last write. A version expires when its whole period has, which is late by one period at most.
"""

from typing import NamedTuple

from lca.settings import Settings
from lca.store.manifest import Manifest, Period, StoredBase
from lca.store.protocol import FREED_PER_EDIT

PERIODS = 16
KEY_SECONDS = 300


class Kept(NamedTuple):
    """The fields of a manifest that say what has expired."""

    oldest: int
    periods: list[Period]
    oldest_receipt: int
    receipt_periods: list[Period]


def after_write(old: Manifest, version: int, first_receipt: int, now: float, settings: Settings) -> Kept:
    """When a write at `now` leaves the graph at `version`.

    `first_receipt` is the earliest version at which the write has a receipt, or could have.
    """
    oldest, periods = old.oldest, old.periods
    if version > old.version:
        # A load makes a version too, and lists no period.
        periods = _with_write(periods, old.version if periods else oldest, old.time or now, settings.keep_time)
        periods = _young(_with_write(periods, old.version + 1, now, settings.keep_time), now - settings.keep_time)
        oldest = max(oldest, min(version - settings.keep_versions + 1, periods[0].version if periods else version))
    first = first_receipt if old.receipt_periods else old.oldest_receipt
    receipt_periods = _young(_with_write(old.receipt_periods, first, now, KEY_SECONDS), now - KEY_SECONDS)
    return Kept(oldest, periods, max(old.oldest_receipt, min(oldest, receipt_periods[0].version)), receipt_periods)


def _with_write(periods: list[Period], version: int, time: float, span: float) -> list[Period]:
    length = span / PERIODS
    if periods and time <= periods[-1].time:
        return periods
    if periods and length and time // length == periods[-1].time // length:
        return [*periods[:-1], Period(periods[-1].version, time)]
    return [*periods, Period(version, time)]


def _young(periods: list[Period], since: float) -> list[Period]:
    return periods if periods[0].time > since else [period for period in periods if period.time > since]


def needed_bases(bases: list[StoredBase], oldest: int) -> list[StoredBase]:
    """Without those that serve expired versions alone. The same list if there are none."""
    if len(bases) == 1 or bases[1].version > oldest:
        return bases
    return bases[max(at for at, base in enumerate(bases) if base.version <= oldest) :]


def oldest_entry(old: Manifest, bases: list[StoredBase], oldest_receipt: int, edits: int = 0) -> int:
    """The first that the log must keep. A commit of `edits` frees only so many, and leaves the rest to the next."""
    first = max(old.oldest_entry, min(bases[0].version + 1, oldest_receipt))
    return min(first, old.oldest_entry + FREED_PER_EDIT * edits) if edits else first
