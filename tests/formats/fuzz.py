"""Fuzzes the parsers with atheris. `make fuzz` runs this under the sanitizers. It is not part of the test suite.

python -m tests.formats.fuzz                              # every target, for ten minutes of processor time each
python -m tests.formats.fuzz --seconds 60 gml sniffer

A target is a format, `export`, `sniffer`, `scanner`, `packed` for compression and zip, or `plain` for the tables that
are not graphs. For `xlsx`, the sheet's XML is what varies. build/fuzz keeps each target's corpus, so that the next run
goes on from it, and the inputs that failed.
"""

import argparse
import bz2
import gzip
import io
import lzma
import multiprocessing
import os
import random
import resource
import subprocess
import sys
import traceback
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path

import atheris

# libFuzzer must be loaded before AddressSanitizer, which would otherwise take the counts of coverage and drop them.
if "libasan" in (preloaded := os.environ.get("LD_PRELOAD", "")) and "libfuzzer" not in preloaded:
    archive, library = Path(atheris.path(), "libclang_rt.fuzzer_no_main.a"), Path("build/libfuzzer.so").resolve()
    subprocess.run(["g++", "-shared", "-o", library, f"-Wl,--whole-archive,{archive},--no-whole-archive"], check=True)
    os.environ["LD_PRELOAD"] = f"{library} {preloaded}"
    os.environ["ASAN_OPTIONS"] += ":verify_asan_link_order=0"
    os.execv(sys.executable, sys.orig_argv)

import pandas  # noqa: F401  pyarrow would import it within the time for the first input.
import pyarrow as pa
import pyarrow.compute
import pyarrow.parquet as pq

with atheris.instrument_imports(include=["lca.formats"]):
    from lca.formats.capacities import read_capacities
    from lca.formats.edit_rows import read_pairs
    from lca.formats.id_tables import read_ids
    from lca.formats.labelled import read_entities
    from lca.formats.preview import preview
    from lca.formats.read import read_graph
    from lca.formats.record_tables import read_records

from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.formats.format_names import FORMATS
from lca.formats.text.scanner import Scanner
from lca.models import LoadOptions
from lca.models.records import RecordsOptions
from lca.settings import Settings
from tests.formats.samples import SAMPLES

TESTS = Path(__file__).parent.parent
FOLDER = Path("build/fuzz")
# The first two have the parser of `csv`. Libraries parse the others, whose rows then go the way of `parquet` or `csv`.
ONLY_IF_NAMED = ("tsv", "edgelist", "arrow", "xlsx")
TARGETS = (*(name for name in FORMATS if name not in ONLY_IF_NAMED), "export", "sniffer", "scanner", "packed", "plain")
# Every kind of byte that the scanner tells apart. The fuzzer cannot see its compiled branches, so it gets only these.
SCANNED = b"\n\r \t,\"'\\{}#%/1-.a\xef\xbb\xbf\xc2\xa0"
SLOW_SECONDS = 10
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
    "plain": [
        *('id,name,zip\n1," Ada, L",007\n2,,1e3\n', "vertex;capacity\na;1.000\nb;\n", "a\te1\nb\te1\n"),
        *("u,v,weight\na,b,0.5\n", '{"id": "a", "tags": [1, {"b": null}]}\n{"id": 2, "capacity": 1.5}\n'),
    ],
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
    if target == "scanner":
        yield from (random.Random(seed).randbytes(2 + seed % 60) for seed in range(2000))


@atheris.instrument_func
def scan(data):
    """The first byte chooses the dialect."""
    if data:
        text = data[1:].translate(bytes(SCANNED * 12)[:256]) + b"\n"
        scanner = Scanner(text, 1, b"\0,\t "[data[0] & 3], *(bool(data[0] & bit) for bit in (4, 8, 16)))
        *_, offsets, _ = scanner.scan()
        assert offsets[-1] <= scanner.consumed <= len(text)


def read_plain_table(data):
    """In every way that a table is read, other than as a graph."""
    options, refusals = LoadOptions(), (InvalidFileError, InvalidRequestError, TooLargeError)
    with suppress(*refusals), read_records(data, options, RecordsOptions(), SETTINGS, None):
        pass
    with suppress(*refusals):
        read_capacities(data, options, SETTINGS)
    with suppress(*refusals):
        read_ids(data, options, SETTINGS, None)
    with suppress(*refusals):
        read_entities(data, options, SETTINGS, None)
    with suppress(*refusals):
        read_pairs(data, options, SETTINGS, weights=True, last=None)


def reader(target, workbook):
    format = None if target in ("sniffer", "packed") else target
    plain = LoadOptions(format=format)
    with_names = LoadOptions(format=format, labels="name" if target in WITH_NAMES else None, repeats="sum")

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

    return read


def processor_seconds():
    """A workbook is read by a child process."""
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


class Trial:
    """Calls a parser until its time is up, and keeps the first input for each place where it fails."""

    def __init__(self, target, parse, seconds):
        self.target, self.parse, self.seconds = target, parse, seconds
        self.inputs, self.failures = 0, set()
        # A compiled function that cannot raise gives its IndexError to this hook.
        sys.unraisablehook = lambda unraisable: self.fail(f"{unraisable.exc_value!r} in {unraisable.object}")

    def __call__(self, data):
        self.data, self.inputs, start = data, self.inputs + 1, processor_seconds()
        try:
            self.parse(data)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            self.fail(f"{type(error).__name__} at {place.filename}:{place.lineno}")
        now = processor_seconds()
        if now - start > SLOW_SECONDS:
            self.fail(f"over {SLOW_SECONDS} seconds")
        if now > self.seconds:
            print(f"{self.target}: {self.inputs:,} inputs in {now:.0f} s, {len(self.failures)} failures", flush=True)
            os._exit(bool(self.failures))  # atheris has no way to return.

    def fail(self, failure):
        if failure not in self.failures:
            self.failures.add(failure)
            (path := FOLDER / f"{self.target}-failure-{os.getpid()}-{len(self.failures)}").write_bytes(self.data)
            print(f"{path}: {failure}", flush=True)


def fuzz(target, seconds):
    with zipfile.ZipFile(TESTS / "exports" / "workbook.xlsx") as archive:
        workbook = {name: archive.read(name) for name in archive.namelist()}
    (corpus := FOLDER / target).mkdir(parents=True, exist_ok=True)
    for i, seed in enumerate(seeds(target, workbook)):
        (corpus / str(i)).write_bytes(seed)
    warnings.simplefilter("error")
    # Instrumented code grows by some kilobytes with each input, so the tight limit is on one allocation.
    limits = ["-timeout=600", "-malloc_limit_mb=2048", "-rss_limit_mb=8192", "-detect_leaks=0"]
    flags = [*limits, "-verbosity=0", f"-keep_seed={int(target == 'scanner')}", f"-artifact_prefix={corpus}-"]
    parse = {"scanner": scan, "plain": read_plain_table}.get(target) or reader(target, workbook)
    atheris.Setup([sys.argv[0], str(corpus), *flags], Trial(target, parse, seconds))
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("targets", nargs="*", default=TARGETS)
    parser.add_argument("--seconds", type=float, default=600)
    arguments = parser.parse_args()
    failed = []
    for target in arguments.targets:
        # A fork has the instrumented modules already, and starts its own count of processor time.
        process = multiprocessing.get_context("fork").Process(target=fuzz, args=(target, arguments.seconds))
        process.start()
        process.join()
        if process.exitcode:
            failed.append(target)
    return f"These failed: {', '.join(failed)}." if failed else 0


if __name__ == "__main__":
    sys.exit(main())
