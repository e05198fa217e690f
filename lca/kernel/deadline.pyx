"""A time limit that the kernel can look at without the GIL."""

import threading
from contextvars import ContextVar

from lca.errors import BudgetExceededError

cimport cython
from cpython.exc cimport PyErr_CheckSignals


cdef extern from "pythread.h":
    unsigned long thread_id "PyThread_get_thread_ident"() noexcept nogil

cdef enum:
    STEPS_BETWEEN_LOOKS = 4096

# Only the main thread gets Ctrl-C, so no other waits for the GIL to look for it.
cdef unsigned long main_thread = threading.main_thread().ident
cdef double SECONDS_BETWEEN_SIGNALS = 0.1
cdef double next_signals = 0


cpdef object out_of_time(double seconds):
    return BudgetExceededError(f"the work did not finish within the time limit of {seconds:g} s (LCA_TIME_LIMIT).")


class CancelledError(Exception):
    pass


@cython.final
cdef class Cancellation:
    def cancel(self):
        self.cancelled = True

    def __enter__(self):
        in_force.set((self, in_force.get()))
        return self

    def __exit__(self, kind, error, traceback):
        in_force.set(in_force.get()[1])


# The innermost cancellation of this thread or task, and the pair that was in force before it.
cdef object in_force = ContextVar("cancellation", default=(Cancellation(), None))


cdef class Deadline:
    def __init__(self, double seconds=float("inf")):
        self.seconds = seconds
        self.end = now() + seconds
        self.cancellation = in_force.get()[0]

    @property
    def remaining(self):
        return 0.0 if self.cancellation.cancelled else max(0.0, self.end - now())

    def check(self):
        if self.passed():
            raise self.exception()

    def check_cancelled(self):
        if self.cancellation.cancelled:
            raise self.exception()

    cdef object exception(self):
        return CancelledError() if self.cancellation.cancelled else out_of_time(self.seconds)


cdef bint handle_signals(DeadlineTimer timer) noexcept with gil:
    global next_signals
    next_signals = now() + SECONDS_BETWEEN_SIGNALS
    try:
        PyErr_CheckSignals()
    except BaseException as error:
        timer.interrupt = error
        return False
    return True


@cython.final
cdef class DeadlineTimer:
    """Lets an inner loop mind a deadline, and Ctrl-C, for the price of a subtraction."""

    def __init__(self, Deadline deadline not None):
        deadline.check()
        self.start(deadline)

    cdef void start(self, Deadline deadline) noexcept:
        self.deadline, self.steps_left, self.interrupt = deadline, STEPS_BETWEEN_LOOKS, None

    cdef bint look(self) noexcept nogil:
        if self.deadline.passed():
            return False
        self.steps_left = STEPS_BETWEEN_LOOKS
        return thread_id() != main_thread or now() < next_signals or handle_signals(self)

    cdef object exception(self):
        return self.deadline.exception() if self.interrupt is None else self.interrupt
