"""Writing a result to a file or to standard output."""

import contextlib
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, Literal

import lca
from lca.labels import show

from .output import escape_controls

FileFormat = Literal["csv", "json", "arrow", "parquet"]
_FORMATS_BY_SUFFIX: dict[str, FileFormat] = {
    ".arrow": "arrow",
    ".arrows": "arrow",
    ".json": "json",
    ".parquet": "parquet",
}


def format_of(path: Path) -> FileFormat:
    return _FORMATS_BY_SUFFIX.get(path.suffix.lower(), "csv")


def print_chunks(chunks: Iterable[bytes]) -> None:
    """A pipe gets the labels exactly. A terminal gets them without their control characters."""
    for chunk in chunks:
        if sys.stdout.isatty():
            sys.stdout.write("\n".join(map(escape_controls, chunk.decode().split("\n"))))
        else:
            sys.stdout.buffer.write(chunk)
    sys.stdout.flush()


@contextlib.contextmanager
def open_atomically(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole. A device or a pipe is written directly."""
    try:
        if path.exists() and not path.is_file():
            with path.open("wb") as file:
                yield file
            return
        target = path.resolve()
        draft = target.with_name(f".lca-{secrets.token_hex(8)}.part")
        try:
            with draft.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                yield file
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise lca.InvalidRequestError(f"cannot write {show(str(path))}: {error.strerror}.") from error
