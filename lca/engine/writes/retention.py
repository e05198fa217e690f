"""Which versions and receipts a graph still keeps: the last few, and all that are young.

A manifest cannot list the time of every version, so it lists periods: the first version written in each, and the time
of its last write. A version expires when its whole period has, which is late by one period at most.
"""

from typing import Any

from lca.settings import Settings
from lca.store.protocol import Manifest, Period, Store

PERIODS = 16
KEY_SECONDS = 300
# For the key of an edit that made no version. Its version may stay the latest for ever.
IDLE_KEY_SECONDS = 24 * 3600


def after_write(old: Manifest, version: int, first_receipt: int, now: float, settings: Settings) -> dict[str, Any]:
    """The fields of the manifest that change when a write at `now` leaves the graph at `version`.

    `first_receipt` is the earliest version at which the write has a receipt, or could have.
    """
    oldest, periods = old.oldest, old.periods
    if version > old.version:
        # A load makes a version too, and lists no period.
        periods = _with_write(periods, old.version if periods else oldest, old.time or now, settings.keep_time)
        periods = _young(_with_write(periods, old.version + 1, now, settings.keep_time), now - settings.keep_time)
        oldest = max(oldest, min(version - settings.keep_versions + 1, periods[0].version if periods else version))
    first = first_receipt if old.receipt_periods else old.receipts_from
    receipt_periods = _young(_with_write(old.receipt_periods, first, now, KEY_SECONDS), now - KEY_SECONDS)
    return {
        "oldest": oldest,
        "periods": periods,
        "oldest_receipt": max(old.receipts_from, min(oldest, receipt_periods[0].version)),
        "receipt_periods": receipt_periods,
    }


def _with_write(periods: list[Period], version: int, time: float, span: float) -> list[Period]:
    length = span / PERIODS
    if periods and time <= periods[-1].time:
        return periods
    if periods and length and time // length == periods[-1].time // length:
        return [*periods[:-1], Period(periods[-1].version, time)]
    return [*periods, Period(version, time)]


def _young(periods: list[Period], since: float) -> list[Period]:
    return periods if periods[0].time > since else [period for period in periods if period.time > since]


def first_base_needed(manifest: Manifest) -> int:
    """Its place among the bases. Those before it serve expired versions alone."""
    return max(at for at, base in enumerate(manifest.bases) if base.version <= manifest.oldest)


def without_expired_bases(store: Store, manifest: Manifest) -> Manifest:
    """The bases stay, for a later commit to drop, while a receipt waits for differences that need them."""
    first = first_base_needed(manifest)
    if not first or store.pending_receipts(manifest, manifest.bases[first].version):
        return manifest
    return manifest.model_copy(update={"bases": manifest.bases[first:]})
