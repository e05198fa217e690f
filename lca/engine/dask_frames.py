"""A solution as a lazy Dask data frame. Each task asks its own copy of the view for one part."""

from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from lca.columns import to_frame
from lca.engine import arguments
from lca.errors import InvalidRequestError, UnsupportedError, VersionConflictError
from lca.labels import show
from lca.results import Solution

if TYPE_CHECKING:
    import dask.dataframe as dd
    import pandas as pd

DEFAULT_PARTS = 16
# Dask holds a task for each part, and is slow long before this many.
MOST_PARTS = 1_000_000


def check_parts(parts: object) -> int:
    """Refuses before any work is done, also where Dask is missing."""
    if not (find_spec("dask") and find_spec("pandas")):
        raise UnsupportedError("to_dask needs Dask and pandas. Run `pip install 'lca[dask]'`.")
    if (count := arguments.whole_number("parts", parts, 1)) > MOST_PARTS:
        raise InvalidRequestError(f"parts must be at most {MOST_PARTS:,}, not {show(count)}.")
    return count


def solution_frame(view: Any, first_page: Solution, parts: int) -> "dd.DataFrame":
    """`view` is a blocking handle. `first_page` gives the cursor and the types of the columns."""
    import dask.dataframe as dd

    schema = first_page.to_arrow().schema.remove_metadata()
    reader = PartReader(view, first_page.version, first_page.cursor, parts, schema)
    meta = to_frame(schema.empty_table())
    frame: dd.DataFrame = dd.from_map(reader, range(parts), meta=meta, label="lca-solution")
    return frame


@dataclass(frozen=True, eq=False)
class PartReader:
    view: Any
    version: int
    cursor: str
    parts: int
    schema: pa.Schema

    def __call__(self, part: int) -> "pd.DataFrame":
        solution = self.view.solution(version=self.version, part=part, parts=self.parts)
        if solution.cursor != self.cursor:
            raise VersionConflictError(
                "the graph or the view was deleted or restored after to_dask was called. Call it again."
            )
        return to_frame(solution.to_arrow().cast(self.schema))

    def __dask_tokenize__(self) -> tuple[str, int]:
        """A cursor names the graph, the version and the view's definition, so it decides the whole result."""
        return self.cursor, self.parts
