"""Keep a table of customers deduplicated: from Splink's scores to ids that other systems can store.

    pip install splink pandas
    python examples/deduplicate.py

The customers are made-up firms, each entered up to three times with slips. A SQLite table stands in for the database in
which other systems look up a record's entity.
"""

import logging
import random
import sqlite3
from contextlib import closing

import pandas as pd
import splink
import splink.comparison_library as compare

import lca

PLACES = ["north", "south", "east", "west", "river", "hill", "bridge", "harbour", "market", "garden", "station", "mill"]
TRADES = ["bakery", "books", "cycles", "dental", "flowers", "garage", "hardware", "laundry", "printing", "tailors"]


def made_up_customers() -> tuple[pd.DataFrame, dict[str, str]]:
    """The records, and the true firm of each."""
    chance, rows, firms = random.Random(1), [], {}

    def with_a_slip(text: str) -> str:
        at = chance.randrange(len(text))
        return text[:at] + chance.choice(text) + text[at + 1 :] if chance.random() < 0.3 else text

    for firm in (f"{place} {trade}" for place in PLACES for trade in TRADES):
        fields = {"name": firm, "phone": f"0{chance.randrange(10**8, 10**9)}", "zip": f"{chance.randrange(400):05}"}
        for _ in range(chance.randint(1, 3)):
            firms[label := f"c{len(rows):03}"] = firm
            rows.append({"unique_id": label} | {name: with_a_slip(text) for name, text in fields.items()})
    return pd.DataFrame(rows), firms


def score(customers: pd.DataFrame, fields: list[str]) -> object:
    """A model that compares these fields, with Splink's default parameters. A real one would be trained."""
    comparisons = [compare.LevenshteinAtThresholds(field, [2]) for field in fields]
    settings = splink.SettingsCreator("dedupe_only", comparisons, probability_two_random_records_match=0.005)
    linker = splink.Linker(splink.DuckDBAPI().register(customers), settings, log_level=None)
    # Low scores count in a cluster's means too, so few are left out.
    return linker.inference.predict(threshold_match_probability=0.01)


class Warehouse:
    """Our own copy of the ids. Each issue brings it up to date in one transaction."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        connection.execute("CREATE TABLE customers (record PRIMARY KEY, entity)")
        connection.execute("CREATE TABLE copied AS SELECT 0 AS revision")

    def follow(self, graph: lca.Graph, view: lca.View) -> lca.IssuedIds:
        issued = view.issue_ids()
        with self.connection as db:
            (revision,) = db.execute("SELECT revision FROM copied").fetchone()
            if issued.complete and issued.previous == revision:
                rows, revision = issued.assigned, issued.revision
                db.executemany("DELETE FROM customers WHERE record = ?", [(v,) for v in issued.removed])
            else:
                # Someone else has issued or erased since, or too much changed to list.
                table = graph.ids()
                rows, revision = table.ids, table.revision
                db.execute("DELETE FROM customers")
            db.executemany("REPLACE INTO customers VALUES (?, ?)", rows)
            db.execute("UPDATE copied SET revision = ?", (revision,))
        return issued

    def entities(self) -> dict[str, int]:
        return dict(self.connection.execute("SELECT record, entity FROM customers"))


def main(db: lca.Database, warehouse: Warehouse) -> None:
    customers, firms = made_up_customers()
    graph = db.create_graph("customers", score(customers, ["name"]))
    graph.load_records(customers)
    print(f"Splink scored {graph.edges} pairs of {graph.vertices} records.")

    # A person would label a sample. Every record of each firm in it must be labelled.
    labelled = {record: firm for record, firm in firms.items() if firm.split()[0] in PLACES[:4]}
    trial = graph.create_view("trial", "average-clustering")
    best = trial.evaluate(labelled, truth="entities").best
    trial.delete()
    entities = graph.create_view("entities", "average-clustering", threshold=best.threshold)
    print(f"The best threshold has an F1 of {best.f1:.2f} on {len(labelled)} labelled records.")

    issued = warehouse.follow(graph, entities)
    print(f"The first issue gave {len(issued.assigned)} records {issued.entities} ids.")

    erased, *others = entities.clusters(min_size=3)[0].members
    before = graph.entity(v=erased).id
    graph.edit(remove_vertices=[erased])
    graph.compact()
    customers = customers[customers["unique_id"] != erased]
    warehouse.follow(graph, entities)
    after = warehouse.entities()[others[0]]
    print(f"{erased} is erased. Its entity had the id {before}, and {others[0]} still has {after}.")

    stored = warehouse.entities()
    graph.sync(score(customers, ["name", "phone", "zip"]))
    issued = warehouse.follow(graph, entities)
    kept = sum(entity == stored[record] for record, entity in warehouse.entities().items())
    f1 = entities.evaluate({v: firms[v] for v in stored}, truth="entities").own.f1
    print(f"A better model reaches an F1 of {f1:.2f}, and {kept} of {len(stored)} records keep their ids.")

    old_id, _ = issued.retired[0]
    now = graph.entity(id=old_id)
    names = [record["name"] for record in graph.records(now.members)]
    print(f"An invoice still has the id {old_id}, which now leads to {now.id}: {', '.join(names)}.")
    print("The warehouse agrees with the graph:", warehouse.entities() == dict(graph.ids()))


if __name__ == "__main__":
    logging.getLogger("splink").setLevel(logging.ERROR)
    with lca.open(":memory:") as database, closing(sqlite3.connect(":memory:")) as connection:
        main(database, Warehouse(connection))
