"""The file through which a writer tells every process of a commit. Only the holder of the folder's lock writes it.

It is a list of 64-bit words: one for the whole store, two for the sealed count of commits, and then a slot for each
hash of a graph's name. A commit puts a new random number in its graph's slot, so it disturbs no other graph, but for
the one in 500 that shares the slot. Formats 1 and 2 had no slots, so a commit to such a store uses the first word.

A word is zero while a commit is in flight. A writer that is killed leaves the zero, and readers then go to the
catalogue. The count of commits shows when a catalogue has lost its end.

Every query reads the file. A mapping would kill the process if the file were cut short, and the calls of `os` would
hand the GIL to another thread.
"""

import os

from lca.store.encoding import BadValueError, seal, unseal
from lca.store.manifest import new_id

cimport cython
from cpython.exc cimport PyErr_SetFromErrno
from libc.stdint cimport uint64_t
from libc.string cimport memset
from posix.stat cimport fstat, struct_stat
from posix.unistd cimport close as close_file
from posix.unistd cimport pread, pwrite

cdef enum:
    WHOLE_STORE = 0
    COMMITS = 1
    FIRST_SLOT = 3
    WORDS = 512


cdef int slot_of(str name) except -1:
    """FNV-1a. Part of the store's format. None stands for every graph."""
    cdef uint64_t mixed = 14695981039346656037ULL
    cdef Py_UCS4 letter
    if name is None:
        return WHOLE_STORE
    for letter in name:
        mixed = (mixed ^ <uint64_t>letter) * 1099511628211ULL
    return FIRST_SLOT + mixed % (WORDS - FIRST_SLOT)


@cython.final
cdef class Revisions:
    cdef object path
    cdef int descriptor

    def __cinit__(self, path):
        self.path, self.descriptor = path, -1

    def __dealloc__(self):
        if self.descriptor >= 0:
            close_file(self.descriptor)

    cpdef void close(self) noexcept:
        if self.descriptor >= 0:
            close_file(self.descriptor)
        self.descriptor = -1

    cdef bint is_linked(self) noexcept:
        cdef struct_stat status
        return fstat(self.descriptor, &status) == 0 and status.st_nlink > 0

    def follow(self):
        cdef int descriptor
        if not self.is_linked():
            descriptor = os.open(self.path, os.O_RDWR | os.O_CREAT, 0o666)
            self.close()
            self.descriptor = descriptor

    cpdef read(self, str name):
        cdef uint64_t[WORDS] words
        cdef int slot = slot_of(name)
        if pread(self.descriptor, words, 8 * (slot + 1), 0) != 8 * (slot + 1) or not self.is_linked():
            return None
        return words[WHOLE_STORE] + words[slot] if words[WHOLE_STORE] and words[slot] else None

    cdef int write(self, int word, const void* data, size_t size) except -1:
        if pwrite(self.descriptor, data, size, 8 * word) < 0:
            PyErr_SetFromErrno(OSError)
        return 0

    def withdraw(self, str name):
        cdef uint64_t zero = 0
        self.follow()
        self.write(slot_of(name), &zero, 8)

    def announce(self, str name, commits):
        cdef uint64_t number = int(new_id(), 16) | 1
        cdef bytes sealed = seal("commits", commits.to_bytes(8))
        self.write(COMMITS, <const char*>sealed, 16)
        self.write(slot_of(name), &number, 8)

    def mend(self):
        cdef uint64_t[WORDS] words
        cdef int word
        self.follow()
        memset(words, 0, sizeof(words))
        if pread(self.descriptor, words, sizeof(words), 0) < 0:
            PyErr_SetFromErrno(OSError)
        for word in range(WORDS):
            if words[word] == 0 and not COMMITS <= word < FIRST_SLOT:
                words[word] = int(new_id(), 16) | 1
        self.write(0, words, sizeof(words))

    def announced_commits(self):
        cdef char[16] sealed
        if not self.is_linked() or pread(self.descriptor, sealed, 16, 8 * COMMITS) != 16:
            return 0
        try:
            return int.from_bytes(unseal("commits", sealed[:16]))
        except BadValueError:
            return 0
