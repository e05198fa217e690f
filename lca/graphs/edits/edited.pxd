cimport cython
from libc.stdint cimport int64_t

from lca.graphs.oracle cimport Wrapper
from lca.graphs.edits.overlay cimport Overlay


@cython.final
cdef class EditedGraph(Wrapper):
    cdef Overlay overlay
    cdef int64_t version
