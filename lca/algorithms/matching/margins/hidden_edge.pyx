"""What the two ends of an edge would get in the greedy matching if that edge were not there.

The edges before it are decided alike with and without it. So each end decides its edges up to that one, passes it
over, and goes on. The oracle needs no other change, and the query is as local as any other.
"""

from libc.stdint cimport int64_t

from lca.algorithms.local.oracle cimport Answer, borrow, give_back
from lca.algorithms.local.visits cimport SETTLED, Visit
from lca.algorithms.matching.greedy_oracle cimport GreedyOracle, undecided
from lca.graphs.oracle cimport GraphOracle
from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport vertex_t


cdef bint decide_up_to(GreedyOracle oracle, Visit* v, Visit* other) noexcept nogil:
    """Afterwards v is full, or its first undecided edge leads to the other."""
    if oracle.ready(v) == NULL:
        return False
    while undecided(v) and v.pool.vertex != other.vertex:
        if not oracle.decide_first_edge(v):
            return False
    return True


cdef bint hide(GreedyOracle oracle, Visit* u, Visit* v) noexcept nogil:
    if u == NULL or v == NULL or not (decide_up_to(oracle, u, v) and decide_up_to(oracle, v, u)):
        return False
    if undecided(u) and not oracle.pass_first_edge(u):
        return False
    return not undecided(v) or oracle.pass_first_edge(v)


def ends_without_edge(
    spec, GraphOracle graph not None, vertex_t u, vertex_t v, int64_t budget, Deadline deadline not None
):
    cdef GreedyOracle oracle = <GreedyOracle?>borrow(spec, graph, budget, deadline)
    cdef Answer[2] answers
    cdef Visit* ends[2]
    cdef bint answered
    cdef int end
    try:
        with nogil:
            ends[0], ends[1] = oracle.visit(u), oracle.visit(v)
            answered = hide(oracle, ends[0], ends[1])
            answered = answered and oracle.vertex(u, &answers[0]) and oracle.vertex(v, &answers[1])
        if not answered:
            raise oracle.reader.exception()
        found = []
        for end in range(2):
            partners = [answers[end].named[i] for i in range(answers[end].count)]
            found.append((partners, ends[end].progress == SETTLED, ends[end].choice != NULL))
        return found
    finally:
        give_back(oracle)
