from typing import ClassVar

class SolutionOracle:
    ranks_edges: ClassVar[bool]
    """Whether the algorithm goes through a row by the ranks of its edges, rather than of its neighbours."""
