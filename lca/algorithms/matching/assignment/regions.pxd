from libc.stdint cimport uint32_t

from lca.algorithms.matching.assignment.network cimport Network
from lca.kernel.deadline cimport DeadlineTimer


cdef int separate_sides(Network network, uint32_t u, uint32_t v, DeadlineTimer timer) except -1
