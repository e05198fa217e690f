"""The two sides of a graph that was loaded with `bipartite`, whose labels start with `left:` or `right:`."""

from lca import columns
from lca.labels import Label

SIDES = LEFT, RIGHT = "left:", "right:"


def side_of(v: Label) -> str | None:
    return next((side for side in SIDES if isinstance(v, str) and v.startswith(side)), None)


def on_sides(u: Label, v: Label) -> tuple[Label, Label]:
    return f"{LEFT}{u}", f"{RIGHT}{v}"


def with_side(side: str, labels: columns.Column) -> columns.Column:
    import pyarrow.compute as pc

    return pc.binary_replace_slice(labels.cast(columns.TEXT), 0, 0, side)
