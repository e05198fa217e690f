"""Where a file that lca writes goes: a path, which it takes only once it is whole, or a file that is open."""

import io
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import IO, Literal, cast, get_args

from lca.errors import InvalidRequestError
from lca.labels import show

FileFormat = Literal["json", "csv", "arrow", "parquet"]
AnswerFormat = Literal["json", "csv", "arrow", "parquet", "xlsx"]
"""A solution or a listing can also be a workbook, which is for people and is not meant to be loaded again."""
File = str | os.PathLike[str] | IO[bytes]

FORMATS_BY_SUFFIX: dict[str, FileFormat] = {
    ".arrow": "arrow",
    ".arrows": "arrow",
    ".csv": "csv",
    ".json": "json",
    ".parquet": "parquet",
}


class Destination:
    """A user's path or open file, and the format to write there. That is JSON, unless the user or the suffix says."""

    def __init__(self, file: File, format: str | None) -> None:
        self._file = Path(os.fsdecode(file)) if isinstance(file, str | os.PathLike) else file
        if isinstance(self._file, Path):
            if "\0" in str(self._file):
                raise InvalidRequestError(f"{show(file)} is not a path.")
            format = format or FORMATS_BY_SUFFIX.get(self._file.suffix.lower())
        elif isinstance(file, io.TextIOBase) or not hasattr(file, "write"):
            raise InvalidRequestError(f"{show(file)} is neither a path nor a file that is open for bytes ('wb').")
        if format not in (None, *get_args(FileFormat)):
            raise InvalidRequestError(f"{show(format)} is not a format to write. Choose json, csv, arrow or parquet.")
        self.format = cast(FileFormat, format or "json")
        self.consumed = False
        """Whether writing has begun where it cannot be taken back."""

    def open(self) -> AbstractContextManager[IO[bytes]]:
        if isinstance(self._file, Path):
            self.consumed = _is_device(self._file)
            return open_atomically(self._file)
        self.consumed = True
        return nullcontext(self._file)


@contextmanager
def open_atomically(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is whole. A device or a pipe is written directly."""
    try:
        if _is_device(path):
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
        raise InvalidRequestError(f"cannot write {show(str(path))}: {error.strerror}.") from error


def _is_device(path: Path) -> bool:
    # Unlike the methods of Path, these never raise.
    return os.path.exists(path) and not os.path.isfile(path)  # noqa: PTH110, PTH113
