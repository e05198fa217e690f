"""The awkward files, the public graphs, and one graph saved in every way."""

import bz2
import csv
import gzip
import io
import json
import lzma
import os
from pathlib import Path

import pytest

from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.formats.text import decoding
from tests import reference
from tests.formats.loading import edges, load, refused, weighted
from tests.formats.samples import SAMPLES, WITH_LONE_VERTEX
from tests.needs import require

CASES = Path(__file__).parent.parent / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
PATH = weighted((1, 2, 5), (2, 3, 0), (3, 4, 7))
SAVED = {
    "plain": str.encode,
    "crlf": lambda content: content.replace("\n", "\r\n").encode(),
    "cr": lambda content: content.replace("\n", "\r").encode(),
    "no last break": lambda content: content.removesuffix("\n").encode(),
    "empty lines around": lambda content: f"\n\n{content}\n\n".encode(),
    "utf-8 mark": lambda content: content.encode("utf-8-sig"),
    "utf-16": lambda content: content.encode("utf-16"),
    "utf-16 without mark": lambda content: content.encode("utf-16-be"),
    "gzip": lambda content: gzip.compress(content.encode()),
    "gzip in parts": lambda content: gzip.compress(content[:9].encode()) + gzip.compress(content[9:].encode()),
    "bzip2": lambda content: bz2.compress(content.encode()),
    "xz": lambda content: lzma.compress(content.encode(), preset=0),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_an_awkward_file_gives_its_graph_or_its_refusal(name):
    case = EXPECTED[name]
    if "error" in case:
        refused(CASES / name, case["line"], "line")
        return
    graph = load(CASES / name)
    if "edges" not in case:
        assert len(graph.edges) == case["edge_count"]
        return
    wanted = edges(*(map(reference.label, edge) for edge in case["edges"]))
    assert graph.edges == wanted
    assert graph.vertices == set().union(*wanted, case.get("isolated", []))
    assert (graph.report.self_loops, graph.report.duplicates) == (case.get("self_loops", 0), case.get("duplicates", 0))


def test_the_public_graphs_have_their_published_sizes_with_or_without_their_names():
    folder = Path(require(os.environ.get("LCA_TEST_GRAPHS"), "LCA_TEST_GRAPHS"))
    with (folder / "SOURCES.tsv").open(encoding="utf-8") as sources:
        rows = list(csv.DictReader(sources, delimiter="\t"))
    assert rows
    for row in rows:
        for data in (folder / row["file"], (folder / row["file"]).read_bytes()):
            graph = load(data)
            found = len(graph.vertices), len(graph.weights), graph.report.self_loops
            assert found == (int(row["vertices"]), int(row["edges"]), int(row["self_loops"])), row["file"]


@pytest.mark.parametrize("format", SAMPLES)
def test_a_format_is_found_from_the_content_however_it_was_saved(format):
    for way, save in SAVED.items():
        for options in ({}, {"format": format}):
            graph = load(save(SAMPLES[format]), **options)
            assert (graph.report.format, graph.weights) == (format, PATH), way
            assert graph.vertices == {1, 2, 3, 4} | ({5} if format in WITH_LONE_VERTEX else set()), way


@pytest.mark.parametrize("format", SAMPLES)
def test_the_end_of_a_block_may_fall_anywhere(format, monkeypatch):
    for size in (1, 2, 3, 7):
        monkeypatch.setattr(decoding, "BLOCK", size)
        for way in ("crlf", "cr", "utf-16"):
            assert load(SAVED[way](SAMPLES[format])).weights == PATH, (size, way)


@pytest.mark.parametrize("format", SAMPLES)
def test_weights_can_be_ignored(format):
    assert load(SAMPLES[format], weight="none").weights == dict.fromkeys(PATH, 1)


@pytest.mark.parametrize("format", ["mtx", "metis", "dimacs", "konect", "graphml", "gexf", "gml", "json", "node-link"])
def test_a_format_that_knows_its_end_never_loses_an_edge_to_a_cut(format):
    whole = SAMPLES[format]
    for end in range(len(whole)):
        try:
            found = load(whole[:end], format=format).edges
        except (InvalidFileError, InvalidRequestError):
            continue
        assert found == set(PATH), whole[:end]


def test_an_open_file_is_read_from_where_it_stands_and_left_open():
    for file in (io.BytesIO(b"9 9\n1 2\n"), io.StringIO("9 9\n1 2\n")):
        file.readline()
        assert load(file).vertices == {1, 2}
        assert not file.closed


def test_a_format_is_named_loosely_and_an_unknown_name_is_refused():
    assert load(SAMPLES["mtx"], format="Matrix-Market").weights == PATH
    refused("1 2\n", None, "Choose from csv", InvalidRequestError, format="jpeg")


def test_an_option_that_cannot_apply_is_refused_and_a_harmless_one_is_noted():
    refused(SAMPLES["dimacs"], None, "source does not apply to dimacs", InvalidRequestError, source=2)
    assert "header does not apply" in load(SAMPLES["gml"], header=True).notes


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"# nothing\n", "no edges"),
        (b"source,target\n", "no edges"),
        (b"PK\x03\x04" + bytes(26) + b"[Content_Types].xml", "spreadsheet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "spreadsheet"),
        (b'<?xml version="1.0"?><Workbook/>', "spreadsheet"),
        (b"PK\x03\x04" + bytes(26) + b"edges.csv", "zip"),
        (gzip.compress(b"edges.csv".ljust(257, b"\0") + b"ustar\0"), "tar"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "picture"),
        (b"%PDF-1.7\n1 0 obj\n", "PDF"),
        (b"\x93NUMPY\x01\0", "binary"),
        (bytes(range(1, 256)) * 4, "binary"),
        (b"<!DOCTYPE html>\n<html lang=en>", "web page"),
        (b'<?xml version="1.0"?>\n<xgmml/>', "xgmml"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 12\n", "Git LFS"),
        (b"[[1, 2], [2, 3]]", "JSON list"),
        (b'{"elements": [], "style": []}', "JSON"),
        (b"#make.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n1 1\n2 {}\n2 0\n", "adjacency list"),
        (b"1 a\n2 b\n#\n1 2\n", "Trivial Graph Format"),
        (b'{"a": "b", "c": "d"}', "JSON"),
        (b"digraph {\n1 -> 2\n}", "DOT"),
        (b"nodedef>name,label\n1,a\nedgedef>node1,node2\n1,1\n", "GDF"),
        (b"e 1 2\ne 2 3\ne 3 4\n", "no problem line"),
        (gzip.compress(b"1 2\n" * 99)[:-9], "cut short"),
        (gzip.compress(b"1 2\n")[:-8] + bytes(8), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_graph_is_called_by_its_name(content, cause):
    with pytest.raises(InvalidFileError, match=cause):
        load(content)


@pytest.mark.parametrize("first", ["graph", "p", "c", "<a>", "*x", "PAR1", "BM", "PK", "GIF89a", "BZh", "{x}", "dl"])
def test_a_label_that_starts_like_a_signature_is_a_label(first):
    for mark in " ,\t":
        assert load(f"{first}{mark}node\nnode{mark}edge\n").edges == edges((first, "node"), ("node", "edge"))


def test_an_export_is_under_the_limit_on_files_and_other_json_under_that_on_bodies():
    rest = '"edges": ' + json.dumps([[i, i + 1, i / 7] for i in range(100)]) + "}"
    graph = load('{"export": 1, ' + rest, {"max_body_bytes": 100}, format="json")
    assert graph.weights == weighted(*((i, i + 1, i / 7) for i in range(100)))
    refused("{" + rest, None, "LCA_MAX_BODY_BYTES", TooLargeError, settings={"max_body_bytes": 100})
    refused('{"export": 1, ' + rest[:-2], 1, "cut short")
    refused('{"export": 2, ' + rest, None, "Upgrade")
