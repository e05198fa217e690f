"""Keeps the process alive when a mapped file is cut short, or its disk fails, in the middle of a read.

The system would end the process with SIGBUS. Instead the lost part reads as zeros, and the owner's alarm is set to -1.
"""

import os

from libc.signal cimport SIGBUS, raise_
from libc.stdint cimport int64_t, uint8_t, uintptr_t
from libc.stdlib cimport calloc
from posix.mman cimport MAP_ANON, MAP_FAILED, MAP_FIXED, MAP_PRIVATE, PROT_READ, mmap
from posix.signal cimport SA_SIGINFO, sigaction, sigaction_t, sigemptyset, siginfo_t

from lca.kernel.memory cimport acquire, publish


cdef struct Guard:
    # Free while `alarm` is NULL. A guard is reused and never freed, because the handler may be reading it.
    int64_t* alarm        # Set to -1 when a part of the mapping is lost.
    uintptr_t start, end  # The addresses of the mapping.
    Guard* next           # In the list of all guards.


cdef Guard* guards = NULL
cdef sigaction_t earlier_handler
cdef uintptr_t page_size = os.sysconf("SC_PAGE_SIZE")


cdef void on_fault(int number, siginfo_t* fault, void* context) noexcept nogil:
    cdef uintptr_t address = <uintptr_t>fault.si_addr, page = address - address % page_size
    cdef Guard* each = <Guard*>acquire(<void**>&guards)
    cdef int64_t* alarm
    while each != NULL:
        alarm = <int64_t*>acquire(<void**>&each.alarm)
        if alarm != NULL and each.start <= address < each.end:
            alarm[0] = -1
            if mmap(<void*>page, each.end - page, PROT_READ, MAP_PRIVATE | MAP_ANON | MAP_FIXED, -1, 0) != MAP_FAILED:
                return
        each = each.next
    sigaction(number, &earlier_handler, NULL)
    raise_(number)


cdef void handle_faults() noexcept:
    cdef sigaction_t action
    sigemptyset(&action.sa_mask)
    action.sa_sigaction, action.sa_flags = on_fault, SA_SIGINFO
    sigaction(SIGBUS, &action, &earlier_handler)


cdef int guard(const uint8_t* start, size_t size, int64_t* alarm) except -1:
    cdef Guard* each = guards
    while each != NULL and each.alarm != NULL:
        each = each.next
    if each == NULL:
        each = <Guard*>calloc(1, sizeof(Guard))
        if each == NULL:
            raise MemoryError
        if guards == NULL:
            handle_faults()
        each.next = guards
        publish(<void**>&guards, each)
    each.start, each.end = <uintptr_t>start, <uintptr_t>start + size
    publish(<void**>&each.alarm, alarm)
    return 0


cdef void release(int64_t* alarm) noexcept:
    cdef Guard* each = guards
    while each != NULL:
        if each.alarm == alarm:
            publish(<void**>&each.alarm, NULL)
        each = each.next
