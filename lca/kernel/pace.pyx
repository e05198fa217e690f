"""Lets an inner loop mind a deadline, and Ctrl-C, for the price of a subtraction."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

from lca.kernel.deadline cimport Deadline, now, out_of_time

cdef int STEPS_BETWEEN_LOOKS = 2**15
cdef double SECONDS_BETWEEN_SIGNALS = 0.2


@cython.final
cdef class Pace:
    """A loop calls `spend` with the steps that it took, and that raises once the deadline has passed."""

    def __init__(self, Deadline deadline not None):
        deadline.check()
        self.deadline = deadline
        self.allowance = STEPS_BETWEEN_LOOKS
        self.next_signals = now() + SECONDS_BETWEEN_SIGNALS

    cdef int look(self) except -1 nogil:
        self.allowance = STEPS_BETWEEN_LOOKS
        if self.deadline.passed():
            with gil:
                raise out_of_time(self.deadline.seconds)
        if now() > self.next_signals:
            with gil:
                PyErr_CheckSignals()
            self.next_signals = now() + SECONDS_BETWEEN_SIGNALS
        return 0
