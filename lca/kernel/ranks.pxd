from libc.math cimport copysign, fabs, log
from libc.stdint cimport int64_t, uint64_t

cdef enum:
    VERTEX_TAG = 0
    EDGE_TAG = 1


cdef inline uint64_t golden() noexcept nogil:
    return 0x9E3779B97F4A7C15ULL


cdef inline uint64_t mix(uint64_t x) noexcept nogil:
    """The SplitMix64 finaliser."""
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ULL
    x = (x ^ x >> 27) * 0x94D049BB133111EBULL
    return x ^ x >> 31


cdef inline uint64_t integer_key(int64_t label) noexcept nogil:
    return mix(<uint64_t>label + golden())


cdef inline int64_t key_integer(uint64_t x) noexcept nogil:
    """The integer label that has this key: `mix` can be undone."""
    x = (x ^ x >> 31 ^ x >> 62) * 0x319642B2D24D8EC3ULL
    x = (x ^ x >> 27 ^ x >> 54) * 0x96DE1B173F119089ULL
    return <int64_t>((x ^ x >> 30 ^ x >> 60) - golden())


cdef inline uint64_t stream(uint64_t seed, uint64_t tag) noexcept nogil:
    """One independent source of randomness. Tag i >= 1 orders the paths of phase i."""
    return mix(mix(seed + golden()) ^ tag)


cdef inline uint64_t vertex_rank(uint64_t stream, uint64_t key) noexcept nogil:
    return mix(stream ^ key)


cdef inline uint64_t edge_rank(uint64_t stream, uint64_t a, uint64_t b) noexcept nogil:
    """Equal ranks are ordered by the sorted pair of keys; at a shared vertex, that is by the key of the other end."""
    return mix(mix(stream ^ (a if a < b else b)) ^ (b if a < b else a))


cdef inline double draw_uniform(uint64_t seed, uint64_t tag) noexcept nogil:
    """From the open interval (0, 1)."""
    return ((stream(seed, tag) >> 12) + 0.5) / <double>(1ULL << 52)


cdef inline double draw_threshold(uint64_t seed, double tau, double delta) noexcept nogil:
    """From Laplace(tau, delta * tau). Its tag is above that of every phase."""
    cdef double u = draw_uniform(seed, 1ULL << 32) - 0.5
    return tau * (1 - delta * copysign(1, u) * log(1 - 2 * fabs(u)))


cdef uint64_t label_key(object label) except? 0
