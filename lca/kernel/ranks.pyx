"""Keys, hashed from labels, and the randomness that is hashed from keys and a seed."""

import numpy as np
from xxhash import xxh3_64_intdigest

from libc.stdint cimport int64_t, uint8_t, uint64_t

ROUNDING_TAG = 2**32 + 1


cdef uint64_t label_key(object label) except? 0:
    return xxh3_64_intdigest((<str>label).encode()) if isinstance(label, str) else integer_key(label)


def key(label):
    return label_key(label)


def rank(uint64_t seed, v, w=None):
    if w is None:
        return vertex_rank(stream(seed, VERTEX_TAG), label_key(v))
    return edge_rank(stream(seed, EDGE_TAG), label_key(v), label_key(w))


def uniform(uint64_t seed, uint64_t tag):
    return draw_uniform(seed, tag)


def integer_keys(const int64_t[:] labels):
    cdef uint64_t[::1] keys = (result := np.empty(len(labels), np.uint64))
    cdef Py_ssize_t i
    with nogil:
        for i in range(labels.shape[0]):
            keys[i] = integer_key(labels[i])
    return result


def key_integers(const uint64_t[:] keys):
    cdef int64_t[::1] labels = (result := np.empty(len(keys), np.int64))
    cdef Py_ssize_t i
    with nogil:
        for i in range(keys.shape[0]):
            labels[i] = key_integer(keys[i])
    return result


cdef bint spells_integer(const uint8_t* text, int64_t length, int64_t* value) noexcept nogil:
    cdef bint negative = length > 0 and text[0] == c"-"
    cdef uint64_t size = 0
    cdef int64_t i
    if not 1 <= length - negative <= 19 or (text[negative] == c"0" and length > 1):
        return False
    for i in range(negative, length):
        if not c"0" <= text[i] <= c"9":
            return False
        size = 10 * size + (text[i] - c"0")
    value[0] = <int64_t>(-size if negative else size)
    return size < (1ULL << 63) + negative


def spelled_keys(const int64_t[::1] offsets, const uint8_t[::1] text):
    cdef uint64_t[::1] keys = (all_keys := np.empty(len(offsets) - 1, np.uint64))
    cdef uint8_t[::1] is_text = (all_is_text := np.empty(len(offsets) - 1, np.uint8))
    cdef const uint8_t* start
    cdef int64_t i, length, value = 0
    for i in range(keys.shape[0]):
        start, length = &text[0] + offsets[i], offsets[i + 1] - offsets[i]
        is_text[i] = not spells_integer(start, length, &value)
        keys[i] = xxh3_64_intdigest((<const char*>start)[:length]) if is_text[i] else integer_key(value)
        if i % 2048 == 2047:
            # Hashing needs the GIL; other threads get their turn here.
            with nogil:
                pass
    return all_keys, all_is_text.view(bool)
