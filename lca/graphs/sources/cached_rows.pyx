"""Packed rows in this process's memory, by key.

One thread adds rows while others read: nothing is moved or freed, and a row is published when it is whole. So to make
room, a new set takes over the newest pages, which both then share. The others go with the old set's last query.
"""

import mmap

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from lca.graphs.sources.packed cimport USED, Packed, packed_size
from lca.kernel.memory cimport publish, table_salt

cdef enum:
    FIRST_SLOTS = 64
    FIRST_PAGE = 1 << 12
    LARGEST_PAGE = 1 << 21
    # Larger pages come straight from the system: malloc would keep what a cache gives back.
    MAP_FROM = 1 << 16
    # Of the room that is left after an eviction, one part in this many is for rows saved from the evicted pages.
    SAVED_SHARE = 6


@cython.final
cdef class Page:
    def __cinit__(self, size_t size):
        cdef uint8_t[::1] memory
        try:
            memory = mmap.mmap(-1, size, mmap.MAP_PRIVATE) if size >= MAP_FROM else bytearray(size)
        except OSError:
            raise MemoryError from None
        self.memory, self.start, self.size = memory, <char*>&memory[0], size


@cython.final
cdef class CachedRows:
    def __cinit__(self, size_t expected_rows=0):
        cdef size_t slots = FIRST_SLOTS
        while 7 * slots < 16 * expected_rows:
            slots *= 2
        self.pages, self.directories = [], []
        self.directory = self.new_directory(slots)

    cdef size_t size(self) noexcept:
        cdef size_t slots = self.directory.mask + 1
        # A directory that is about to double counts already, so that a cache can make room before the jump.
        cdef size_t coming = 2 * slots * sizeof(void*) if 16 * self.count > 7 * slots else 0
        return self.row_bytes + self.directory_bytes + coming

    cdef Directory* new_directory(self, size_t slots) except NULL:
        cdef Page page = Page(sizeof(Directory) + slots * sizeof(void*))
        self.directories.append(page)
        self.directory_bytes += page.size
        (<Directory*>page.start)[0] = Directory(slots - 1, table_salt)
        return <Directory*>page.start

    cdef Packed* new_row(self, size_t size) except NULL:
        """Room for a row, which the caller fills in at once."""
        cdef size_t step = min(max(self.row_bytes // 16, <size_t>FIRST_PAGE), <size_t>LARGEST_PAGE) // 8 * 8
        cdef Page page = self.open_page
        if page is None or page.filled + size > page.size:
            page = Page(size if 4 * size > step else step)
            self.pages.append(page)
            self.row_bytes += page.size
            if page.size > size:
                self.open_page = page
        page.filled, page.rows = page.filled + size, page.rows + 1
        return <Packed*>(page.start + page.filled - size)

    cdef int enter(self, Packed* row) except -1:
        cdef Directory* old = self.directory
        cdef Directory* larger
        cdef Packed* cached
        cdef Packed* moving
        cdef uint64_t at
        if 2 * self.count > old.mask:
            larger = self.new_directory(2 * (old.mask + 1))
            with nogil:
                for at in range(old.mask + 1):
                    moving = (<Packed**>(old + 1))[at]
                    if moving != NULL:
                        slot_for(larger, moving.key, &cached)[0] = moving
            publish(<void**>&self.directory, larger)
        publish(slot_for(self.directory, row.key, &cached), row)
        self.count += 1
        return 0

    cdef CachedRows most_useful(self, size_t size):
        """A set of about this size: the newest pages, and copies of the rows in the others that are still used.

        No other thread may add rows meanwhile.
        """
        cdef size_t room = <size_t>(<double>size / self.size() * self.row_bytes), kept_bytes = 0, kept_rows = 0
        cdef Py_ssize_t first_kept = len(self.pages)
        cdef Page page
        for page in reversed(self.pages):
            if kept_bytes + page.size > room - room // SAVED_SHARE:
                break
            first_kept, kept_bytes, kept_rows = first_kept - 1, kept_bytes + page.size, kept_rows + page.rows
        cdef CachedRows successor = CachedRows(kept_rows)
        self.open_page = None
        for page in self.pages[first_kept:]:
            share_page(successor, page)
        for page in self.pages[:first_kept]:
            save_used_rows(successor, page, room)
        return successor


cdef int share_page(CachedRows rows, Page page) except -1:
    cdef Packed* row
    cdef size_t at = 0
    rows.pages.append(page)
    rows.row_bytes += page.size
    while at < page.filled:
        row = <Packed*>(page.start + at)
        row.flags &= ~(<uint32_t>USED)
        rows.enter(row)
        at += packed_size(row)
    return 0


cdef int save_used_rows(CachedRows rows, Page page, size_t room) except -1:
    cdef Packed* row
    cdef Packed* copy
    cdef size_t size, at = 0
    while at < page.filled:
        row = <Packed*>(page.start + at)
        size = packed_size(row)
        if row.flags & USED and rows.row_bytes + size <= room:
            copy = rows.new_row(size)
            memcpy(copy, row, size)
            copy.flags &= ~(<uint32_t>USED)
            rows.enter(copy)
        at += size
    return 0
