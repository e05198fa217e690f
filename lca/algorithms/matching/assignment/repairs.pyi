from collections.abc import Callable

from lca.algorithms.matching.assignment.network import Network
from lca.graphs.edits.delta import Delta
from lca.kernel.deadline import Deadline
from lca.labels import Label

def write_delta(
    network: Network,
    delta: Delta,
    number: Callable[[Label], int | None],
    places_of: Callable[[Label, int | None], tuple[int, int]],
    deadline: Deadline,
) -> None:
    """Every label has a `number`. `places_of` gives a vertex's capacity and minimum, from its own capacity."""

def set_mark(network: Network, u: int, v: int, mark: int) -> None: ...
def mend(network: Network, deadline: Deadline, most_visits: float) -> bool:
    """False if the visits run out, or the graph has an odd cycle or too large a weight. Then undo the journal."""
