"""A graph's data in the body of a request."""

import contextlib
import re
from collections.abc import AsyncIterator
from typing import IO, Any

from fastapi import Request

from lca.errors import ForbiddenError, InvalidFileError, InvalidRequestError
from lca.models import LoadOptions, parse
from lca.models.tables import Table

from .. import media
from ..callers import may_write
from ..scheduling.pools import Place
from ..settings import ServerSettings
from .reading import FileBody
from .table_bodies import as_table, read_named_table

START_BYTES = 2**16
# A line break, or a sign of a binary file, JSON, GraphML or GML.
_NOT_ONE_ROW = re.compile(rb"[\x00-\x08\r\n{<\[]")


class Upload:
    """`options` are those of the query, with what the headers add to them."""

    def __init__(self, request: Request, query: LoadOptions, settings: ServerSettings) -> None:
        self._request, self._settings = request, settings
        self.attaches = False
        self._content_type = media.content_type(request)
        if self._content_type == "multipart/form-data" and "boundary=" in request.headers["content-type"]:
            raise InvalidRequestError("the body is a form. Send the file's own bytes, as `curl -T FILE URL` does.")
        given = {name: value for name in LoadOptions.model_fields if (value := getattr(query, name)) is not None}
        self.options = parse(LoadOptions, _options_in_headers(request) | given)
        self._body = FileBody(request, settings, is_json=self.options.format == "json")

    @contextlib.asynccontextmanager
    async def data(self, place: Place) -> AsyncIterator[IO[bytes] | Table]:
        """The body as a temporary file, or the table that it names. In that case `attaches` is then set."""
        async with self._body.spooled(place) as file:
            yield await place.run(self._interpret, file)

    def _interpret(self, file: IO[bytes]) -> IO[bytes] | Table:
        start = file.read(START_BYTES)
        file.seek(0)
        if self.options.format in (None, "json") and (named := read_named_table(start)) is not None:
            # Even a preview or a dry run would show rows that no graph of the service holds.
            if not may_write(self._request):
                raise ForbiddenError("a read key cannot name a table in a database. Use one of LCA_WRITE_KEYS.")
            self.options = self.options.model_copy(update={"format": None, "charset": None})
            self.attaches = named.attach
            return as_table(named, self._settings)
        if self._content_type == media.FORM and not (self.options.format or self.options.delimiter):
            _check_line_breaks(start)
        return file


def _options_in_headers(request: Request) -> dict[str, Any]:
    if media.is_json(request):
        return {"format": "json"}
    return {"charset": charset} if (charset := media.charset(request)) else {}


def _check_line_breaks(start: bytes) -> None:
    """`curl -d @FILE` drops them, and what is left would load as one edge with many unused columns."""
    if not _NOT_ONE_ROW.search(start) and len(re.findall(rb"[^\s,;|]+", start)) > 3:
        raise InvalidFileError(
            "the body has many fields and no line break, as when `curl -d @FILE` has dropped them. "
            "Send it with `curl -T FILE`. If it is one edge, pass format=edgelist."
        )
