"""Fuzzes one reader, or the sniffer, with atheris. It is not part of the test suite.

pip install atheris
python -m tests.formats.fuzz sniffer -max_total_time=600
python -m tests.formats.fuzz gml -max_total_time=600

A target is a format, `export`, or `packed` for compression and zip. For `xlsx`, the sheet's XML is what varies.
"""

import bz2
import gzip
import io
import lzma
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

import atheris
import pandas  # noqa: F401  pyarrow would import it within the time for the first input.
import pyarrow as pa
import pyarrow.compute
import pyarrow.parquet as pq

with atheris.instrument_imports(include=["lca.formats"]):
    from lca.formats.preview import preview
    from lca.formats.read import read_graph

from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.models import LoadOptions
from lca.settings import Settings
from tests.formats.samples import SAMPLES

TESTS = Path(__file__).parent.parent
SETTINGS = Settings(max_declared_vertices=10_000, max_file_bytes=2**20)
SHEET = "xl/worksheets/sheet1.xml"
MORE_SEEDS = {
    "mtx": ["%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n2 1\n0 0\n"],
    "metis": ["3 2 111 2\n1 1 1 2 4\n1 1 1 1 4 3 2\n1 1 1 2 2\n", "3 3\n2 3\n1 3\n1 2\n"],
    "dimacs": ["p min 2 1\nn 1 4\na 1 2 0 4 2\n", "p tw 3 2\n1 2\n2 3\n"],
    "konect": ["% bip positive\n% 3 1 2\n1 1 2 99\n1 2 1 98\n"],
    "pajek": ["*Vertices 3 1\n*Matrix\n1 2\n*Arcslist :1\n1 -2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n"],
    "json": ['{"generator": "torus", "shape": [3, 4]}'],
    "node-link": ['{"edges": [{"from": 0, "to": 1, "value": 2}, [1, 0]], "nodes": [{"name": "a"}, {"name": "b"}]}'],
    "export": [
        '{"export": 1, "bipartite": false, "edges": [[1, "a", 0.5], [2, 3, 1]], "vertices": [9], '
        '"pinned": [[1, 2]], "forbidden": [[2, "a"]], "capacities": [[1, 3]]}'
    ],
    "matrix": ['Title\n"a" "b"\n"x" 1 NA\n"y" 0,5 2\n', "a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "0 1 1\n1 0 0\n1 0 0\n"],
    "adjacency": ["a: b, c\nb:\n", "1 2 3\n# note\n2\n"],
    "sif": ["a pp b c\nd\n"],
}
SUFFIXES = {"pajek": "net", "node-link": "json", "matrix": "csv", "adjacency": "csv", "edgelist": "csv"}
WITH_NAMES = ("graphml", "gexf", "gml", "pajek", "node-link")


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def columnar_seeds(target):
    ids = {"score": [0.5, 0.25], "id_l": [1.0, 2.0], "id_r": ["007", "7"], "note": [[1], None]}
    for table in map(pa.table, (ids, {"index": ["a", "b"], "p": [0.5, None], "q": [0, 1]})):
        for option in (True, False):
            file = io.BytesIO()
            if target == "parquet":
                pq.write_table(table, file, compression="none", use_dictionary=option, store_schema=option)
            else:
                with (pa.ipc.new_file if option else pa.ipc.new_stream)(file, table.schema) as writer:
                    writer.write_table(table, 1)
            yield file.getvalue()


def seeds(target, workbook):
    for name, texts in [*((name, [text]) for name, text in SAMPLES.items()), *MORE_SEEDS.items()]:
        if target in ("sniffer", name):
            yield from map(str.encode, texts)
    for path in (*(TESTS / "cases").iterdir(), *(TESTS / "exports").iterdir()):
        if target == "sniffer" or (path.suffix[1:] == SUFFIXES.get(target, target) and target != "xlsx"):
            yield path.read_bytes()[:1000]
    if target in ("parquet", "arrow"):
        yield from columnar_seeds(target)
    if target == "packed":
        packers = (gzip.compress, bz2.compress, lzma.compress, lambda data: pa.compress(data, "zstd", True))
        yield from (pack(b"1 2\n") + pack(b"2 3\n") for pack in packers)
        yield zipped({"README": "", "edges.csv": "1 2\n"})
    if target == "xlsx":
        yield workbook[SHEET]


def main(target, *flags):
    format = None if target in ("sniffer", "packed") else target
    plain = LoadOptions(format=format)
    with_names = LoadOptions(format=format, labels="name" if target in WITH_NAMES else None, repeats="sum")
    with zipfile.ZipFile(TESTS / "exports" / "workbook.xlsx") as archive:
        workbook = {name: archive.read(name) for name in archive.namelist()}

    def read(data):
        """The length chooses among three ways to read it."""
        way = len(data) % 3
        data = zipped(workbook | {SHEET: data}) if target == "xlsx" else data
        try:
            (preview if way == 2 else read_graph)(data, with_names if way else plain, SETTINGS)
        except (InvalidFileError, TooLargeError) as error:
            error.detail.encode()
        except InvalidRequestError:
            # A JSON body is a request, and is refused as one. So is an option that does not fit the file.
            if not (way or target in ("json", "export")):
                raise

    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as corpus:
        for i, seed in enumerate(seeds(target, workbook)):
            Path(corpus, str(i)).write_bytes(seed)
        # Instrumented code grows by some kilobytes with each input, so the tight limit is on one allocation.
        limits = ["-timeout=60", "-malloc_limit_mb=2048", "-rss_limit_mb=8192"]
        atheris.Setup([sys.argv[0], corpus, *limits, *flags], read)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
