"""What one pass over the rows tells about a cluster: enough to bound the means of its closest calls."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t

from lca.graphs.rows cimport NOBODY


cdef struct Summary:
    # Marked edges are left out.
    double lightest, next_lightest  # Of the edges within it. Infinite if there is no such edge.
    double outer_total              # Adds up each member's heaviest edge to a cluster with a later name, or 0.
    int64_t inner_edges
    uint32_t size
    uint32_t first_member           # The others follow it in a linked list.


cdef inline Summary empty_summary() noexcept nogil:
    return Summary(INFINITY, INFINITY, 0, 0, 0, NOBODY)


cdef inline void note_inner_edge(Summary* summary, double weight) noexcept nogil:
    summary.next_lightest = min(summary.next_lightest, max(summary.lightest, weight))
    summary.lightest = min(summary.lightest, weight)
    summary.inner_edges += 1


cdef inline double most_outer_mean(const Summary* summary) noexcept nogil:
    """At best, each member is as close to all of another cluster as to its closest vertex there."""
    return summary.outer_total / summary.size


cdef inline double least_inner_mean(const Summary* summary) noexcept nogil:
    """A merge of the whole cluster spans at least size - 1 pairs, and at worst they are its lightest."""
    cdef double spanned = summary.size - 1
    cdef double edges = spanned - (spanned * summary.size / 2 - summary.inner_edges)
    if edges < 1 or summary.lightest < 0:
        return 0
    return (summary.lightest + (summary.next_lightest * (edges - 1) if edges > 1 else 0)) / spanned
