"""A local algorithm of a family that the package does not have, in one module and one row.

Take the vertices by rank, and give each the first of k colours that no earlier neighbour has. The solution is the set
of vertices that got one.
"""

import numpy as np
from pydantic import Field, create_model

from lca.algorithms.local.explain import Explainer
from lca.algorithms.local.spec import LocalParts
from lca.algorithms.parameters import Indexed
from lca.algorithms.row import Algorithm
from lca.algorithms.shape import VERTICES
from lca.algorithms.solved import VertexSet
from lca.graphs.ranking import VertexRanking
from lca.kernel.ranks import rank

from libc.stdint cimport uint64_t

from lca.algorithms.local.oracle cimport Answer, SolutionOracle, naming
from lca.algorithms.local.visits cimport OPEN, SETTLED, Visit, pass_lowest
from lca.algorithms.local.walk cimport Edits, Walk
from lca.kernel.entries cimport vertex_t
from lca.kernel.ranks cimport vertex_rank


cdef inline uint64_t* color(Visit* visit) noexcept nogil:
    """As one bit, or 0 for none."""
    return <uint64_t*>(visit + 1)


cdef class ColoringOracle(SolutionOracle):
    cdef uint64_t palette

    cdef int configure(self, object spec) except -1:
        self.palette, self.visit_size = 2**spec.parameters.colors - 1, sizeof(Visit) + sizeof(uint64_t)
        return 0

    cdef Visit* colored(self, vertex_t vertex) noexcept nogil:
        cdef Visit* v = self.opened(self.visit(vertex))
        cdef Visit* w
        cdef uint64_t free = self.palette
        if v == NULL or v.progress != OPEN:
            return v
        while v.pooled and v.pool.rank < vertex_rank(self.ranking.stream, v.key):
            w = self.colored(v.pool.vertex)
            if w == NULL or not self.note_edge(v, w, color(w)[0] != 0, NULL):
                return NULL
            free &= ~color(w)[0]
            if not pass_lowest(v, self.reader, self.ranking):
                return NULL
        color(v)[0], v.progress = free & -free, SETTLED
        return v

    cdef bint vertex(self, vertex_t v, Answer* answer) noexcept nogil:
        cdef Visit* visit = self.colored(v)
        answer[0] = naming(visit != NULL and color(visit)[0] != 0, NULL)
        return visit != NULL


cdef class ColoringWalk(Walk):
    """From the ends of the edited edges, to the later neighbours of each vertex whose colour differs."""

    cdef ColoringOracle old, new

    def __init__(self, ColoringOracle before, ColoringOracle after):
        super().__init__(before, after)
        self.old, self.new = before, after

    cdef bint spread(self, Edits* edits) noexcept nogil:
        cdef Answer before, after
        cdef Visit* visit
        cdef vertex_t v
        if not (
            self.reach_all(edits.vertices, edits.vertex_count)
            and self.reach_all(edits.removed, edits.removed_ends)
            and self.reach_all(edits.added, edits.added_ends)
        ):
            return False
        while self.take_pending(&v):
            if not (self.ask(self.old, v, &before) and self.ask(self.new, v, &after)):
                return False
            if not self.compare(v, &before, &after):
                return False
            visit = self.new.visit(v)
            while visit.progress == SETTLED and visit.pooled and color(visit)[0] != color(self.old.visit(v))[0]:
                if not (self.reach(visit.pool.vertex) and pass_lowest(visit, self.new.reader, self.new.ranking)):
                    return False
        return True


class ColoringExplainer(Explainer):
    def reason(self, u, answer):
        colored = [step.path[1] for step in self.taken_at(answer.v, first_only=True)]
        return f"Its earlier neighbours {colored} leave {'a' if answer.member else 'no'} colour."


def solve(adjacency, given, deadline):
    labels, colors = adjacency.labels().to_pylist(), np.full(adjacency.vertices, given.colors)
    for v in sorted(range(adjacency.vertices), key=lambda v: rank(given.seed, labels[v])):
        used = colors[adjacency.neighbors[adjacency.offsets[v]:adjacency.offsets[v + 1]]]
        colors[v] = min(set(range(given.colors)).difference(used), default=given.colors)
    return VertexSet(colors < given.colors)


ROW = Algorithm(
    name="greedy-coloring",
    parameters=create_model("Colors", __base__=Indexed, colors=(int, Field(2, ge=1, le=30, description="How many."))),
    shape=VERTICES,
    guarantee="A maximal set of vertices that the colours are enough for.",
    local_parts=LocalParts(ColoringOracle, ColoringWalk, ColoringExplainer, lambda given: VertexRanking(given.seed)),
    solver=solve,
    vertex="the vertex has a colour",
)
