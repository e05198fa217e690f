"""A list of edges in text, whose rows may be comments, repeat the header, or have the wrong shape."""

import re

import numpy as np
import pyarrow as pa

from lca import columns
from lca.formats.load import Load
from lca.formats.messages import NoEdgesError, Places, counted, first_true, refusal
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.delimiters import has_integer_ends
from lca.formats.tables.deciding.other_shapes import advice_for_ragged_rows, one_field
from lca.formats.tables.deciding.plan import TextEdgePlan
from lca.formats.tables.reading import weights
from lca.formats.tables.reading.edges import EdgeRows
from lca.formats.tables.reading.load_warnings import EdgeListWarnings, note_snap_size
from lca.formats.tables.reading.repeated_headers import without_headers
from lca.formats.tables.text import TextTable
from lca.formats.text import fields
from lca.formats.text.decoding import TextFile
from lca.formats.text.rows import Mask, Rows
from lca.formats.text.scanner import Flag
from lca.graphs.build.builder import Weights
from lca.labels import show

_INTEGER = f"^{fields.WHOLE.pattern}$"
_NUMERIC_ATTRIBUTE = re.compile(r"'(\w+)': (?:np\.\w+\()?-?(?:[0-9]|inf\b|nan\b)")
_SEPARATE_NAMES = "If names contain spaces, separate them with tabs or commas."


def read_text_edges(table: TextTable, plan: TextEdgePlan, load: Load) -> None:
    table.check_labels([*plan.edges.ends, *(plan.edges.datasets or ())], plan.layout.first_line)
    reader = _RowReader(plan, table.dialect.delimiter, load)
    for rows in table.rows(plan.layout.first_line):
        reader.add(rows)
    reader.finish(table.text)
    note_snap_size(table.text.head, load)


