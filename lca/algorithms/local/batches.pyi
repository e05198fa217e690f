from collections.abc import Sequence

from lca.algorithms.local.allowances import Allowance
from lca.algorithms.local.batch_items import Answers
from lca.algorithms.local.choices import Choices
from lca.algorithms.local.spec import OracleSpec
from lca.columns import Column
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline

def ask_many(
    spec: OracleSpec,
    graph: GraphOracle,
    asked: Sequence[Column],
    budget: int,
    deadline: Deadline,
    *,
    fetch_on_miss: bool = False,
    remembers: bool = False,
    choices: Choices | None = None,
    allowance: Allowance | None = None,
    threads: int = 1,
) -> Answers:
    """`asked` has two columns of labels for pairs, and one for vertices.

    With `fetch_on_miss`, each missing row is fetched alone, for a source where fetching many at once saves nothing.
    Each query starts cold, unless it `remembers`. That is for vertices only, and makes the probes meaningless.
    It may then be given `choices` to remember in, which outlast the call.
    With an `allowance`, a query over its budget raises `AllowanceSpentError` too.
    More `threads` than one are only for a graph whose rows are in process.
    """
