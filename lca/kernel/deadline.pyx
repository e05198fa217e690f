"""A time limit that the kernel can look at without the GIL."""

from lca.errors import BudgetExceededError


cpdef object out_of_time(double seconds):
    return BudgetExceededError(f"the work did not finish within the time limit of {seconds:g} s (LCA_TIME_LIMIT).")


cdef class Deadline:
    def __init__(self, double seconds=float("inf")):
        self.seconds = seconds
        self.end = now() + seconds

    @property
    def remaining(self):
        return max(0.0, self.end - now())

    def check(self):
        if self.passed():
            raise out_of_time(self.seconds)
