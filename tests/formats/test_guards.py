"""Files made to exhaust memory. Each is refused while little is held."""

import gzip
import tracemalloc

import pytest

from lca.errors import InvalidFileError, TooLargeError
from tests.formats.loading import load

MEBIBYTE = 2**20
MATRIX = b"%%MatrixMarket matrix coordinate pattern general\n"
LAUGHS = b"".join(b'<!ENTITY e%d "%s">' % (i + 1, b"&e%d;" % i * 10) for i in range(9))
HUGE = b"9" * 30


def peak_of_refusal(data, error, cause, **settings):
    tracemalloc.start()
    try:
        with pytest.raises(error, match=cause):
            load(data, settings)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("content", "error", "cause"),
    [
        (b'<!DOCTYPE graphml [<!ENTITY e0 "ha">%s]><graphml>&e9;</graphml>' % LAUGHS, InvalidFileError, "entities"),
        (b'<!DOCTYPE graphml [<!ENTITY e SYSTEM "absent.txt">]><graphml>&e;</graphml>', InvalidFileError, "entities"),
        (b'<!DOCTYPE graphml SYSTEM "a.dtd"><graphml><graph><node id="a&e;"/>', InvalidFileError, "entities"),
        (b"<graphml>" + b"<a>" * 10_000, InvalidFileError, "100 levels"),
        (b"graph [ " + b"a [ " * 10_000, InvalidFileError, "100 levels"),
        (b'{"edges": ' + b"[" * 10_000, InvalidFileError, "nests|not valid JSON"),
        (MATRIX + b"%s %s 1\n1 2\n" % (HUGE, HUGE), TooLargeError, "LCA_MAX_DECLARED_VERTICES"),
        (MATRIX + b"99999999 99999999 %s\n1 2\n" % HUGE, InvalidFileError, "cut short"),
        (b"%%MatrixMarket matrix array real symmetric\n99999999 99999999\n1\n", InvalidFileError, "cut short"),
        (b"p edge %s 1\ne 1 2\n" % HUGE, TooLargeError, "LCA_MAX_DECLARED_VERTICES"),
        (b"p edge 99999999 %s\ne 1 2\n" % HUGE, InvalidFileError, "cut short"),
        (b"*Vertices %s\n*Edges\n" % HUGE, TooLargeError, "LCA_MAX_DECLARED_VERTICES"),
        (b"*Vertices 99999999\n*Matrix\n0 1\n", InvalidFileError, "cut short"),
        (b"%% bip unweighted\n%% 1 %s 2\n1 2\n" % HUGE, TooLargeError, "LCA_MAX_DECLARED_VERTICES"),
        (b"%s 2\n2\n1 3\n2\n" % HUGE, InvalidFileError, "cut short"),
        (b"a," + b"b" * 1025, TooLargeError, "line 1.*LCA_MAX_LABEL_BYTES"),
        (b'graph [ node [ id "%s" ] ]' % (b"b" * 1025), TooLargeError, "line 1.*LCA_MAX_LABEL_BYTES"),
    ],
    ids=lambda value: value[:20] if isinstance(value, bytes) else "",
)
def test_a_small_file_with_a_large_claim_is_refused(content, error, cause):
    assert peak_of_refusal(content, error, cause) < 32 * MEBIBYTE


def test_a_gzip_file_is_refused_when_it_expands_past_the_limit():
    bomb = gzip.compress(b"1 2\n" * 2**18) * 1000
    assert peak_of_refusal(bomb, TooLargeError, "LCA_MAX_FILE_BYTES", max_file_bytes=100 * MEBIBYTE) < 32 * MEBIBYTE


@pytest.mark.parametrize("start", [b"", b'a,b\n"', b"p edge 2 1\n", b'graph [ a "', b'<graphml a="', b"<graphml><!--"])
def test_an_endless_line_is_refused(start):
    endless = gzip.compress(start) + gzip.compress(b"x" * MEBIBYTE) * 40
    assert peak_of_refusal(endless, InvalidFileError, "longer than") < 100 * MEBIBYTE
