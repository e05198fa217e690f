"""The questions of a batch and their answers, as columns that several threads fill in.

A query that has found a large cluster has answered for all its members. It *shares* its answer, and the items that ask
about those take a copy. So a cluster is searched once, and no query needs to remember another.
"""

from collections import namedtuple

import numpy as np

from lca import columns

cimport cython
from libc.stdint cimport int64_t

from lca.kernel.memory cimport Arena, Table, Words, lookup, publish, store

Answers = namedtuple("Answers", ["status", "member", "probes", "vertices", "is_text", "named_counts", "named"])


@cython.final
cdef class BatchItems:
    def __init__(self, asked):
        keys, is_text = zip(*map(columns.keys, asked))
        self.keys, self.is_text = np.array(keys), np.array(is_text).view(np.uint8)
        self.of_pairs, self.count = len(asked) == 2, len(asked[0])
        self.vertices = np.zeros((len(asked), self.count), np.uint64)
        self.status, self.member = np.zeros((2, self.count), np.uint8)
        self.probes = np.zeros(self.count, np.int64)
        self.askers = np.zeros(self.count, np.int32)
        self.named_starts, self.named_counts = np.zeros((2, self.count), np.int64)
        self.copied_from, self.answered_by = np.full((2, 0 if self.of_pairs else self.count), NO_ITEM, np.int64)

    cdef bint share(self, int64_t item, Words* keys, Arena* arena) noexcept nogil:
        """Lets the answer stand for the vertices with these keys. `arena` outlasts the batch. False without memory."""
        cdef Table by_key = Table(NULL, 0)
        cdef int64_t* cell
        cdef int64_t other
        cdef size_t at
        if self.by_key.slots == NULL:
            # Two threads may both do this, and their tables are then equal.
            for other in reversed(range(self.count)):
                if not store(&by_key, arena, self.keys[0, other], 0, &self.answered_by[other]):
                    return False
            publish(<void**>&self.by_key.slots, by_key.slots)
        for at in range(keys.count):
            if (cell := <int64_t*>lookup(&self.by_key, keys.items[at], 0)) != NULL:
                cell[0] = item
        return True

    cdef bint take_shared(self, int64_t item) noexcept nogil:
        """Whether another item has answered for this one, whose vertex has been found."""
        cdef int64_t* cell = <int64_t*>lookup(&self.by_key, self.keys[0, item], 0)
        if cell == NULL or cell[0] == NO_ITEM:
            return False
        self.copied_from[item] = cell[0]
        return True

    cdef object answers(self, list named_by_asker):
        """After every thread has finished."""
        status, member, probes = np.asarray(self.status), np.asarray(self.member).view(bool), np.asarray(self.probes)
        vertices, counts = np.asarray(self.vertices), np.asarray(self.named_counts)
        named, starts = np.concatenate(named_by_asker), np.asarray(self.named_starts)
        if len(named) and len(named_by_asker) > 1:
            starts += np.cumsum([0, *map(len, named_by_asker)])[self.askers]
        if self.by_key.slots != NULL:
            copies = np.flatnonzero(np.asarray(self.copied_from) != NO_ITEM)
            for column in (status, probes, starts, counts):
                column[copies] = column[np.asarray(self.copied_from)[copies]]
            # `member` says whether the cluster is named after the vertex.
            copies = copies[counts[copies] > 0]
            member[copies] = named[starts[copies]] == vertices[0, copies]
        if len(named):
            # The items were not answered in the order asked.
            named = named[np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())]
        return Answers(status, member, probes, vertices, np.asarray(self.is_text).view(bool), counts, named)
