cimport cython
from libc.stdint cimport int64_t, uint64_t

from lca.graphs.ranking cimport Ranking
from lca.graphs.reader cimport Reader
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport Arena, Table, Words


cdef struct TraceStep:
    # One thing that a query decided. `STEP_TYPE` in trace.pyx has the same fields.
    int64_t phase
    int64_t length      # The vertices of its path.
    int64_t blocked_at  # The position on the path of the vertex that ruled it out, or else `length`.
    int64_t taken
    uint64_t rank
    double score


@cython.final
cdef class Trace:
    cdef Arena arena
    cdef bint keeps_steps
    cdef int64_t removals       # How many edges may go at once. The dependencies must hold for that many.
    cdef Table edges            # The dependencies, by their two ends.
    cdef int64_t decisive       # How many of them the answer was built on, and not merely ruled out.
    cdef Table witnessed        # The vertices whose witnesses are among them, with whether those are decisive.
    cdef int64_t surcharge      # What witnesses add to the probes in the theorem's count.
    cdef Words step_words       # A `TraceStep` after another.
    cdef Words path_vertices    # The paths of the steps, one after another.
    cdef Words hidden_vertices

    cdef void clear(self) noexcept nogil
    cdef bint depend(self, vertex_t u, vertex_t v, bint decisive) noexcept nogil
    cdef bint add_to_path(self, vertex_t v) noexcept nogil
    cdef bint add_step(self, TraceStep* step) noexcept nogil
    cdef int64_t read_all(self, Reader reader, Ranking ranking, vertex_t v, Entry** entries) noexcept nogil
    cdef int64_t degrees_around(self, Reader reader, vertex_t v, Entry** entries) noexcept nogil
    cdef int64_t lowest(self, Reader reader, Ranking ranking, vertex_t v, int64_t most, Entry** entries) noexcept nogil
    cdef bint witness(self, Reader reader, Ranking ranking, vertex_t v, int64_t count, bint decisive) noexcept nogil
