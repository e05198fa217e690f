"""Turns the rows that a database's driver gives into edges, by lca's rules for labels."""

from lca import labels
from lca.errors import InvalidFileError

from libc.math cimport isfinite


cdef inline object label_in(object cell):
    """None if the cell holds no label."""
    if type(cell) is int:
        return cell
    if type(cell) is not str or not cell:
        return None
    cdef Py_UCS4 first = (<str>cell)[0]
    return labels.label(cell) if first == "-" or "0" <= first <= "9" else cell


cdef object wrong_row(object source, object target, str cause):
    return InvalidFileError(f"the table's row with the ends {labels.show(source)} and {labels.show(target)} {cause}")


cpdef tuple checked_row(object source, object target, object weight):
    u, v = label_in(source), label_in(target)
    if u is None or v is None:
        raise wrong_row(source, target, "has an end that is no label. A label is an integer or text, and not empty.")
    if weight is None:
        raise wrong_row(u, v, "has a null weight. Fill it in, or read a view that leaves such rows out.")
    if not (type(weight) is float or type(weight) is int) or not isfinite(weight):
        raise wrong_row(u, v, f"has the weight {labels.show(weight)}, which is not a finite number.")
    # Minus zero becomes zero, as in a load.
    return u, v, <double>weight + 0.0


def gather_rows(list found, asked, bint bipartite, merge):
    cdef dict rows = dict.fromkeys(asked), repeated = {}, row
    cdef tuple cells
    for cells in found:
        owner, other, weight = checked_row(cells[0], cells[1], cells[2] if len(cells) == 4 else 1.0)
        if bipartite:
            owner, other = f"left:{owner}", f"right:{other}"
        if cells[len(cells) - 1]:
            owner, other = other, owner
        if owner not in rows:
            continue
        if (row := rows[owner]) is None:
            row = rows[owner] = {}
        if other in row:
            repeated.setdefault((owner, other), [row[other]]).append(weight)
        elif other != owner:
            row[other] = weight
    for (owner, other), weights in repeated.items():
        try:
            rows[owner][other] = merge(weights)
        except OverflowError:
            raise wrong_row(owner, other, "is repeated, and the sum of its weights is not a finite number.") from None
    return {owner: row for owner, row in rows.items() if row is not None}
