"""Bounds the memory that the queries of one process take together, to a limit and one query more.

A large query reserves its memory as it grows. The first that finds no room left may overdraw, and never waits. Any
other then waits for room, or for its own turn to overdraw. So a query that runs alone is never held up, and queries
cannot wait for each other in a circle. The right to overdraw is a thread's, because a walk has two oracles.
"""

import os
import time

from lca.errors import OverloadedError

from libc.stdint cimport SIZE_MAX

from lca.graphs.oracle cimport FAILED
from lca.graphs.reader cimport Reader


cdef extern from *:
    """
    #include "pythread.h"
    """
    size_t atomic_add "__sync_add_and_fetch"(size_t* address, size_t value) noexcept nogil
    size_t compare_and_swap "__sync_val_compare_and_swap"(size_t* address, size_t old, size_t new) noexcept nogil
    size_t thread_id "PyThread_get_thread_ident"() noexcept nogil

cdef enum:
    NO_THREAD = 0

WAIT_SECONDS = 0.002

cdef size_t limit = SIZE_MAX
cdef size_t reserved = 0             # By all queries.
cdef size_t overdrawer = NO_THREAD   # The thread that may pass the limit.
cdef size_t overdrafts = 0           # How many of its reservations have. No other thread touches this.


def limit_query_memory(most_bytes):
    global limit
    limit = min(most_bytes, SIZE_MAX)


def reserved_bytes():
    return reserved


def _after_fork():
    """The child has none of the threads whose queries had reserved."""
    global reserved, overdrawer, overdrafts
    reserved, overdrawer, overdrafts = 0, NO_THREAD, 0


os.register_at_fork(after_in_child=_after_fork)


cdef bint extend(Reservation* reservation, size_t needed, Reader reader) noexcept nogil:
    """Waits until the query may hold `needed` bytes. False if it must stop instead."""
    cdef size_t more = needed + needed // 4 - reservation.allowed
    while atomic_add(&reserved, more) > limit and not overdraw(reservation):
        atomic_add(&reserved, -more)
        if not wait(reader):
            return False
    reservation.allowed += more
    reservation.taken += more
    return True


cdef void release(Reservation* reservation) noexcept nogil:
    global overdrafts
    atomic_add(&reserved, -reservation.taken)
    if reservation.overdrawn:
        overdrafts -= 1
        if overdrafts == 0:
            compare_and_swap(&overdrawer, thread_id(), NO_THREAD)
    reservation[0] = Reservation(reservation.allowed - reservation.taken, 0, False)


cdef bint overdraw(Reservation* reservation) noexcept nogil:
    """False while another thread does."""
    global overdrafts
    cdef size_t earlier = compare_and_swap(&overdrawer, NO_THREAD, thread_id())
    if earlier != NO_THREAD and earlier != thread_id():
        return False
    overdrafts += not reservation.overdrawn
    reservation.overdrawn = True
    return True


cdef bint wait(Reader reader) noexcept with gil:
    """Python's sleep notices Ctrl-C, and lets go of the GIL even for a caller that holds it."""
    try:
        time.sleep(WAIT_SECONDS)
        reader.timer.deadline.check_cancelled()
        if not reader.timer.deadline.passed():
            return True
        raise OverloadedError(
            f"other queries held the {limit:,} bytes that queries may take together (LCA_QUERY_BYTES) until this "
            "one's time limit. Try again shortly."
        )
    except BaseException as error:
        reader.error = error
    return reader.stop(FAILED)
