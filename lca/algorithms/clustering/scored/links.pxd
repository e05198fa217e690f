"""What average clustering knows about the edges between groups: exact totals, in a list for each group."""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from lca.algorithms.clustering.scored.groups cimport Member, leader_of


cdef extern from *:
    """
    typedef __int128 total_t __attribute__((aligned(8)));
    """
    # Billionths of a weight. One edge takes 60 bits, so a total times the size of a group cannot overflow.
    ctypedef long long total_t

cdef enum:
    BILLION = 1_000_000_000  # The billionths in a weight of 1, and also the largest weight that can be added.


cdef struct Bundle:
    # Some or all of the edges and forbidden pairs between two groups.
    total_t total
    # The pair that stands for them: a forbidden one if there is any, and among those the one of lowest rank.
    Member* near
    Member* far
    uint64_t rank
    bint forbidden


cdef struct Link:
    # Merges leave several links to one group, and links inside a group, until the list is next tidied.
    Bundle bundle
    Link* next


cdef struct Candidate:
    # A neighbouring group as it was when all the edges to it were last added up.
    Bundle bundle
    int64_t size


cdef struct Shortlist:
    # A binary heap with the closest candidate first.
    Candidate* candidates
    int64_t count, capacity


cdef struct Group:
    # Only a leader's fields are kept current. A vertex that is not read has the links from those that are.
    Member member
    Link* first_link
    Link* last_link
    int64_t link_count
    Link* kept            # While another group is tidied: its one link to this group.
    Group* waiter         # The group before it in the chain.
    Shortlist* shortlist  # NULL, unless its long list has been scanned often.
    uint64_t sides        # A bit for each side of `one_per_side` that a read member is on.
    int scans             # Since it last had a current shortlist.
    uint8_t shortlisted   # Whether the shortlist is current.
    uint8_t attracts      # Of a vertex: whether a read one has an edge to it that reaches the threshold.


cdef inline Group* group_of(Member* member) noexcept nogil:
    return <Group*>leader_of(member)


cdef inline bint ranks_before(const Bundle* a, const Bundle* b) noexcept nogil:
    """A rank and the smaller key fix the larger key, so the smaller key settles every tie."""
    return a.rank < b.rank or (a.rank == b.rank and min(a.near.key, a.far.key) < min(b.near.key, b.far.key))


cdef inline void add_bundle(Bundle* bundle, const Bundle* more) noexcept nogil:
    bundle.total += more.total
    if more.forbidden > bundle.forbidden or (more.forbidden == bundle.forbidden and ranks_before(more, bundle)):
        bundle.near, bundle.far, bundle.rank, bundle.forbidden = more.near, more.far, more.rank, more.forbidden


cdef inline bint closer(const Candidate* a, const Candidate* b) noexcept nogil:
    """Compares the means from one group to two others. Its own size is in both, and so cancels."""
    cdef total_t first = a.bundle.total * b.size, second = b.bundle.total * a.size
    return first > second or (first == second and ranks_before(&a.bundle, &b.bundle))


cdef inline void append_links(Group* group, Link* first, Link* last, int64_t count) noexcept nogil:
    if count == 0:
        return
    if group.link_count == 0:
        group.first_link = first
    else:
        group.last_link.next = first
    group.last_link = last
    group.link_count += count


cdef inline void tidy(Group* group) noexcept nogil:
    """Leaves one link to each neighbouring group."""
    cdef Link* link = group.first_link
    cdef Group* other
    group.first_link, group.link_count = NULL, 0
    while link != NULL:
        other = group_of(link.bundle.far)
        if other.kept != NULL:
            add_bundle(&other.kept.bundle, &link.bundle)
        elif other != group:
            other.kept = link
            append_links(group, link, link, 1)
        link = link.next
    if group.link_count:
        group.last_link.next = NULL
    link = group.first_link
    while link != NULL:
        group_of(link.bundle.far).kept = NULL
        link = link.next


cdef inline Candidate measure(Group* group, Group* neighbor) noexcept nogil:
    """Adds up the edges between the two from the neighbour's list, which is meant to be the shorter."""
    cdef Bundle bundle = Bundle(0, NULL, NULL, 0, False)
    cdef Link* link = neighbor.first_link
    while link != NULL:
        if group_of(link.bundle.far) == group:
            if bundle.far == NULL:
                bundle = link.bundle
            else:
                add_bundle(&bundle, &link.bundle)
        link = link.next
    bundle.near, bundle.far = bundle.far, bundle.near
    return Candidate(bundle, neighbor.member.size)


ctypedef Candidate HeapItem


cdef inline bint heap_order(const Candidate* a, const Candidate* b) noexcept nogil:
    return closer(a, b)


include "lca/kernel/heap.pxi"


cdef inline void push_candidate(Shortlist* heap, const Candidate* candidate) noexcept nogil:
    """There must be room."""
    heap.candidates[heap.count] = candidate[0]
    sift_up(heap.candidates, heap.count)
    heap.count += 1


cdef inline void drop_closest(Shortlist* heap) noexcept nogil:
    set_aside(heap.candidates, heap.count)
    heap.count -= 1
