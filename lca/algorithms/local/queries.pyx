"""Puts one question to a solution oracle, from cold."""

from libc.stdint cimport int64_t

from lca.algorithms.local.oracle cimport Answer, SolutionOracle, borrow, give_back
from lca.algorithms.local.trace cimport Trace
from lca.graphs.oracle cimport NO_EDGE, OK, GraphOracle
from lca.kernel.deadline cimport Deadline
from lca.kernel.entries cimport Entry, vertex_t
from lca.kernel.memory cimport Words, words_array


cdef object stopped(SolutionOracle oracle):
    """The exception for a query that stopped, with the probes that it had made."""
    error = oracle.reader.exception()
    error.probes = oracle.reader.probes
    return error


cdef inline bint question(SolutionOracle oracle, bint of_pair, vertex_t u, vertex_t v, Answer* answer) noexcept nogil:
    return oracle.edge(u, v, answer) if of_pair else oracle.vertex(v, answer)


def ask(
    spec, GraphOracle graph not None, u, vertex_t v, int64_t budget, Deadline deadline not None,
    Trace trace=None, bint keep_gil=False,
):
    cdef SolutionOracle oracle = borrow(spec, graph, budget, deadline)
    cdef bint answered, of_pair = u is not None
    cdef vertex_t other = u if of_pair else 0
    cdef Answer answer
    try:
        if of_pair and not oracle.has_pair(other, v):
            if oracle.reader.status == NO_EDGE:
                return None
            raise stopped(oracle)
        oracle.trace = trace
        if keep_gil:
            answered = question(oracle, of_pair, other, v, &answer)
        else:
            with nogil:
                answered = question(oracle, of_pair, other, v, &answer)
        if answered and trace is not None:
            answered = oracle.witness()
            if of_pair and graph.edge(other, v, NULL) == OK and not trace.depend(other, v, False):
                raise MemoryError
        if not answered:
            raise stopped(oracle)
        return answer.member, oracle.reader.probes, [answer.named[i] for i in range(answer.count)]
    finally:
        give_back(oracle)


def ask_members(spec, GraphOracle graph not None, vertex_t v, int64_t budget, Deadline deadline not None):
    cdef SolutionOracle oracle = borrow(spec, graph, budget, deadline)
    cdef Words members = Words(NULL, 0, 0)
    cdef bint answered
    try:
        with nogil:
            answered = oracle.members(v, &members)
        if not answered:
            raise stopped(oracle)
        return words_array(&members), oracle.reader.probes
    finally:
        give_back(oracle)


def lowest_entries(spec, GraphOracle graph not None, vertex_t v, int64_t most):
    cdef SolutionOracle oracle = borrow(spec, graph, 0, Deadline())
    cdef Trace trace = Trace()
    cdef Entry* entries = NULL
    try:
        most = trace.lowest(oracle.reader, oracle.ranking, v, most, &entries)
        if most < 0:
            raise oracle.reader.exception()
        return [(entries[i].vertex, entries[i].rank, entries[i].score) for i in reversed(range(most))]
    finally:
        give_back(oracle)
