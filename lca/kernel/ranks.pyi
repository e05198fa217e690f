import numpy as np
from numpy.typing import NDArray

from lca.labels import Label

ROUNDING_TAG: int

def key(label: Label) -> int: ...
def rank(seed: int, v: Label, w: Label | None = None) -> int:
    """Of a vertex, or of an edge."""

def uniform(seed: int, tag: int) -> float:
    """One draw from the open interval (0, 1)."""

def integer_keys(labels: NDArray[np.int64]) -> NDArray[np.uint64]: ...
def key_integers(keys: NDArray[np.uint64]) -> NDArray[np.int64]:
    """The inverse of `integer_keys`."""

def spelled_keys(offsets: NDArray[np.int64], text: NDArray[np.uint8]) -> tuple[NDArray[np.uint64], NDArray[np.bool_]]:
    """The key of each label in a string column, and whether the label is text rather than an integer."""
