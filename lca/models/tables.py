"""A table of pairs in a user's database."""

import re
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any, Literal

from lca.errors import InvalidRequestError
from lca.labels import show
from lca.models.base import parse
from lca.models.loading import LoadOptions

DATABASE_NAME = re.compile(r"[A-Za-z0-9_]{1,64}")
MOST_NAME_CHARACTERS = 1000


@dataclass(frozen=True, repr=False)
class Table:
    """A table or view in PostgreSQL or SQLite, each of whose rows is an edge. Load it, sync with it, or attach it.

    The columns that are left out are found as in a file, and a sync takes them from the last load.

    Attributes:
        database: A name that the operator gave, as "shop" for `LCA_DATABASE_SHOP`. In process it may also be a URL:
            `postgresql://user:password@host/name` or `sqlite:///path`.
        table: Its name as the database spells it, unquoted. Text before the first dot is the schema.
        source: The column of one end.
        target: The column of the other end.
        weight: The column of the weights, or "none".
        bipartite: As for a load: the two columns name different things.
        repeats: As for a load: which weight a repeated edge keeps.

    Example:
        >>> Table("shop", "public.pairs", source="a", target="b", weight="score")
        Table('shop', 'public.pairs', source='a', target='b', weight='score')
    """

    database: str
    table: str
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    _: KW_ONLY
    bipartite: bool | None = None
    repeats: Literal["min", "max", "sum"] | None = None

    def __post_init__(self) -> None:
        # What is given for the database may hold a password, so no message shows it.
        if not isinstance(self.database, str) or not (self.has_url or DATABASE_NAME.fullmatch(self.database)):
            raise InvalidRequestError("database: give the name of one, such as 'shop' for LCA_DATABASE_SHOP.")
        for field in ("table", "source", "target", "weight"):
            if ((name := getattr(self, field)) is not None or field == "table") and not _is_name(name):
                raise InvalidRequestError(f"{field}: {show(name)} is not a name in a database.")
        if not all(self.table.split(".", 1)):
            raise InvalidRequestError(f"table: {show(self.table)} is not a name, or a schema, a dot and a name.")
        if not isinstance(self.bipartite, bool | None):
            raise InvalidRequestError(f"bipartite: {show(self.bipartite)} is not true or false.")
        if self.repeats not in (None, "min", "max", "sum"):
            raise InvalidRequestError(f"repeats: {show(self.repeats)} is not min, max or sum.")

    @property
    def has_url(self) -> bool:
        """Whether `database` is a URL, and not an operator's name."""
        return "://" in self.database

    def options(self) -> dict[str, Any]:
        """Those of a load's options that were given here."""
        return {field.name: value for field in fields(self)[2:] if (value := getattr(self, field.name)) is not None}

    def __repr__(self) -> str:
        database = f"{self.database.partition('://')[0]}://…" if self.has_url else self.database
        options = "".join(f", {name}={value!r}" for name, value in self.options().items())
        return f"Table({database!r}, {self.table!r}{options})"


def with_options_of(data: object, options: LoadOptions) -> LoadOptions:
    """The options for reading any data. Those for a table may be given in it, or beside it."""
    if not isinstance(data, Table):
        return options
    given = options.model_dump(exclude_none=True)
    for name, value in data.options().items():
        if given.setdefault(name, value) != value:
            raise InvalidRequestError(f"{name} is {show(value)} in the table, and {show(given[name])} beside it.")
    return parse(LoadOptions, given)


def _is_name(name: object) -> bool:
    return isinstance(name, str) and 0 < len(name) <= MOST_NAME_CHARACTERS and not re.search("[\0\ud800-\udfff]", name)
