"""Checks a mapped file a block at a time, when a block is first read, so that opening costs the same at any size."""

import os

import numpy as np

from lca.errors import DamagedError

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset
from posix.stat cimport fstat, struct_stat
from posix.unistd cimport close

from lca.graphs.sources.sigbus_guard cimport guard, release
from lca.kernel.ranks cimport mix


cdef extern from *:
    """
    #ifdef __APPLE__
    #define st_mtim st_mtimespec
    #endif
    #define modified_ns(status) ((int64_t)(status)->st_mtim.tv_sec * 1000000000 + (status)->st_mtim.tv_nsec)
    """
    int64_t modified_ns(struct_stat* status) nogil


cdef uint64_t block_checksum(const uint8_t* data, Py_ssize_t size, Py_ssize_t block) noexcept nogil:
    """Four chains of `mix`, so that the processor works on them side by side. Part of the store's format."""
    cdef uint64_t[4] chains = [block, 1, 2, 3]
    cdef uint64_t[4] words
    cdef Py_ssize_t lane, at = block << BLOCK_BITS, end = min(size, (block + 1) << BLOCK_BITS)
    while at < end:
        if at + 32 <= end:
            memcpy(words, data + at, 32)
        else:
            memset(words, 0, 32)
            memcpy(words, data + at, end - at)
        for lane in range(4):
            chains[lane] = mix(chains[lane] ^ words[lane])
        at += 32
    return mix(mix(mix(chains[0]) ^ chains[1]) ^ chains[2]) ^ chains[3]


cpdef Py_ssize_t block_count(Py_ssize_t size):
    return (size + (1 << BLOCK_BITS) - 1) >> BLOCK_BITS


def block_checksums(const uint8_t[::1] data):
    cdef uint64_t[::1] sums = (result := np.empty(block_count(len(data)), np.uint64))
    cdef Py_ssize_t block
    with nogil:
        for block in range(sums.shape[0]):
            sums[block] = block_checksum(&data[0], data.shape[0], block)
    return result


@cython.final
cdef class Checksums:
    def __cinit__(self, const uint8_t[::1] data, const uint64_t[::1] sums, int descriptor, str name):
        self.descriptor = -1
        self.data, self.sums, self.start, self.name = data, sums, &data[0], name
        if len(sums) != block_count(len(data)):
            raise self.failure()
        self.verified = <uint8_t*>calloc(len(sums) + 1, 1)
        if self.verified == NULL:
            raise MemoryError
        status = os.fstat(descriptor)
        self.size, self.modified = status.st_size, status.st_mtime_ns
        self.descriptor = os.dup(descriptor)
        # No file has the time -1, so the next check takes a part that was lost for a change.
        guard(self.start, len(data), &self.modified)

    def __dealloc__(self):
        release(&self.modified)
        free(self.verified)
        if self.descriptor >= 0:
            close(self.descriptor)

    cdef bint verify_blocks(self, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
        cdef Py_ssize_t block
        for block in range(first, last + 1):
            if not self.verified[block]:
                if block_checksum(self.start, self.data.shape[0], block) != self.sums[block]:
                    return False
                self.verified[block] = True
        return True

    cpdef check_file(self):
        cdef struct_stat status
        if fstat(self.descriptor, &status) or status.st_size != self.size:
            raise self.failure()
        if modified_ns(&status) != self.modified:
            memset(self.verified, 0, len(self.sums))
            self.all_verified = self.verify_blocks(0, self.sums.shape[0] - 1)
            if not self.all_verified:
                raise self.failure()
            self.modified = modified_ns(&status)

    def verify(self):
        self.check_file()
        with nogil:
            self.all_verified = self.all_verified or self.verify_blocks(0, self.sums.shape[0] - 1)
        if not self.all_verified:
            raise self.failure()

    def failure(self):
        return DamagedError(
            f"the store's file {self.name} is damaged: it was cut short or overwritten. "
            "Restore it from a backup, or load the graph again with replace."
        )
