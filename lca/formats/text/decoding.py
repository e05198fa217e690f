"""A text file in any encoding, as blocks of UTF-8."""

import codecs
import re
from collections.abc import Iterator
from functools import cached_property
from typing import BinaryIO

from lca.errors import InvalidRequestError
from lca.formats import files
from lca.formats.load import Load
from lca.formats.messages import refusal
from lca.labels import show

BLOCK = 2**20
HEAD = 2**16
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)""")
# Python counts these as text encodings, but no file is saved in them, and some take quadratic time.
_NOT_FOR_FILES = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined", "utf-7", "charmap"}
_NOT_A_COMMENT = re.compile(rb"[\r\n](?!c\s)[ \t]*[^\s#%]")
_CONTROLS = bytes([*range(9), *range(14, 26), *range(27, 32)])


def line_breaks(data: bytes) -> int:
    return data.count(b"\n") + data.count(b"\r") - data.count(b"\r\n")


class TextFile:
    """Finds the encoding once, and can then be read any number of times."""

    def __init__(self, file: BinaryIO, load: Load, encoding: str | None = None) -> None:
        self._file = file
        self._progress = load.progress
        self.size = files.size_of(file)
        self._skip = 0
        self._guess = ""
        self._may_be_cut = load.is_preview
        self._encoding = encoding or self._find_encoding(load)
        if load.is_start and encoding is None:
            self._leave_out_last_line()
        self.note_encoding(load)

    def note_encoding(self, load: Load) -> None:
        if self._guess:
            load.note(f"{self._guess} The option encoding changes that.")

    def _leave_out_last_line(self) -> None:
        line_break = "\n".encode(self._encoding)
        start = self._file.seek(max(self.size - HEAD, 0))
        found = self._file.read().rfind(line_break)
        first = files.start_of(self._file, HEAD)[self._skip :].lstrip().partition(b"\n")[0].rstrip()
        # JSON and XML may be one long line, and their readers know where they were cut. JSON Lines is neither.
        if found > 0 and (not first.startswith((b"<", b"{")) or first.endswith(b"}")):
            self.size = start + found + len(line_break)

    @property
    def head(self) -> bytes:
        """Enough of the start to tell the format and the layout by. It may end inside a line."""
        return self._head[0]

    @property
    def is_all_head(self) -> bool:
        return self._head[1]

    @cached_property
    def _head(self) -> tuple[bytes, bool]:
        head, rows = bytearray(), 0
        for block in self._blocks(HEAD):
            if len(head) >= 4 * BLOCK or rows >= 100:
                return bytes(head), False
            head += block
            rows += len(_NOT_A_COMMENT.findall(block))
        return bytes(head), True

    @property
    def is_binary(self) -> bool:
        start = files.start_of(self._file, 4096) if self._encoding in ("utf-8", "cp1252") else b""
        return 20 * (len(start) - len(start.translate(None, _CONTROLS))) > len(start) + 40

    def blocks(self) -> Iterator[bytes]:
        for block in self._blocks(BLOCK):
            yield block
            self._progress("reading", self._file.tell(), self.size)

    def strings(self) -> Iterator[str]:
        return (block.decode() for block in self.blocks())

    def _blocks(self, size: int) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self._encoding)()
        position = self._skip
        while position < self.size:
            self._file.seek(position)
            raw = self._file.read(min(size, self.size - position))
            position = position + len(raw) if raw else self.size
            is_whole = position >= self.size and not self._may_be_cut
            try:
                plain = self._encoding == "utf-8" and raw.isascii() and not decoder.getstate()[0]
                block = raw if plain else decoder.decode(raw, is_whole).encode()
            except UnicodeError:
                block = b"\0"
            if b"\0" in block:
                raise self._not_text()
            # DOS ends a file with Ctrl-Z.
            yield block.removesuffix(b"\x1a") if position >= self.size else block

    def _not_text(self) -> Exception:
        line, found = self._first_bad(self._encoding)
        cause = "has a NUL byte" if found == "\0" else f"is not valid {self._encoding}"
        return refusal(line, f"{cause}. If the file is text, name its encoding with the option encoding.")

    def _first_bad(self, encoding: str) -> tuple[int, str]:
        """The line of the first NUL or of the first bytes that cannot be decoded, and which of them it is."""
        decoder = codecs.getincrementaldecoder(encoding)("replace")
        self._file.seek(self._skip)
        line, last = 1, ""
        try:
            while raw := self._file.read(BLOCK):
                text = decoder.decode(raw)
                bad = re.search("[\0\ufffd]", text)
                before = last + text[: bad.start() if bad else None]
                line += line_breaks(before.encode(errors="replace")) - (last == "\r")
                if bad:
                    return line, bad[0]
                last = "\r" if text.endswith("\r") else ""
        except UnicodeError:
            pass
        return line, ""

    def _find_encoding(self, load: Load) -> str:
        start = files.start_of(self._file)
        asked = load.options.encoding
        if asked is not None and _codec(asked) is None:
            raise InvalidRequestError(f"encoding={show(asked)} is not an encoding. Try utf-8, utf-16 or windows-1252.")
        for mark, encoding in _BYTE_ORDER_MARKS:
            if start.startswith(mark):
                self._skip = len(mark)
                return encoding
        wide = _wide_encoding(start)
        if asked is not None and (named := _codec(asked)):
            return wide if wide and wide.startswith(named) else named
        if wide:
            self._guess = f"The text has no byte-order mark, and was read as {wide}."
            return wide
        declared = _XML_ENCODING.match(start)
        if declared and (named := _codec(declared[1].decode())) and not named.startswith("utf"):
            return named
        if self._decodes("utf-8"):
            return "utf-8"
        cause = f"Line {self._first_bad('utf-8')[0]} is not UTF-8, so the file was read"
        charset = _codec(load.options.charset or str(load.given.hint("encoding") or ""))
        if charset and not charset.startswith("utf") and self._decodes(charset):
            # Browsers and many programs say Latin-1 for Windows-1252, which has letters where Latin-1 has none.
            charset = "cp1252" if charset == "iso8859-1" and self._decodes("cp1252") else charset
            self._guess = f"{cause} as {charset}, which was declared for it."
            return charset
        self._guess = f"{cause} as Windows-1252."
        return "cp1252"

    def _decodes(self, encoding: str) -> bool:
        decoder = codecs.getincrementaldecoder(encoding)()
        self._file.seek(0)
        try:
            while raw := self._file.read(BLOCK):
                if not raw.isascii() or decoder.getstate()[0]:
                    decoder.decode(raw)
            decoder.decode(b"", not self._may_be_cut)
        except UnicodeError:
            return False
        return True


def _codec(name: str) -> str | None:
    try:
        found = codecs.lookup(name).name
        "".encode(found)
    except (LookupError, ValueError):
        return None
    return None if found in _NOT_FOR_FILES else found


def _wide_encoding(start: bytes) -> str | None:
    """Digits, separators and line breaks leave zeros at fixed places in UTF-16 and UTF-32."""
    zeros = [start[i::4].count(0) for i in range(4)]
    if len(start) >= 12 and min(zeros[1:3]) > len(start) // 8 and min(zeros[0], zeros[3]) <= len(start) // 32:
        return "utf-32-le" if zeros[3] > zeros[0] else "utf-32-be" if zeros[0] > zeros[3] else None
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > max(2, len(start) // 16, 8 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
