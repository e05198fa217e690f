"""The probes that a page, a part or an estimate may spend on queries, before solving would have been cheaper."""

from lca.errors import BudgetExceededError

cimport cython
from libc.stdint cimport int64_t

cdef enum:
    # Putting a question and keeping its answer take about as long as this many probes.
    PROBES_TO_ASK = 5


class AllowanceSpentError(BudgetExceededError):
    def __init__(self):
        super().__init__("solving is cheaper than these queries.")


@cython.final
cdef class Allowance:
    def __init__(self, int64_t at_once, int64_t per_question=0):
        self.left, self.per_question = at_once, per_question - PROBES_TO_ASK

    def spend(self, int64_t probes):
        if not self.charge(probes):
            raise AllowanceSpentError
