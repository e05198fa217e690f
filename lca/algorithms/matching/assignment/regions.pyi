from typing import NamedTuple

from lca.algorithms.matching.assignment.network import Network
from lca.kernel.deadline import Deadline

class Shortage(NamedTuple):
    """Vertices of one side that together need more partners than their candidates can give. Pins are not counted."""

    rivals: int
    """How many they are."""
    need: int
    candidates: int
    supply: int
    pinned: bool
    """Whether any of the rivals has a pin."""
    pairs: list[tuple[int, int]]
    """The first of the rivals' chosen pairs, each with the rival first."""

def component_pairs(network: Network, v: int, most: int, deadline: Deadline) -> list[tuple[int, int]] | None:
    """The chosen pairs that candidates connect with v. None if they are more than `most`, or long to find."""

def shortage_at(network: Network, v: int, most_pairs: int, deadline: Deadline) -> Shortage:
    """For a vertex that is below its minimum."""
