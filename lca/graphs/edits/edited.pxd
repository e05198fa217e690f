cimport cython
from libc.stdint cimport int64_t

from lca.graphs.edits.class_moves cimport ClassMoves, Move
from lca.graphs.edits.overlay cimport Overlay, VertexState
from lca.graphs.oracle cimport Status, Wrapper
from lca.kernel.entries cimport Entry, vertex_t


@cython.final
cdef class EditedGraph(Wrapper):
    cdef Overlay overlay
    cdef int64_t version
    cdef ClassMoves moves    # None unless the base is ranked by degree.
    cdef bint ignores_index  # Whether all of a row counts as unranked, because its moves cannot be known.

    cdef Move* moves_in(self, vertex_t v, VertexState* state) noexcept nogil
    cdef bint still_joined(self, vertex_t v, vertex_t neighbor) noexcept nogil
    cdef Status read_part(self, vertex_t v, int64_t start, int64_t* count, Entry* entries, bint weighted) noexcept nogil
