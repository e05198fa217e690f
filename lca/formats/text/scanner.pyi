from enum import IntEnum, IntFlag

import numpy as np
from numpy.typing import NDArray

_Integers = NDArray[np.int64]
_Bytes = NDArray[np.uint8]

class Flag(IntFlag):
    COMMENT_SIGN = 1
    """The line starts with # or %, or with // and a space."""
    SPACE_AFTER_SIGN = 2
    """After that mark comes a space, the same mark, or nothing."""
    ENDS_IN_BRACES = 4
    """The last cell is a trailing {…}."""
    MULTILINE = 8
    """A quoted cell has a line break."""

class Fault(IntEnum):
    NONE = 0
    OPEN_QUOTE = 1
    AFTER_QUOTE = 2

class Scanner:
    """A `delimiter` of 0 is any run of spaces and tabs. With `mixed`, so is that of a line of spaced numbers."""

    def __init__(
        self, data: bytes, line: int, delimiter: int, quotes: bool, mixed: bool, verbatim: bool = False
    ) -> None: ...
    def scan(self) -> tuple[_Integers, _Bytes, _Integers, _Integers, _Integers, _Integers, _Bytes]:
        """Read the rows that are not empty, up to the first with a fault.

        Gives each row's line, flags, count of cells up to its last value, first cell and count of cells;
        then the offsets and the bytes of all the cells.
        """
    @property
    def consumed(self) -> int: ...
    @property
    def line(self) -> int:
        """The first line that was not read."""
    @property
    def fault(self) -> Fault: ...

def integers_at(offsets: _Integers, text: _Bytes, cells: _Integers, padded: bool = False) -> _Integers:
    """The values of these cells, up to the first that is not an integer label. `padded` allows leading zeros."""
