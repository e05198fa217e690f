"""A piece of a local view's solution, found by its oracle alone."""

import numpy as np
import pyarrow as pa

from lca import columns
from lca.algorithms.local.batch_items import Answers
from lca.algorithms.local.spec import OracleSpec
from lca.errors import BudgetExceededError
from lca.graphs.oracle import GraphOracle, Status
from lca.labels import show
from lca.results import ELEMENT_COLUMNS


def elements_at(spec: OracleSpec, graph: GraphOracle, vertices: columns.Column, answers: Answers) -> pa.Table:
    """The elements whose first label is among these vertices, which are in label order, as rows of a solution."""
    _require_answered(spec, graph, vertices, answers)
    kind = columns.TEXT if graph.has_text else pa.int64()
    vertices, names = vertices.cast(kind), ELEMENT_COLUMNS[spec.shape.element]
    if spec.shape.element == "vertex":
        return pa.table([vertices.filter(answers.member)], names)
    named = graph.labels(answers.named).cast(kind)
    if spec.shape.element == "cluster":
        return pa.table([vertices, named], names)
    owners = np.repeat(np.arange(len(vertices)), answers.named_counts)
    places = np.argsort(columns.sort_order(pa.concat_arrays([vertices, named])))
    firsts, seconds = places[owners], places[len(vertices) :]
    forward = np.flatnonzero(firsts < seconds)
    edges = forward[np.lexsort((seconds[forward], firsts[forward]))]
    table = pa.table([vertices.take(owners[edges]), named.take(edges)], names)
    if not spec.shape.scored:
        return table
    weights = graph.weights(answers.vertices[0, owners[edges]], answers.named[edges])
    return table.append_column("weight", pa.array(np.where(np.isnan(weights), 0, weights)))


def _require_answered(spec: OracleSpec, graph: GraphOracle, vertices: columns.Column, answers: Answers) -> None:
    if len(failed := np.flatnonzero(answers.status != Status.OK)):
        if answers.status[failed[0]] == Status.NO_VERTEX:
            raise graph.failure()
        (v,) = columns.to_labels(vertices.take(failed[:1]))
        raise BudgetExceededError(
            f"the answer about {show(v)} needs more than {spec.working_budget:,} probes. "
            "Read the solution whole, or make a view with a larger budget."
        )
