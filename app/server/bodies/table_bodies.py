"""A load or a sync whose body names a table in one of the operator's databases, in the place of the data."""

import codecs

import orjson

from lca.errors import InvalidRequestError
from lca.labels import show
from lca.models import parse
from lca.models.tables import DATABASE_NAME, Table
from lca.settings import Settings

from ..schemas import NamedTable

# JSON with one of these is a graph, whatever else it says about itself.
_KEYS_OF_DATA = {"edges", "links", "nodes", "generator"}


def read_named_table(start: bytes) -> NamedTable | None:
    """None if the body that starts so is anything else. Like other JSON, it is known under any content type."""
    try:
        fields = orjson.loads(start.removeprefix(codecs.BOM_UTF8))
    except orjson.JSONDecodeError:
        return None
    if not isinstance(fields, dict) or not fields.keys() & {"database", "table"} or fields.keys() & _KEYS_OF_DATA:
        return None
    return parse(NamedTable, fields)


def as_table(named: NamedTable, settings: Settings) -> Table:
    """A request reaches only the databases that the operator named. No message repeats what may be a URL."""
    if not DATABASE_NAME.fullmatch(named.database):
        raise InvalidRequestError("database: give the name of one, such as 'shop' for LCA_DATABASE_SHOP, and no URL.")
    if named.database.lower() not in settings.databases:
        known = ", ".join(sorted(settings.databases)) or "none"
        raise InvalidRequestError(
            f"the service has no database {show(named.database)}. It has {known}. "
            f"Its operator names one in LCA_DATABASE_{named.database.upper()}."
        )
    return Table(**named.model_dump(exclude={"attach"}))
