import numpy as np
from numpy.typing import NDArray

class Numbering:
    """The caller keeps `size` below 2^32."""

    @property
    def size(self) -> int: ...

class IntegerNumbering(Numbering):
    def number(self, labels: NDArray[np.int64]) -> NDArray[np.uint32]: ...
    def labels(self) -> NDArray[np.int64]:
        """In the order of their numbers."""

class TextNumbering(Numbering):
    def number(self, offsets: NDArray[np.int64], text: NDArray[np.uint8]) -> NDArray[np.uint32]: ...
    def labels(self) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
        """The offsets and the bytes of a string column, in the order of their numbers."""
