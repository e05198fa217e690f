"""Files that were joined repeat their header."""

import numpy as np

from lca import columns
from lca.formats.load import Load
from lca.formats.text.rows import Row, Rows


def without_headers(rows: Rows, header: Row | None, load: Load) -> Rows:
    """For rows below the header, of which none is a comment."""
    import pyarrow.compute as pc

    if header is None or load.options.header:
        return rows
    may_repeat = rows.widths == len(header.cells)
    if initial := header.cells[0].encode()[:1]:
        # In either letter case. This rules out nearly all rows, at little cost.
        may_repeat &= rows.initials() | 32 == initial[0] | 32
    if not len(repeats := np.flatnonzero(may_repeat)):
        return rows
    offsets = columns.text_buffers(rows.cells)[0]
    for i, name in enumerate(header.cells):
        cells = rows.firsts[repeats] + i
        repeats = repeats[offsets[cells + 1] - offsets[cells] == len(name.encode())]
        repeats = repeats[np.asarray(pc.equal(pc.ascii_lower(rows[repeats].column(i)), pc.ascii_lower(name)))]
        if not len(repeats):
            return rows
    load.note(
        f"Line {rows.lines[repeats[0]]} repeats the header. Such lines were skipped; header=true keeps them.",
        topic="repeated header",
    )
    return rows[np.delete(np.arange(len(rows)), repeats)]
