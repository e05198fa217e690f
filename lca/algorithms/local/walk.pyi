from lca.algorithms.local.spec import OracleSpec
from lca.graphs.edits.overlay import Touched
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline
from lca.labels import Element

class Walk:
    """The base of each family's rule for how a difference spreads."""

def walk(
    spec: OracleSpec,
    before: GraphOracle,
    after: GraphOracle,
    touched: Touched,
    allowance: int,
    deadline: Deadline,
    in_bulk: bool,
) -> tuple[list[Element], list[Element]] | None:
    """The elements that entered and those that left, each sorted.

    None if the questions passed the `allowance` of probes or the deadline, or the algorithm refused a version.
    With `in_bulk`, missing rows are fetched a frontier at a time.
    """
