"""A whole cut."""

from lca.algorithms.solved import Flags, Numbers, VertexSet


class Cut(VertexSet):
    """One side of a cut. An edge is a member if it crosses."""

    def edges(self, us: Numbers, vs: Numbers) -> Flags:
        return self.member[us] ^ self.member[vs]
