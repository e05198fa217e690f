"""Compression, archives and joined files: every byte is read or refused."""

import bz2
import gzip
import io
import lzma
import zipfile

import pyarrow as pa
import pytest
import zstandard

from lca.errors import InvalidFileError, TooLargeError
from tests.formats.loading import edges, load, refused
from tests.formats.readers.test_columnar_and_memory import arrow, parquet

PACKERS = {
    "gzip": gzip.compress,
    "bzip2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": zstandard.ZstdCompressor(write_checksum=True).compress,
}
BOTH = edges((1, 2), (2, 3), (3, 4))


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def outcome(data):
    try:
        return load(data).edges
    except InvalidFileError as error:
        return "damaged" if "damaged" in error.detail else error.detail


@pytest.mark.parametrize("kind", PACKERS)
def test_a_flipped_bit_a_cut_or_rubbish_in_a_later_stream_never_loses_edges(kind):
    first, second = PACKERS[kind](b"1 2\n2 3\n"), PACKERS[kind](b"3 4\n")
    assert outcome(first + second) == BOTH
    for at in range(len(second)):
        flipped = second[:at] + bytes([second[at] ^ 1 << at % 8]) + second[at + 1 :]
        assert outcome(first + flipped) in (BOTH, "damaged"), at
        assert outcome(first + second[:at] if at else first + b"5 6\n") == "damaged", at


def test_xz_may_be_padded_in_fours_and_zstd_may_have_frames_to_skip():
    first, second = PACKERS["xz"](b"1 2\n2 3\n"), PACKERS["xz"](b"3 4\n")
    assert outcome(first + bytes(2**17) + second + bytes(4)) == BOTH
    assert outcome(first + bytes(3) + second) == "damaged"
    skipped = b"\x50\x2a\x4d\x18\x02\0\0\0ab"
    assert outcome(skipped + PACKERS["zstd"](b"1 2\n2 3\n") + skipped + PACKERS["zstd"](b"3 4\n")) == BOTH


@pytest.mark.parametrize("pack", [*PACKERS.values(), lambda data: zipped({"a": data})], ids=[*PACKERS, "zip"])
def test_a_file_that_packs_very_well_is_read_whole_or_refused_at_the_limit(pack):
    packed = pack(b"1 2\n2 3\n" + (b" " * 1023 + b"\n") * 9000 + b"3 4\n")
    assert outcome(packed) == BOTH
    refused(packed, None, "LCA_MAX_FILE_BYTES", TooLargeError, settings={"max_file_bytes": 9_000_000})


def test_a_zip_holds_one_data_file_whose_name_is_a_hint():
    beside = {"data/": "", "readme.html": "<html>", "__MACOSX/data/._a.adjlist": "x", "data/.DS_Store": "x"}
    assert outcome(zipped(beside | {"data/a.adjlist": "2 1 3\n3 4\n"})) == BOTH
    assert outcome(zipped({"a.txt.gz": gzip.compress(b"1 2\n2 3\n3 4\n")})) == BOTH
    assert "'nodes.csv', 'edges.csv'" in outcome(zipped({"nodes.csv": "", "edges.csv": ""}))
    assert "no file" in outcome(zipped({}))
    assert "Deflate" in outcome(zipped({"a": "1 2"}, zipfile.ZIP_BZIP2))
    assert "more than twice" in outcome(gzip.compress(zipped({"a": gzip.compress(b"1 2")})))


def test_a_zip_with_other_bytes_or_a_changed_member_is_damaged():
    whole = zipped({"a": "1 2\n"}, zipfile.ZIP_STORED)
    for changed in (whole + whole, whole + b"3 4\n", whole[:-3], whole.replace(b"1 2", b"1 3")):
        assert outcome(changed) == "damaged"


def test_arrow_streams_are_read_to_the_last_byte_and_joined_files_are_refused():
    one, two = pa.table({"u": [1, 2], "v": [2, 3]}), pa.table({"u": [3, 3], "v": [4, 4]})
    assert outcome(arrow(one) + arrow(two.cast(pa.schema({"u": pa.string(), "v": pa.int8()})))) == BOTH
    assert "second Arrow stream" in outcome(arrow(one) + arrow(two.rename_columns(["v", "u"])))
    assert outcome(arrow(one) + b"3 4\n") == outcome(arrow(one) + arrow(two)[:30]) == "damaged"
    assert "joined" in outcome(arrow(one, pa.ipc.new_file) + arrow(two, pa.ipc.new_file))
    assert "joined" in outcome(parquet(one, use_dictionary=False) + parquet(two, use_dictionary=False))


def test_a_parquet_file_that_counts_as_large_is_read_and_checked_too(monkeypatch):
    monkeypatch.setattr("lca.formats.readers.parquet._MOST_UNBUFFERED", 0)
    whole = parquet(pa.table({"u": [1, 2, 3], "v": [2, 3, 4]}), row_group_size=2)
    assert outcome(whole) == BOTH
    assert "joined" in outcome(whole + whole)


def test_a_folder_is_its_parquet_parts_and_nothing_else(tmp_path):
    parts = {"a.parquet": {"u": [], "v": []}, "b.parquet": {"u": [1, 2], "v": [2, 3]}, "c": {"v": [4], "u": ["3"]}}
    for name, columns in parts.items():
        (tmp_path / name).write_bytes(parquet(pa.table(columns)))
    (tmp_path / "_SUCCESS").touch()
    assert outcome(tmp_path) == BOTH
    refused(tmp_path, None, "LCA_MAX_FILE_BYTES", TooLargeError, settings={"max_file_bytes": 100})
    for content, cause in ((b"5 6\n", "not Parquet"), (parquet(pa.table({"x": [1], "y": [2]})), "columns")):
        (tmp_path / "d").write_bytes(content)
        refused(tmp_path, None, f"'d' .* {cause}")


def test_a_declared_charset_replaces_the_fallback_only_where_it_decodes_the_bytes():
    assert load("Жук,ёж\n".encode("cp1251"), charset="windows-1251").vertices == {"Жук", "ёж"}
    for encoding, charset in (("utf-8", "cp1251"), ("cp1252", "utf-8"), ("cp1252", "ascii"), ("cp1252", "none")):
        assert load("Zoë,Šid\n".encode(encoding), charset=charset).vertices == {"Zoë", "Šid"}
