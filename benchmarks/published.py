"""The figures that the README and docs/performance.md show. A line of their tables is known by its first cell."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from benchmarks.figures import Figure, Row, rounded


class Source(NamedTuple):
    """The row with this `work` and `peer_name`. `beside` is what the page calls the peer."""

    work: str
    peer_name: str
    beside: str
    as_rate: bool = False


_BATCH = "answer in an Arrow batch over HTTP, indexed, random 10M"
_WRITERS = "a keyed edit with its difference over HTTP, 32 writers, random 1M"
_RECORDS = "1M records, 4,332,178 pairs"
_BOUNDED = "load, 100M edges on 10M vertices, in 512 MiB"

SOURCES = {
    "One answer in process, with an index": Source(
        "one `view.edge()` in process, indexed, random 10M", "one GET on loopback", "one Redis GET of a stored answer"
    ),
    "One answer over HTTP, from 16 connections": Source(
        "single query with a key, random 10M", "empty FastAPI route", "an empty FastAPI route", as_rate=True
    ),
    "One answer by `Client`, 1M edges": Source("a query by `Client`, one thread", "plain http.client", "`http.client`"),
    "One answer by `AsyncClient`, from 32 tasks, 1M edges": Source(
        "a query by `AsyncClient`, 32 tasks", "plain aiohttp", "plain aiohttp", as_rate=True
    ),
    "An answer in a batch over HTTP, with an index": Source(_BATCH, "key in an MGET", "a key in a Redis MGET"),
    "An answer in a batch in process, with no index": Source(
        "edge in a batch, random 10M", "plain Python", "the same algorithm in plain Python"
    ),
    "An answer in a batch on a graph with hubs, with an index": Source(
        "indexed edge in a batch, power-law 10M", "without the index", "with no index"
    ),
    "An answer in a batch on a computed torus of 10¹² edges": Source(
        "edge in a batch, torus of 10¹² edges", "of 10⁶", "on one of 10⁶"
    ),
    "Open a stored graph and give the first answer": Source(
        "open and first answer, random 10M", "NetworKit's load and solve", "NetworKit loads and solves"
    ),
    "A report on sensitivity, from 1,000 samples": Source(
        "report of 1,000 samples, random 10M", "NetworKit's load and solve", "NetworKit loads and solves"
    ),
    "Remove a matched edge, and learn what moved": Source(
        "one durable edit with its difference, random 10M", "NetworKit solves and compares", "NetworKit solves again"
    ),
    "Edits over HTTP from 32 writers, each with what moved, 1M edges": Source(
        f"{_WRITERS}, in a folder", "a durable SET in Redis, 32 clients", "durable SETs in Redis", as_rate=True
    ),
    "Add one record to a million, and learn what merged": Source(
        "one arriving record, durable, with its difference, `average-clustering`",
        "Splink clusters again",
        "Splink clusters again",
    ),
    "Add one record to a million, and issue lasting ids": Source(
        "one arriving record and an issue, both durable, 1M records", "Splink clusters again", "Splink clusters again"
    ),
    "Remove a chosen pair from an optimal assignment of 1M edges, and repair it": Source(
        "a durable edit that removes a chosen pair, with its difference, plane 1M",
        "OR-tools solving again",
        "OR-Tools solves again",
    ),
    "Sync a file in which 0.1% changed, and learn what moved": Source(
        "sync of 10M weighted edges, 0.1% changed, with the difference",
        "DuckDB's two `EXCEPT`s and an edit",
        "DuckDB finds the changes, for an edit",
    ),
    "An answer in a batch after 100,000 edits": Source(
        "edge after 100,000 edits, random 10M", "freshly loaded", "freshly loaded"
    ),
    "Pairs that move when one of 2,000 edges goes, and the rows are shuffled": Source(
        "changed by a random deletion, random 2k, rows shuffled", "networkx, maximal", "networkx's maximal matching"
    ),
    "Pairs lost, of 540 assigned, when ten bids change": Source(
        "pairs lost of 540 when ten weights change, dense, three distinct weights", "OR-tools", "OR-Tools"
    ),
    "A whole `greedy-matching`": Source("greedy matching, random 10M", "NetworKit's Suitor", "NetworKit's Suitor"),
    "A whole `weighted-matching`": Source(
        "whole `weighted-matching`, capacity 1, random 10M", "NetworKit's b-Suitor", "NetworKit's b-Suitor"
    ),
    "A whole `optimal-assignment`, 1M edges": Source(
        "`optimal-assignment`, sparse 1M, uniform weights", "OR-tools", "OR-Tools"
    ),
    "A whole `optimal-assignment` of 1,000 by 1,000": Source(
        "`optimal-assignment`, dense 1M, uniform weights", "OR-tools", "OR-Tools"
    ),
    "A whole `average-clustering` of a million records": Source(
        f"whole `average-clustering`, {_RECORDS}", "Splink", "Splink's components"
    ),
    "The whole `components` of a million records": Source(
        f"whole `components`, {_RECORDS}", "Splink", "Splink's components"
    ),
    "The first issue of ids for a million records": Source(
        "the first issue of ids, into a folder, 1M records", "Splink's clustering", "Splink's components, with no ids"
    ),
    "The 100 closest calls of a `weighted-matching`": Source(
        "`review` of 100, `weighted-matching`, random 10M", "the whole solution", "its whole solution"
    ),
    "Load an edge list, durably": Source("import, random 10M", "NetworKit's reader", "NetworKit reads it into memory"),
    "Load an edge list with text labels, 1M edges": Source(
        "import with text labels, random 1M", "networkx", "networkx"
    ),
    "Load a million records of ten fields": Source(
        "loading 1M records of ten fields from CSV into a folder, with their vertices",
        "SQLite's `executemany`",
        "SQLite's `executemany`",
    ),
    "Load 100M edges with `LCA_WORK_BYTES` at 512 MiB": Source(_BOUNDED, "with no bound", "with no bound"),
    "The memory that a load of 100M edges takes with that bound": Source(
        f"anonymous memory at peak to {_BOUNDED}", "with no bound", "with no bound"
    ),
    "The disk that an index takes": Source(
        "size of an index, power-law 10M", "the largest stored graph", "a graph without weights, at most"
    ),
    "An answer in a batch from Redis, with a cold cache": Source(
        "edge in a batch, cold cache, random 10M", "single queries", "asked one at a time"
    ),
    "An answer in a batch from Redis, with a warm cache": Source(
        "edge in a batch, warm cache, random 10M", "a folder", "from a folder"
    ),
    "Edits over HTTP from 32 writers, into Redis, 1M edges": Source(
        f"{_WRITERS}, in Redis", "in a folder", "into a folder", as_rate=True
    ),
    "Attach a PostgreSQL table and give the first answer": Source(
        "attach and give the first answer, a table of 10M", "export, load and solve", "export, load and solve it"
    ),
    "One answer from an attached PostgreSQL table": Source(
        "one answer, a table of 10M", "one prepared SELECT of a vertex's rows", "one prepared SELECT"
    ),
    "All 8 parts of a solution that fits in memory, on one thread": Source(
        "all 8 parts on one thread, random 10M", "the whole solution", "the whole solution"
    ),
    "All 8 parts of a solution that does not fit, on one thread": Source(
        "all 8 parts on one thread, random 10M, as if too large to solve", "the whole solution", "solved whole"
    ),
    "All 8 parts of a solution that does not fit, on two Dask workers": Source(
        "a solution in 8 parts on two Dask workers, random 10M", "one worker", "on one"
    ),
}


def update(page: Path, rows: Iterable[Row]) -> None:
    """Rewrites the lines whose figures are among these rows."""
    measured, lines = {(row.work, row.peer_name): row for row in rows}, page.read_text().splitlines(keepends=True)
    for at, old in enumerate(lines):
        work = old.removeprefix("| ").partition(" |")[0]
        if (source := SOURCES.get(work)) and (row := measured.get((source.work, source.peer_name))):
            ours, peer = (_rate(figure) if source.as_rate else figure.brief() for figure in (row.ours, row.peer))
            lines[at] = f"| {work} | {ours} | {source.beside}: {peer} | {row.comparison(2)} |\n"
    page.write_text("".join(lines))


def _rate(each: Figure) -> str:
    return f"{rounded(1 / each.median, 2)} a second"
