"""Fuzzes one reader, or the sniffer, with atheris. It is not part of the test suite.

pip install atheris
python -m tests.formats.fuzz sniffer -max_total_time=600
python -m tests.formats.fuzz gml -max_total_time=600
"""

import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["lca.formats"]):
    from lca.formats.read import read_graph

from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.models import LoadOptions
from lca.settings import Settings
from tests.formats.readers.test_columnar_and_memory import FILES
from tests.formats.samples import SAMPLES

SETTINGS = Settings(max_declared_vertices=10_000, max_file_bytes=2**20)
MORE_SEEDS = {
    "mtx": ["%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n2 1\n0 0\n"],
    "metis": ["3 2 111 2\n1 1 1 2 4\n1 1 1 1 4 3 2\n1 1 1 2 2\n", "3 3\n2 3\n1 3\n1 2\n"],
    "dimacs": ["p min 2 1\nn 1 4\na 1 2 0 4 2\n", "p tw 3 2\n1 2\n2 3\n"],
    "konect": ["% bip positive\n% 3 1 2\n1 1 2 99\n1 2 1 98\n"],
    "pajek": ["*Vertices 3 1\n*Matrix\n1 2\n*Arcslist :1\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n"],
    "json": ['{"generator": "torus", "shape": [3, 4]}'],
}


def seeds(target):
    for name, sample in SAMPLES.items():
        if target in ("sniffer", name):
            yield from (text.encode() for text in [sample, *MORE_SEEDS.get(name, [])])
    yield from (content for kind, content in FILES.items() if kind.startswith(target))
    if target in ("sniffer", "edgelist"):
        cases = Path(__file__).parent.parent / "cases"
        yield from (path.read_bytes()[:500] for path in cases.iterdir())


def main(target, *flags):
    options = LoadOptions(format=None if target == "sniffer" else target)
    # A JSON body is a request, and is refused as one.
    refusals = (InvalidRequestError if target == "json" else InvalidFileError, InvalidFileError, TooLargeError)

    def read(data):
        try:
            read_graph(data, options, SETTINGS)
        except refusals as error:
            error.detail.encode()

    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as corpus:
        for i, seed in enumerate(seeds(target)):
            Path(corpus, str(i)).write_bytes(seed)
        # Instrumented code grows by some kilobytes with each input, so the tight limit is on one allocation.
        limits = ["-timeout=60", "-malloc_limit_mb=2048", "-rss_limit_mb=8192"]
        atheris.Setup([sys.argv[0], corpus, *limits, *flags], read)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
