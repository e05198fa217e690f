import numpy as np
from numpy.typing import NDArray

from lca.errors import StoreUnavailableError

def block_count(size: int) -> int: ...
def block_checksums(data: NDArray[np.uint8]) -> NDArray[np.uint64]:
    """One checksum for each 16 KiB."""

class Checksums:
    """Guards `data`, which is mapped from the open file `descriptor`. `name` is for messages."""

    def __init__(self, data: NDArray[np.uint8], sums: NDArray[np.uint64], descriptor: int, name: str) -> None: ...
    @property
    def name(self) -> str: ...
    def check_file(self) -> None:
        """Raise if the file changed size, or was written to and is no longer as it was."""

    def verify(self) -> None:
        """Raise unless all of the data is as it was written."""

    def failure(self) -> StoreUnavailableError: ...
