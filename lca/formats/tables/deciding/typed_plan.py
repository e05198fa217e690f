"""The plan for a table with typed columns, whose names are never in doubt."""

from lca.formats.given import Given
from lca.formats.messages import Notes
from lca.formats.tables.deciding import matrices, names
from lca.formats.tables.deciding.edge_plan import plan_edges
from lca.formats.tables.deciding.plan import EdgePlan, MatrixPlan
from lca.formats.tables.typed import TypedTable


def plan_typed(table: TypedTable, given: Given) -> EdgePlan | MatrixPlan:
    return plan_typed_matrix(table, given) or plan_edges(table.sample(), given, Notes())


def plan_typed_matrix(table: TypedTable, given: Given) -> MatrixPlan | None:
    is_asked = given.format == "matrix"
    if not table.names or not matrices.may_be_matrix(given) or (names.are_surely_names(table.names) and not is_asked):
        return None
    order = sorted(range(len(table.names)), key=lambda i: i != (table.index or 0))
    titles = ["" if i == table.index else table.titles[i] for i in order]
    sample = table.sample().select(order, titles)
    if table.row_numbers and not sample.is_words(0) and not names.is_kind_name(titles[0]):
        if is_asked:
            return MatrixPlan(None, Notes())
        numbered = sample.with_row_names([str(i) for i in table.row_numbers[: len(sample.cells(0))]])
        if (guessed := matrices.guess_matrix(numbered, given, is_header_sure=True)) is not None:
            return guessed._replace(row_names=None, remarks=tuple(i - 1 for i in guessed.remarks))
    if is_asked:
        plan: MatrixPlan | None = matrices.asked_matrix(sample, given, is_header_sure=True)
    elif any(table.names):
        plan = matrices.guess_matrix(sample, given, is_header_sure=True)
    else:
        return None
    return plan and plan._replace(
        row_names=None if plan.row_names is None else order[0], remarks=tuple(order[i] for i in plan.remarks)
    )
