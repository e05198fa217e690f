from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

class Answers(NamedTuple):
    """`status` holds values of `Status`. `vertices` has the ids of the labels that were found, in a row for each end.

    Item i names the next `named_counts[i]` vertices of `named`.
    """

    status: NDArray[np.uint8]
    member: NDArray[np.bool_]
    probes: NDArray[np.int64]
    vertices: NDArray[np.uint64]
    is_text: NDArray[np.bool_]
    named_counts: NDArray[np.int64]
    named: NDArray[np.uint64]