class _RowReader:
    """Checks the rows below the header against the layout, and gives their edges to the load."""

    def __init__(self, plan: TextEdgePlan, delimiter: str, load: Load) -> None:
        self._chosen, self._layout, self._load = plan.edges, plan.layout, load
        self._key, self._used, self._integers = plan.attribute, plan.used_width, plan.has_integer_ends
        self._ends, self._needed = plan.edges.ends, max(plan.edges.columns) + 1
        self._spaces = delimiter == " "
        self._ends_given = load.options.source is not None and load.options.target is not None
        self._found_attribute = False
        self._edges = EdgeRows(plan.edges, load, delimiter)
        self._warnings = EdgeListWarnings(load, delimiter)

    def add(self, rows: Rows) -> None:
        rows = without_headers(self._without_comments(rows), self._layout.header, self._load)
        odd = np.flatnonzero(~self._has_shape(rows))
        # The rows above an odd one go first, so that the refusal names the earliest fault.
        self._add_edges(rows[: odd[0]] if len(odd) else rows)
        if len(odd):
            raise self._odd_shape(rows[odd[:1]])

    def finish(self, text: TextFile) -> None:
        load, sample = self._load, self._layout.sample
        self._edges.finish()
        if not load.rows:
            raise NoEdgesError("the file has no edges: it has only a header or comments.")
        if load.options.weight is not None and self._key and not self._found_attribute and self._chosen.weight is None:
            raise load.given.not_found("weight", "is not a column, or an attribute of any edge.")
        self._warnings.finish()
        self._warnings.note_missing_values(text)
        if self._found_attribute:
            load.found.weight, load.found.unused_numbers = self._key, None
        if load.options.header is None and not self._layout.header and has_integer_ends(sample[0]):
            self._warnings.check_size_line(sample)

    def _widths(self, rows: Rows) -> np.ndarray[tuple[int], np.dtype[np.int64]]:
        """Without a trailing {…}, unless the header gives that a column."""
        return np.asarray(rows.widths - (rows.has(Flag.ENDS_IN_BRACES) & (rows.widths != len(self._layout.names))))

    def _has_shape(self, rows: Rows) -> Mask:
        layout, widths = self._layout, self._widths(rows)
        filled = np.minimum(rows.filled, widths)
        usual = ((widths == layout.width) | (widths == len(layout.names))) & (filled <= len(layout.names))
        # Where no spare column could hide a shifted name, empty cells at the end do not matter.
        fits: Mask = (usual | (filled <= self._needed)) & (widths >= (self._needed if self._ends_given else self._used))
        if self._ends_given and not fits.all():
            fits |= (widths >= self._needed) & (widths < len(layout.names))
            if not layout.header or self._integers:
                fits |= (widths >= self._needed) & (self._spaces or self._integers)
        return fits

    def _odd_shape(self, rows: Rows) -> Exception:
        line, count, layout = rows.lines[0], int(self._widths(rows)[0]), self._layout
        if count == 1:
            return one_field(int(line), layout)
        others = f"the header has {len(layout.names)}" if layout.header else f"the others have {layout.width}"
        if count < len(layout.names):
            advice = "Fill in the row, or name the columns to read with the options source and target."
        elif layout.header and len(layout.sample) > 1 and {len(row.cells) for row in layout.sample} == {count}:
            advice = "Give every column a name in the header, also one that numbers the rows."
        elif self._integers and not layout.header:
            source, target = (column + 1 for column in self._ends)
            advice = f"To read two columns whatever follows them, pass source={source} and target={target}."
        else:
            advice = _SEPARATE_NAMES if self._spaces else "If a name contains the delimiter, put the name in quotes."
        return refusal(line, f"has {counted(count, 'field')}, and {others}. {advice}{advice_for_ragged_rows(layout)}")

    def _without_comments(self, rows: Rows) -> Rows:
        """A line that starts with # or % is a comment, unless that is more likely the start of a name."""
        commented = rows.has(Flag.COMMENT_SIGN)
        if not commented.any():
            return rows
        shaped = np.flatnonzero(commented & self._has_shape(rows) & (rows.filled >= self._needed))
        if self._integers:
            shaped = shaped[fields.matches(rows[shaped].column(max(self._ends)), f"{_INTEGER}|^[#%]")]
        is_edge = ~rows.has(Flag.SPACE_AFTER_SIGN)[shaped]
        if self._integers:
            # Among integers, an integer after a comment sign is an edge that was switched off.
            is_edge &= ~fields.matches(rows[shaped].column(0), r"^.[-+]?[0-9]*$") & bool(self._layout.header)
        if self._spaces:
            is_edge &= fields.matches(rows[shaped].column(1), "^[#%]")
        elif not self._layout.header:
            first = next((row.line for row in self._layout.sample), 0)
            is_edge &= (rows.lines[shaped] >= first) | ~fields.matches(rows[shaped].column(0), r"\s")
        skipped = rows.lines[shaped[~is_edge]]
        if self._integers:
            # Above the data, `# 5 6` gives sizes and `#a,b` names the columns.
            is_tight = ~rows.has(Flag.SPACE_AFTER_SIGN)[shaped[~is_edge]] & (skipped >= self._layout.first_line)
            skipped = skipped[is_tight | (skipped > self._layout.sample[0].line)]
        self._warnings.note_comment_signs(rows.lines[shaped[is_edge]], skipped)
        commented[shaped[is_edge]] = False
        return rows[~commented]

    def _add_edges(self, rows: Rows) -> None:
        if not len(rows):
            return
        ends = [rows.labels(i) for i in self._ends]
        if any(end.type == columns.TEXT for end in ends):
            self._refuse_empty(rows, ends)
            self._refuse_extra_words(rows)
        if (late := rows.filled > self._used + rows.has(Flag.ENDS_IN_BRACES)).any():
            self._load.note(f"Line {rows.lines[late][0]} has a value in a further column, which was not used.", "late")
        self._warnings.watch(ends, rows)
        places = Places.of(rows.lines)
        labels = self._edges.labels((ends[0], ends[1]), rows.column, places)
        if self._chosen.weight is None:
            self._edges.add_read(labels, self._attribute_weights(rows), places)
        else:
            self._edges.add(labels, rows.column(self._chosen.weight), places)

    def _refuse_empty(self, rows: Rows, ends: list[columns.Column]) -> None:
        empty = []
        for end, column in zip(ends, self._ends, strict=True):
            if end.type == columns.TEXT and (row := first_true(columns.text_lengths(end) == 0)) is not None:
                empty.append((row, column))
        if empty:
            row, column = min(empty)
            is_corner = column == 0 and rows.lines[row] == self._layout.sample[0].line and not self._layout.header
            raise refusal(
                rows.lines[row],
                f"has an empty end: column {names.describe(self._layout.names, column)} has no value. "
                "Fill in what is missing, or remove the row."
                + (" If it is a matrix, pass format=matrix." if is_corner else ""),
            )

    def _refuse_extra_words(self, rows: Rows) -> None:
        """Without a header, `New York Boston` could be split in two ways."""
        if not self._spaces or self._ends_given or any(self._layout.names) or self._layout.width < 3:
            return
        if self._chosen.overrules:
            return
        words = ~fields.matches(rows.column(2), r"^[-+]?[.,]?[0-9][-+.,:/0-9eETZ]*$|^(?i:[-+]?inf|nan)$")
        words &= ~(fields.matches(rows.column(0), _INTEGER) & fields.matches(rows.column(1), _INTEGER))
        if self._chosen.weight == 2 or not words.any():
            return
        row = rows.row(np.argmax(words))
        raise refusal(
            row.line,
            f"has {len(row.cells)} words, and {show(row.cells[2])} could be part of a name. {_SEPARATE_NAMES} "
            "If the first two words are the ends, pass source=1 and target=2; if the first and the third are, target=3."
            + advice_for_ragged_rows(self._layout),
        )

    def _attribute_weights(self, rows: Rows) -> Weights:
        braced = rows.has(Flag.ENDS_IN_BRACES) & (rows.widths > self._needed)
        if self._key is None or not braced.any():
            return None
        cells, result = rows[braced].column(rows.widths[braced] - 1), np.ones(len(rows))
        result[braced], found = weights.from_attributes(cells, rows.lines[braced], self._key)
        self._found_attribute |= found
        if self._has_other_attributes(cells):
            if not self._found_attribute and (score := _NUMERIC_ATTRIBUTE.search(cells[0].as_py()[:1000])):
                self._load.note_unused_numbers("attribute", score[1], names.is_score_name(score[1]))
            self._load.note(
                f"Attributes other than {show(self._key)} were not used. "
                "To read weights from one, name it with the option weight."
            )
        return result

    def _has_other_attributes(self, cells: pa.Array) -> bool:
        import pyarrow.compute as pc

        used = np.asarray(pc.match_substring(cells, self._key))
        return bool((np.asarray(pc.count_substring(cells, ":")) > used).any())
