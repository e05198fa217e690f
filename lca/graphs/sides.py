"""The two sides of a graph that was loaded with `bipartite`, whose labels start with `left:` or `right:`."""

from lca import columns
from lca.graphs.oracle import GraphOracle
from lca.labels import Label, show

SIDES = LEFT, RIGHT = "left:", "right:"


def side_of(v: Label) -> str | None:
    return next((side for side in SIDES if isinstance(v, str) and v.startswith(side)), None)


def on_sides(u: Label, v: Label) -> tuple[Label, Label]:
    return f"{LEFT}{u}", f"{RIGHT}{v}"


def with_side(side: str, labels: columns.Column) -> columns.Column:
    import pyarrow.compute as pc

    return pc.binary_replace_slice(labels.cast(columns.TEXT), 0, 0, side)


def suggest_side(graph: GraphOracle, v: Label) -> str:
    """The end of a message about a label that is no vertex: a sentence after a space, or nothing."""
    candidates = on_sides(v, v)
    graph.introduce(candidates)
    found = [show(sided) for sided in candidates if graph.vertex(sided) is not None]
    if found:
        return f" The graph was loaded with bipartite: did you mean {' or '.join(found)}?"
    if side_of(v) is None:
        return f" The graph was loaded with bipartite, so a label has its side, as in {show(candidates[0])}."
    return ""
