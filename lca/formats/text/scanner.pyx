"""Splits lines of UTF-8 text into cells. Every line-based format is read through it."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memmove

# What the scanner saw in a row.
cpdef enum Flag:
    COMMENT_SIGN = 1  # It starts with #, % or //.
    SPACE_AFTER_SIGN = 2  # That sign stands alone or is doubled, so it is hardly the start of a label.
    ENDS_IN_BRACES = 4  # Its last cell is {…}, as networkx writes attributes.
    MULTILINE = 8  # A quoted cell has a line break.

cpdef enum Fault:
    NONE = 0
    OPEN_QUOTE = 1  # The data ends inside quotes.
    AFTER_QUOTE = 2  # Text follows a closing quote.


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return c"0" <= byte <= c"9"


cdef inline bint is_blank(uint8_t byte) noexcept nogil:
    return byte == c" " or byte == c"\t" or byte == c"\f" or byte == c"\v"


cdef inline bint ends_line(uint8_t byte) noexcept nogil:
    return byte == c"\n" or byte == c"\r"


cdef class Scanner:
    """`data` ends with a line break, so a loop that stops at one needs no other bound."""

    cdef bytes data
    cdef const uint8_t* start
    cdef const uint8_t* at
    cdef const uint8_t* end
    cdef const uint8_t* no_braces_before  # A search for {…} failed up to here, and is not repeated.
    cdef uint8_t delimiter, separator  # Of the file and of this row. 0 stands for any run of blanks.
    cdef uint8_t flag  # The flags of this row.
    cdef bint quotes, mixed, verbatim  # See `Dialect`.
    cdef uint8_t[256] stops  # Whether a byte ends a cell.
    cdef int64_t rows, cells, size  # How many rows, cells and bytes of text have been written.
    cdef int64_t[::1] lines, firsts, filled, offsets  # The output; see `Rows`.
    cdef uint8_t[::1] flags, text
    cdef readonly int64_t line
    cdef readonly Fault fault

    def __cinit__(
        self, bytes data not None, int64_t line, uint8_t delimiter, bint quotes, bint mixed, bint verbatim=False
    ):
        if not data.endswith((b"\n", b"\r")):
            raise ValueError("the text must end with a line break")
        self.data, self.line, self.delimiter, self.quotes, self.mixed = data, line, delimiter, quotes, mixed
        # Where blanks separate cells they cannot be kept: a cell would end before it began, and the scan stand still.
        self.verbatim = verbatim and delimiter != 0 and not mixed
        self.start = data
        self.at = self.no_braces_before = self.start
        self.end = self.start + len(data)
        self.lines, self.firsts, self.filled = np.empty((3, len(data) // 2 + 2), np.int64)
        self.flags = np.empty(len(data) // 2 + 2, np.uint8)
        self.offsets = np.empty(len(data) + 2, np.int64)
        self.text = np.empty(len(data), np.uint8)
        self.offsets[0] = 0
        self.separate_at(delimiter)

    @property
    def consumed(self):
        return self.at - self.start

    def scan(self):
        with nogil:
            while self.at < self.end and not self.fault:
                self.read_row()
        self.firsts[self.rows] = self.cells
        firsts = np.asarray(self.firsts)[:self.rows + 1]
        by_row = [array[:self.rows] for array in (self.lines.base, self.flags.base, self.filled.base)]
        return *by_row, firsts[:self.rows], np.diff(firsts), np.asarray(self.offsets)[:self.cells + 1], self.text.base

    cdef void separate_at(self, uint8_t separator) noexcept nogil:
        cdef int byte
        self.separator = separator
        for byte in range(256):
            self.stops[byte] = ends_line(byte) or (byte == separator if separator else is_blank(byte))

    cdef inline void read_row(self) noexcept nogil:
        cdef const uint8_t* row = self.at
        cdef int64_t first = self.cells, line = self.line
        self.begin_row()
        self.read_cells(first)
        if self.fault:
            self.at, self.line, self.cells = row, line, first
            if not self.flag & COMMENT_SIGN:
                return
            # A comment need not balance its quotes.
            self.fault, self.size = NONE, self.offsets[first]
            self.at = self.line_end()
        self.end_row(first, line)

    cdef inline void begin_row(self) noexcept nogil:
        # Joining files leaves a byte-order mark at the start of each.
        while self.at[0] == 0xEF and self.at[1] == 0xBB and self.at[2] == 0xBF:
            self.at += 3
        if self.mixed and self.separator != (0 if self.has_spaced_numbers() else self.delimiter):
            self.separate_at(0 if self.separator else self.delimiter)
        self.begin_cell()
        self.flag = 0
        if self.at[0] == c"#" or self.at[0] == c"%":
            self.flag = COMMENT_SIGN
            if is_blank(self.at[1]) or ends_line(self.at[1]) or self.at[1] == self.at[0]:
                self.flag |= SPACE_AFTER_SIGN
        elif self.at[0] == c"/" and self.at[1] == c"/" and (self.at[2] == c" " or ends_line(self.at[2])):
            self.flag = COMMENT_SIGN | SPACE_AFTER_SIGN

    cdef inline void end_row(self, int64_t first, int64_t line) noexcept nogil:
        cdef int64_t last = self.cells
        while last > first and self.offsets[last - 1] == self.size:
            last -= 1
        if last > first or self.flag & COMMENT_SIGN:
            self.lines[self.rows], self.flags[self.rows] = line, self.flag
            self.firsts[self.rows], self.filled[self.rows] = first, last - first
            self.rows += 1
        else:
            self.cells = first
        self.at += 2 if self.at[0] == c"\r" and self.at + 1 < self.end and self.at[1] == c"\n" else 1
        self.line += 1

    cdef inline void read_cells(self, int64_t first) noexcept nogil:
        while self.separator or not ends_line(self.at[0]):
            if self.at[0] == c'"' and self.quotes:
                self.read_quoted()
            elif self.at[0] == c"#" and self.starts_trailing_comment(first):
                self.at = self.line_end()
                return
            elif not (self.at[0] == c"{" and self.cells - first >= 2 and not self.verbatim and self.read_braced()):
                self.read_plain()
            if self.fault:
                return
            self.end_cell()
            if ends_line(self.at[0]):
                return
            self.at += self.separator != 0
            self.begin_cell()

    cdef inline void begin_cell(self) noexcept nogil:
        """A verbatim cell keeps its leading blanks, unless a quote follows them."""
        cdef const uint8_t* start = self.at
        self.skip_blanks()
        if self.verbatim and self.at[0] != c'"':
            self.at = start

    cdef inline void skip_blanks(self) noexcept nogil:
        while is_blank(self.at[0]) and self.at[0] != self.separator:
            self.at += 1

    cdef inline const uint8_t* line_end(self) noexcept nogil:
        cdef const uint8_t* at = self.at
        while not ends_line(at[0]):
            at += 1
        return at

    cdef inline void read_plain(self) noexcept nogil:
        cdef const uint8_t* at = self.at
        cdef const uint8_t* stops = self.stops
        cdef uint8_t* out = &self.text[self.size]
        while not stops[at[0]]:
            out[0] = at[0]
            out += 1
            at += 1
        self.size += at - self.at
        self.at = at

    cdef void read_quoted(self) noexcept nogil:
        cdef const uint8_t* opening = self.at
        cdef int64_t size = self.size
        cdef bint splits = False
        self.at += 1
        while self.at[0] != c'"' or self.at[1] == c'"':
            splits |= self.stops[self.at[0]]
            if ends_line(self.at[0]):
                if self.at + 1 == self.end or self.flag & COMMENT_SIGN:
                    self.fault = OPEN_QUOTE
                    return
                self.flag |= MULTILINE
                self.line += self.at[0] == c"\n" or self.at[1] != c"\n"
            self.text[self.size] = self.at[0]
            self.size += 1
            self.at += 1 + (self.at[0] == c'"')
        splits |= (self.at - 1)[0] == c"\\"
        self.at += 1
        if self.separator:
            self.skip_blanks()
        if self.stops[self.at[0]]:
            return
        if splits:
            self.fault = AFTER_QUOTE
        else:
            # As in "Big" Al: the quotes are part of the name.
            self.at, self.size = opening, size
            self.read_plain()

    cdef bint read_braced(self) noexcept nogil:
        """Take `{…}` as one cell, if it ends the line."""
        cdef const uint8_t* at = self.at
        cdef int64_t depth = 0
        cdef uint8_t quote = 0
        if at < self.no_braces_before:
            return False
        while not ends_line(at[0]) and (depth or at == self.at):
            if quote:
                if at[0] == c"\\" and not ends_line(at[1]):
                    at += 1
                elif at[0] == quote:
                    quote = 0
            elif at[0] == c"'" or at[0] == c'"':
                quote = at[0]
            else:
                depth += (at[0] == c"{") - (at[0] == c"}")
            at += 1
        while is_blank(at[0]):
            at += 1
        if depth or not ends_line(at[0]):
            self.no_braces_before = at
            return False
        memcpy(&self.text[self.size], self.at, at - self.at)
        self.size += at - self.at
        self.at = at
        self.flag |= ENDS_IN_BRACES
        return True

    cdef bint starts_trailing_comment(self, int64_t first) noexcept nogil:
        """Whether this # starts a comment after an edge. After names it needs a space, or it may be part of one."""
        cdef int64_t i
        if self.separator or self.cells - first < 2 or self.flag & COMMENT_SIGN:
            return False
        if self.stops[self.at[1]]:
            return True
        for i in range(self.offsets[first], self.offsets[first + 2]):
            if not is_digit(self.text[i]):
                return False
        return True

    cdef bint has_spaced_numbers(self) noexcept nogil:
        """Whether the line is only numbers, with spaces alone between two of them or before a comment."""
        cdef const uint8_t* at = self.at
        cdef bint spaced = False, after_digit = False, gap = False
        while not ends_line(at[0]):
            if at[0] == c" ":
                gap = after_digit
            elif at[0] == c"\t":
                gap = after_digit = False
            elif is_digit(at[0]) or at[0] == c"-" or at[0] == c".":
                spaced |= gap
                after_digit = True
            else:
                return gap and at[0] == c"#"
            at += 1
        return spaced

    cdef inline void end_cell(self) noexcept nogil:
        cdef int64_t start = self.offsets[self.cells]
        if self.size > start and not (32 < self.text[start] < 0xC2 and 32 < self.text[self.size - 1] < 0xA0):
            if not self.verbatim:
                self.trim(start)
        self.cells += 1
        self.offsets[self.cells] = self.size

    cdef void trim(self, int64_t start) noexcept nogil:
        """Drop outer spaces, and the no-break spaces that come with text pasted from a page."""
        cdef uint8_t* cell = &self.text[start]
        cdef int64_t low = 0, high = self.size - start
        while low < high and (is_blank(cell[low]) or (high - low > 1 and cell[low] == 0xC2 and cell[low + 1] == 0xA0)):
            low += 1 if is_blank(cell[low]) else 2
        while low < high and (
            is_blank(cell[high - 1]) or (high - low > 1 and cell[high - 2] == 0xC2 and cell[high - 1] == 0xA0)
        ):
            high -= 1 if is_blank(cell[high - 1]) else 2
        memmove(cell, cell + low, high - low)
        self.size = start + high - low


def integers_at(const int64_t[::1] offsets, const uint8_t[::1] text, const int64_t[::1] cells, bint padded=False):
    cdef int64_t[::1] values = (result := np.empty(len(cells), np.int64))
    cdef int64_t i = 0
    with nogil:
        while i < cells.shape[0] and read_integer(
            &text[offsets[cells[i]]], offsets[cells[i] + 1] - offsets[cells[i]], padded, &values[i]
        ):
            i += 1
    return result[:i]


cdef inline bint read_integer(const uint8_t* cell, int64_t length, bint padded, int64_t* value) noexcept nogil:
    cdef bint negative = length > 1 and cell[0] == c"-"
    cdef uint64_t size = 0
    cdef int64_t i
    if not 0 < length - negative < 20 or (cell[negative] == c"0" and length > 1 and not padded):
        return False
    for i in range(negative, length):
        if not is_digit(cell[i]):
            return False
        size = size * 10 + cell[i] - c"0"
    value[0] = <int64_t>(0 - size if negative else size)
    return size - negative < 1ULL << 63
