cimport cython

from lca.graphs.oracle cimport Wrapper


@cython.final
cdef class ThresholdGraph(Wrapper):
    cdef public double threshold
