from lca.graphs.reader cimport Reader

cdef enum:
    # A query may take this much without reserving it, and an idle oracle keeps no more.
    FREE_BYTES = 1 << 22


cdef struct Reservation:
    # One query's share of the memory that the queries of a process may take together.
    size_t allowed  # What the query may hold before it must reserve more.
    size_t taken    # The part of that which counts towards the limit.
    bint overdrawn  # Whether it is the query that may pass the limit.


cdef bint extend(Reservation* reservation, size_t needed, Reader reader) noexcept nogil
cdef void release(Reservation* reservation) noexcept nogil
