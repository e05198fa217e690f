"""Tells a file's format from its first bytes, and names the files that are not graphs."""

import json
import re

from lca.errors import InvalidFileError
from lca.formats import archives
from lca.formats.format_names import FORMATS
from lca.formats.messages import NoEdgesError
from lca.formats.tables.deciding import names
from lca.formats.tables.deciding.paired_names import header_pair
from lca.formats.text.decoding import TextFile

_AS_CSV = "Save the edges as CSV."
_UNPACK = "Unpack it, and send the file that holds the edges."
_NO_GRAPH = "Send the file that holds the edges."
_CONVERT = "Save the graph as GraphML, GEXF, GML or CSV."

_BINARY = {
    "xlsx": archives.SIGNATURE,
    "parquet": rb"PAR1[\x00-\x08\x15\x16]|PAR1\Z",
    "arrow": rb"ARROW1\0|\xff\xff\xff\xff",
}
_FOREIGN_BYTES = (
    (rb"\xd0\xcf\x11\xe0", "an xls spreadsheet, or one with a password", "Save it as xlsx or CSV, without one."),
    (rb".{257}ustar(?:\0|  \0)", "a tar archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a", "an archive", _UNPACK),
    (rb"\x04\x22\x4d\x18", "compressed with LZ4", "Use gzip, bzip2, xz, zstd or zip."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a.{0,9}[\0-\x08]|II\*\0|MM\0\*|RIFF....WEBP|BM....\0{4}", "a picture", _NO_GRAPH),
    (rb"%PDF-\d|%!PS|\{\\rtf", "a PDF or another formatted document", _AS_CSV),
    (rb"SQLite format 3\0", "an SQLite database", _AS_CSV),
    (rb"\x93NUMPY|\x80[\x02-\x05]|\x89HDF|MATLAB \d\.\d MAT|FEA1\0", "another program's binary data", _AS_CSV),
)

_COMMENTS = rb"(?:\s|[#%][^\r\n]*+)*+"
_DIMACS_COMMENTS = rb"(?:\s|[c#%][^\r\n]*+)*+"
_DIMACS_EDGE = rb"[ae][ \t]++\d++[ \t]++\d++[-. \t\d]*+"
_DIMACS_PROBLEM = rb"p[ \t]++(?:edges?|col|sp|max|min|asn|mat|tw|td|ds|cep|cnf)[ \t]++\d"
# Further words are allowed only after one that is surely KONECT's, since any comment may start with `sym`.
KONECT_BANNER = re.compile(
    rb"\s*+(?:%[^\r\n]*+\s*+){0,20}?%[ \t]*+(sym|asym|bip)(?:[ \t]++(\w++))?"
    rb"(?:(?<=weighted|positive)[^\r\n]*+|[ \t]*+(?![^\r\n]))"
)
_GRAPH_KEYS = {"edges", "vertices", "generator", "export", "links", "database"}
_SIGNATURES = (
    ("mtx", rb"(?i)" + rb"(?:\s|[#%](?!%?[ \t]*matrixmarket[ \t]++(?:matrix|vector))[^\r\n]*+)*+%%?[ \t]*matrixmarket"),
    ("mtx", rb"(?:[^\r\n]*+[\r\n]++){0,30}?[ \t]*+%%MatrixMarket matrix "),
    ("konect", KONECT_BANNER.pattern),
    ("pajek", rb"(?i)" + _COMMENTS + rb"\*(?:vertices[ \t]++\d|network\s)"),
    ("pajek", rb"(?i)(?:[^\r\n]*+[\r\n]++){1,30}?[ \t]*+\*vertices(?:[ \t]++\d++){1,2}[ \t]*+[\r\n]"),
    (
        "gexf",
        rb"(?s)\s*+(?:<\?[^>]*+>\s*+|<!--.*?-->\s*+|<!DOCTYPE[^>]*+>\s*+)*+<(?:\w++:)?gexf(?:\s++[\w:]++\s*+=|\s*+/?>\s*+(?:<|\Z))",
    ),
    (
        "graphml",
        rb"\s*+(?:<\?xml\s|<!--|<!DOCTYPE\s++graphml|<(?:\w++:)?graphml(?:\s++[\w:]++\s*+=|\s*+/?>\s*+(?:<|\Z)))",
    ),
    (
        "gml",
        rb'(?i)(?:\s|#[^\r\n]*+|(?!graph\s*+\[)[A-Z]\w*+\s++(?:"[^"]*+"|[-+.\w]++)){0,2000}+'
        rb"graph\s*+\[(?:\s|\w++[\s\[]|])",
    ),
    ("dimacs", _DIMACS_COMMENTS + _DIMACS_PROBLEM),
    ("dimacs", _DIMACS_COMMENTS + rb"p(?:[ \t]++\w++)?(?:[ \t]++\d++){2}\s" + _DIMACS_COMMENTS + _DIMACS_EDGE),
    ("adjacency", rb"#[^\r\n]*+\s++# GMT \w{3} \w{3} "),
    ("json", rb'\s*+\{\s*+(?:"[^"]*+"\s*+:|\}\s*+\Z)'),
)
_FOREIGN_TEXT = (
    (rb"(?i)\s*+<(?:!doctype\s++html|html[\s>])", "a web page", "Download the raw file, not the page that shows it."),
    (rb"\s*+<svg\s", "a picture", _NO_GRAPH),
    (
        rb"\s*+(?:<!DOCTYPE\s|<[\w:]++(?:\s++[\w:]++\s*+=|>\s*+<[\w:]++(?:\s++[\w:]++=|><)))",
        "XML, not GraphML or GEXF",
        _CONVERT,
    ),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file that it points to."),
    (rb'\s*+\[\s*+(?:\[\s*+["\d-]|\{\s*+"|\]\s*+\Z)', "a JSON list", 'Write it as {"edges": [[u, v], …]}.'),
    (
        rb'(?is)(?:\s|(?://|#)[^\r\n]*+|/\*.*?\*/)*+(?:strict\s++)?(?:di)?graph(?:\s++(?:\w++|"[^"]*+"))?\s*+\{',
        "in Graphviz's DOT format",
        _CONVERT,
    ),
    (rb"(?i)\s*+(?:nodedef>|dl[\s,]++n[rm]?\s*+=|\*node\s++data|\(tlp\s)", "in GDF, DL, VNA or TLP format", _CONVERT),
    (_COMMENTS + rb"LEDA\.GRAPH", "in LEDA's format", _CONVERT),
    (
        _DIMACS_COMMENTS + rb"(?:" + _DIMACS_EDGE + _DIMACS_COMMENTS + rb"){3,200}+(?:\Z|[ae]\s)",
        "like DIMACS, but has no problem line",
        "Put one such as `p edge 4 3` first, or pass format=edgelist, source=2 and target=3.",
    ),
)
# These have no signature, and could pass for edge lists.
_BY_NAME = {"adjlist": "adjacency", "sif": "sif", "lgl": "lgl", "jsonl": "jsonl", "ndjson": "jsonl"}


def binary_format(start: bytes, asked: str | None) -> str | None:
    """Parquet, Arrow or a workbook, or None for what may be text."""
    _refuse_foreign(_FOREIGN_BYTES, start, re.DOTALL)
    found = next((name for name, signature in _BINARY.items() if re.match(signature, start)), None)
    if found and asked not in (None, found, "matrix"):
        raise InvalidFileError(f"the file is {found}, not {asked}. Leave out the option format.")
    return asked if asked in _BINARY else found


def text_format(text: TextFile, asked: str | None, name: str, names_columns: bool) -> str | None:
    """None if it has no signature, like an edge list or METIS. With `names_columns`, an option says it is a table."""
    if text.is_binary:
        raise InvalidFileError(f"the file is binary data, not a graph in a known format ({', '.join(FORMATS)}).")
    if not text.head.strip() and text.is_all_head:
        raise NoEdgesError("the file is empty.")
    if asked:
        return asked
    if is_json_lines(text.head):
        return "jsonl"
    for found, signature in _SIGNATURES:
        if re.match(signature, text.head):
            return found
    if not names_columns and (found := _BY_NAME.get(_extension(name), "")):
        return found
    _refuse_foreign(_FOREIGN_TEXT, text.head)
    if _extension(name) == "tgf":
        raise InvalidFileError(f"the file's name says Trivial Graph Format, which is not read. {_CONVERT}")
    if _extension(name) == "mtx" and re.match(_COMMENTS + rb"\d++[ \t]++\d++[ \t]++\d++[ \t]*+[\r\n]", text.head):
        return "mtx"
    return None


def is_export(start: bytes) -> bool:
    """Whether JSON that starts with these bytes is the export of a graph, which is known by its first key."""
    text = start[:512].decode(json.detect_encoding(start), "ignore")
    return bool(re.match(r'\s*\{\s*"export"\s*:', text))


def is_json_lines(start: bytes) -> bool:
    """Whether the first line is an object that is one edge. If no other follows, its keys must name the ends."""
    keys, has_more = _first_object(start)
    return bool(keys and (has_more or names.known_ends(keys) or header_pair(keys)))


def starts_with_object(start: bytes) -> bool:
    """Whether the first line is an object that is not a whole graph. No other object follows one that is."""
    return any(_first_object(start))


def _first_object(start: bytes) -> tuple[list[str], bool]:
    """The keys of the first line, and whether another object follows. A whole graph gives no keys."""
    first = re.match(rb"\s*+(\{[^\r\n]{0,65536}\})[ \t]*+(?:[\r\n]\s*+(\{)?|\Z)", start)
    try:
        keys = list(json.loads(first[1])) if first else []
    except (ValueError, RecursionError):
        keys = []
    return keys if _GRAPH_KEYS.isdisjoint(keys) else [], bool(first and first[2])


def suggests_metis(name: str) -> bool:
    return _extension(name) in ("graph", "metis", "mgraph", "chaco")


def _extension(name: str) -> str:
    stem = re.sub(r"\.(?:gz|bz2|xz|zst|zstd|zip)$", "", name.lower())
    return stem.rpartition(".")[2] if "." in stem else ""


def _refuse_foreign(kinds: tuple[tuple[bytes, str, str], ...], start: bytes, flags: int = 0) -> None:
    for signature, kind, advice in kinds:
        if re.match(signature, start, flags):
            raise InvalidFileError(f"the file is {kind}. {advice}")
