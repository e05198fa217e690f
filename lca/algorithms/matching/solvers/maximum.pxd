from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from lca.algorithms.matching.solvers.blossoms cimport AlternatingForest

cdef enum:
    # The parts D, A and C of the Gallai-EdmondsSearch decomposition, and one more.
    MISSABLE = 0  # Some maximum matching leaves the vertex free.
    BARRIER = 1   # Not missable, but a neighbour is. Every maximum matching pairs it with a missable vertex.
    PAIRED = 2    # Neither. Every maximum matching pairs these among themselves.
    REMOVED = 3   # Taken out of the graph.


cdef struct ScanQueue:
    uint32_t* vertices       # Outer vertices, in the order in which their rows are scanned.
    int64_t head             # The next to scan.
    int64_t tail             # The end of the queue.
    int64_t work             # The vertices and entries scanned so far.
    bint touched_other_tree  # Whether a scan met an inner vertex of another tree, and so could not grow there.


cdef class EdmondsSearch(AlternatingForest):
    cdef uint8_t[::1] part                 # For each vertex, as of the last `maximize`. Before it, MISSABLE.
    cdef uint32_t[::1] component           # For each PAIRED vertex, its strong component (strong_components.pyx).
    cdef uint32_t[::1] partners_component  # For each PAIRED vertex, that of the partner which it had then.
    cdef uint64_t[::1] bridge              # For each outer vertex, the edge whose blossom made it outer, or NO_BRIDGE.
    cdef uint64_t[::1] pending             # The stack of `rematch`: the bridges whose far side is still to flip.
    cdef uint32_t[:, ::1] queue_memory     # Room for two queues.
    cdef ScanQueue* queue                  # The one that is being scanned, which a new blossom's vertices join.

    cdef void start_greedily(self) noexcept nogil
    cdef int64_t maximize(self) except -1 nogil
    cdef ScanQueue empty_queue(self, int number) noexcept nogil
    cdef void plant(self, uint32_t v, ScanQueue* queue) noexcept nogil
    cdef int scan_next(self, ScanQueue* queue) except -1 nogil
    cdef int rematch(self, uint32_t v, uint32_t w) except -1 nogil

    cdef inline bint may_be_matched(self, uint32_t v, uint32_t w) noexcept nogil:
        """False if it is known that no maximum matching has this edge."""
        cdef uint8_t a = self.part[v], b = self.part[w]
        if a == b == PAIRED:
            return self.component[v] == self.partners_component[w]
        return a != REMOVED and b != REMOVED and (a == MISSABLE or b == MISSABLE)
