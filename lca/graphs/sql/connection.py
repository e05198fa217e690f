"""What a kind of database must offer. Whatever goes wrong underneath is raised as one of lca's errors."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import Any, NamedTuple

import pyarrow as pa

from lca.errors import BudgetExceededError, StoreUnavailableError
from lca.kernel.deadline import Deadline
from lca.labels import Label, show

LONGEST_PART_SECONDS = 1


class Kind(Enum):
    """What a column holds. SQLite lets one with no declared type hold `ANYTHING`."""

    INTEGER = "integer"
    TEXT = "text"
    UUID = "UUID"
    FRACTION = "fraction"
    ANYTHING = "anything"
    OTHER = "other"


class TableColumn(NamedTuple):
    name: str
    type_name: str
    """As the database has it."""
    kind: Kind
    lacks_index: bool
    """No index starts with it. False in a view, where that cannot be told."""
    is_in_view: bool
    is_readable: bool = True
    """False if the role may read only other columns of the table."""


class RefusedError(StoreUnavailableError):
    """The table or a column is not there, or may not be read. At first that is the request's fault, and later not."""


def no_such_table(title: str, table: str) -> RefusedError:
    return RefusedError(f"{title} has no table or view {show(table)}. Spell it as the database does, with no quotes.")


def too_slow(title: str, seconds: float) -> BudgetExceededError:
    return BudgetExceededError(
        f"{title} did not finish within the time limit of {seconds:g} s (LCA_TIME_LIMIT). "
        "Check that both ends have an index, and that nothing holds a lock on the table."
    )


class Connection(ABC):
    """Used by one thread at a time. After an error it is closed, and never used again."""

    title: str
    """How a message names the database."""

    enforces_types: bool
    """Whether a column holds only what its type says."""

    deadline: Deadline
    """Of the statements from now on."""

    @abstractmethod
    def begin(self, table: str) -> None:
        """Start a transaction that only reads, and sees one committed state of this table."""

    @abstractmethod
    def end(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def rows(self, statement: str, parameters: Sequence[object] = (), *, often: bool = False) -> list[tuple[Any, ...]]:
        """`often` says that the statement's plan is worth keeping."""

    def send_ahead(self, statement: str, parameters: Sequence[object]) -> None:  # noqa: B027
        """Lets a server start on a statement while the caller does other work. The next `rows` must be for it."""

    @abstractmethod
    def batches(self, statement: str, schema: pa.Schema) -> Iterator[Sequence[Any]]:
        """A long result, a part at a time. Each part has a column for each field: an Arrow array, or a tuple.

        Rows that come slowly are given after `part_seconds`, so a caller that renews the deadline for each part
        waits for as long as they keep coming.
        """

    @property
    def part_seconds(self) -> float:
        return min(self.deadline.seconds / 4, LONGEST_PART_SECONDS)

    @abstractmethod
    def columns(self, table: str) -> list[TableColumn]:
        """Empty if there is no such table."""

    def hides_rows(self, table: str) -> bool:
        """Whether the database shows this role only some of the table's rows."""
        return False

    @abstractmethod
    def scans(self, lookup: str, column: TableColumn) -> bool:
        """Whether a statement that takes a label of this column could not do without reading the whole table."""

    def can_hold(self, text: str) -> bool:
        """Whether this can be a parameter. If not, no row has it."""
        return True

    # The rest write SQL. `name` is a column's quoted name, and `number` counts a statement's parameters from 1.

    @abstractmethod
    def parameter(self, number: int) -> str: ...

    @abstractmethod
    def value(self, name: str, column: TableColumn, *, as_weight: bool = False) -> str:
        """An expression that gives an integer or text for a label, or a number for a weight."""

    def records(self, pairs: str, has_weights: bool) -> str | None:
        """A statement that gives all the rows of `pairs` in one cell of bytes, or None if the database has no way.

        `pairs` gives two integers, and perhaps a weight. Each takes 8 bytes, high byte first. A null weight is a NaN.
        """
        return None

    @abstractmethod
    def spelling(self, name: str) -> str:
        """An expression that gives text, which equals only the very same text."""

    @abstractmethod
    def shuffled(self, text: str, number: int) -> str:
        """A hash of an expression that gives text, under the seed that the parameter holds."""

    @abstractmethod
    def is_one(self, name: str, column: TableColumn, number: int) -> str:
        """A condition that an index can serve. It holds for the label in `one`'s parameter, and perhaps for others."""

    @abstractmethod
    def is_among(self, name: str, column: TableColumn, number: int) -> str:
        """Likewise for the labels in `several`'s parameter."""

    @abstractmethod
    def one(self, column: TableColumn, label: Label) -> object:
        """None if the column cannot hold the label."""

    @abstractmethod
    def several(self, column: TableColumn, labels: list[Label]) -> object: ...
