"""What the caller of a load has said, which every guess must respect."""

from dataclasses import dataclass

from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats.messages import ColumnGoneError
from lca.labels import show
from lca.models import LoadOptions, LoadReport

NO_WEIGHTS = "none"


@dataclass(frozen=True)
class Given:
    """The options of a load, and what the graph's last load found.

    Attributes:
        options: With those that were inherited.
        format: The format that was asked for, by its one name.
        last: The report of the graph's last load, for a sync or an edit. Its columns are preferred to a new guess.
        inherited: The options that came from that load.
        is_sync: Whether the data must have what that load read.
        may_guess: False where no note could tell of a guess at the ends.
    """

    options: LoadOptions
    format: str | None = None
    last: LoadReport | None = None
    inherited: frozenset[str] = frozenset()
    is_sync: bool = False
    may_guess: bool = True

    @property
    def wants_weights(self) -> bool:
        return self.options.weight != NO_WEIGHTS

    @property
    def follows_matrix(self) -> bool:
        """Whether this is a sync that is told no format, after a load that had to be told that it read a matrix."""
        return (
            self.format is None and self.last is not None and self.last.format == "matrix" and bool(self.hint("format"))
        )

    def hint(self, option: str) -> bool | str | None:
        """For a sync, the value that the last load was given for an option that is not inherited."""
        return (self.last.options or {}).get(option) if self.is_sync and self.last else None

    def not_found(self, option: str, cause: str) -> InvalidFileError | InvalidRequestError:
        """`cause` goes on from "source='a'". If the option was inherited, the fault is in the data."""
        detail = f"{option}={show(getattr(self.options, option))} {cause}"
        if option in self.inherited:
            return ColumnGoneError(f"the graph was last read with the option {option}, and {detail}")
        return InvalidRequestError(detail)
