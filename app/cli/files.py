"""Writing a result to a file or to standard output."""

import codecs
import contextlib
import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, cast

from lca.formats.destinations import FORMATS_BY_SUFFIX, FileFormat

from .output import escape_controls


def format_of(path: Path) -> FileFormat:
    return FORMATS_BY_SUFFIX.get(path.suffix.lower(), "csv")


class _Terminal(io.RawIOBase):
    """Shows UTF-8 text without its control characters."""

    def __init__(self) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")()

    def write(self, data: Any) -> int:
        sys.stdout.write("\n".join(map(escape_controls, self._decoder.decode(data).split("\n"))))
        return len(data)


@contextlib.contextmanager
def standard_output() -> Iterator[IO[bytes]]:
    """A pipe gets the labels exactly. A terminal gets them without their control characters."""
    yield cast(IO[bytes], _Terminal()) if sys.stdout.isatty() else sys.stdout.buffer
    sys.stdout.flush()
