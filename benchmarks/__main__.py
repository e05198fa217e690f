"""`python -m benchmarks [--quick] [--docs] [SECTION ...]`, which `make bench` runs."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import (
    assignments,
    bounded_work,
    clients,
    decisions,
    edits,
    entities,
    held_edges,
    ids,
    large_clusters,
    loading,
    orders,
    pair_tables,
    published,
    queries,
    reading_back,
    records,
    report,
    reviewing,
    scored_solving,
    service,
    solving,
    splink_scores,
    sql_tables,
    syncing,
    with_redis,
    writers,
)
from benchmarks.setting import Setting

ROOT = Path(__file__).parent.parent
SECTIONS = {
    "Quality": [scored_solving.quality, entities.quality, splink_scores.quality],
    "Scores": [orders.by_weight, scored_solving.weighted, scored_solving.assignment, scored_solving.stability],
    "Assignments": [
        assignments.whole_solves,
        assignments.against_the_release,
        assignments.repairs,
        assignments.under_a_stream,
        assignments.every_weight,
    ],
    "Held edges": [held_edges.with_a_solution_held],
    "Entities": [entities.speed],
    "Reviewing": [reviewing.closest_calls, reviewing.evaluation, records.loading_and_looking_up],
    "Against a table in Redis": [with_redis.as_a_table],
    "Queries": [queries.against_plain_python, queries.index, queries.growth, queries.threads],
    "Order by degree": [orders.degree_against_phases, orders.by_degree, orders.estimates],
    "HTTP": [service.single, service.beside_heavy_work, service.dashboard],
    "Clients": [clients.blocking, clients.asynchronous],
    "Edits": [edits.one_edit, edits.many_edges, edits.after_edits],
    "Lasting ids": [ids.issuing],
    "Decisions": [decisions.one_pin, decisions.listing],
    "Writers": [
        writers.many_writers,
        writers.in_process,
        writers.query_beside_a_flood,
        writers.followed,
        writers.beside_a_flood,
    ],
    "Sync": [syncing.nightly],
    "Reading back": [reading_back.export, reading_back.neighbors, reading_back.parts],
    "Large clusters": [large_clusters.small_questions],
    "Stability": [edits.stability, edits.reports],
    "Whole solutions": [solving.greedy, solving.against_the_first_release, solving.others],
    "Loading": [loading.integers, loading.text_labels, loading.opening, loading.starting],
    "Pair tables": [pair_tables.other_columns, pair_tables.growth],
    "Every format against the last release": [pair_tables.against_the_last_release],
    "Formats": [loading.growth],
    "Redis as the store": [with_redis.as_a_store, with_redis.reports],
    "A table in PostgreSQL": [sql_tables.attached],
    "Dask": [reading_back.parts_on_dask],
    "Bounded work": [bounded_work.bounded],
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Measure lca beside its peers.")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"the start of any of: {', '.join(SECTIONS)}")
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--quick", action="store_true", help="small graphs, for which the targets were not set")
    size.add_argument("--docs", action="store_true", help="write the figures and the plots into the docs")
    given = parser.parse_args()
    starts = tuple(word.lower() for word in given.sections) or ("",)
    if not (chosen := {title: [] for title in SECTIONS if title.lower().startswith(starts)}):
        parser.error(f"no section starts with {' or '.join(given.sections)}")
    (ROOT / "build").mkdir(exist_ok=True)
    began = time.monotonic()
    # Not in the system's temporary folder, which may be memory, where a durable write costs nothing.
    with tempfile.TemporaryDirectory(dir=ROOT / "build", prefix="bench-") as folder:
        setting = Setting(Path(folder), given.quick)
        with setting.db:
            for title, rows in chosen.items():
                print(f"\n### {title}\n\n{report.HEAD}", flush=True)
                for row in (row for measure in SECTIONS[title] for row in measure(setting)):
                    rows.append(row)
                    print(report.line(row), flush=True)
                if given.docs:
                    published.update(ROOT / "README.md", rows)
                    published.update(ROOT / "docs" / "performance.md", rows)
    verdicts = [row.met for rows in chosen.values() for row in rows if row.met is not None]
    print(f"\n{sum(verdicts)} of {len(verdicts)} targets met, in {time.monotonic() - began:.0f} s.", file=sys.stderr)
    if given.docs and chosen.keys() >= {"Against a table in Redis", "Queries", "HTTP"}:
        (ROOT / "docs" / "performance.svg").write_text(report.plot(setting.plotted))
    if given.docs and "Quality" in chosen:
        (ROOT / "docs" / "quality.svg").write_text(report.quality_plot(chosen["Quality"]))


if __name__ == "__main__":
    main()
