"""The values of the option `format`."""

import re

from lca.errors import InvalidRequestError
from lca.labels import show
from lca.models import LoadOptions

FORMATS = (
    *("csv", "tsv", "edgelist", "matrix", "adjacency", "sif", "lgl", "konect", "mtx", "metis", "dimacs", "pajek"),
    *("graphml", "gexf", "gml", "node-link", "parquet", "arrow", "xlsx", "json", "jsonl"),
)
_ALIASES = {
    **{"snap": "edgelist", "txt": "edgelist", "adjlist": "adjacency", "matrixmarket": "mtx", "net": "pajek"},
    **{"nodelink": "node-link", "feather": "arrow", "excel": "xlsx", "export": "json"},
    **{"ndjson": "jsonl", "jsonlines": "jsonl"},
}


def asked_format(options: LoadOptions) -> str | None:
    if options.format is None:
        return None
    name = re.sub(r"[-_. ]", "", options.format.lower())
    name = _ALIASES.get(name, name)
    if name not in FORMATS:
        raise InvalidRequestError(f"format={show(options.format)} is not known. Choose from {', '.join(FORMATS)}.")
    return name
