"""Pair riders with cars from a table that others keep writing, without copying it.

python examples/attach_table.py

It makes a SQLite file to stand in for your database. For PostgreSQL, only the URL differs.
"""

import random
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import lca

RIDERS, OFFERS_EACH = 10_000, 4


def make_table(connection: sqlite3.Connection) -> None:
    chance = random.Random(1)
    offers = (
        (rider, car, chance.randint(1, 30))
        for rider in range(RIDERS)
        for car in chance.sample(range(RIDERS), OFFERS_EACH)
    )
    with connection:
        connection.execute("CREATE TABLE offers (rider INTEGER, car INTEGER, minutes INTEGER)")
        connection.executemany("INSERT INTO offers VALUES (?, ?, ?)", offers)
        # Attaching a table that lacks these gives a note with the statements to run.
        connection.execute("CREATE INDEX offers_by_rider ON offers (rider, car, minutes)")
        connection.execute("CREATE INDEX offers_by_car ON offers (car, rider, minutes)")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, closing(sqlite3.connect(Path(folder, "rides.db"))) as connection:
        make_table(connection)
        # A service takes the same name from LCA_DATABASE_RIDES.
        with lca.open(":memory:", databases={"rides": f"sqlite:///{folder}/rides.db"}) as db:
            offers = lca.Table("rides", "offers", source="rider", target="car", weight="minutes")
            live = db.attach_graph("live", offers, bipartite=True)
            nearest = live.create_view("nearest", "weighted-matching", prefer="low")

            answer = nearest.vertex("left:7")
            print(f"Rider 7 gets {answer.partner}. That took {answer.probes} probes of {RIDERS * OFFERS_EACH:,} rows.")
            print(nearest.explain("left:7").reason)

            with connection:
                connection.execute("INSERT INTO offers VALUES (7, 10001, 0)")
            print(f"Once a free car stops beside them, rider 7 gets {nearest.vertex('left:7').partner}.")

            pairs = nearest.estimate(samples=500).size
            print(f"Between {pairs.low:,.0f} and {pairs.high:,.0f} riders have a car, by a sample.")
            print(f"Reading the whole table gives {nearest.solution().size:,}.")


if __name__ == "__main__":
    main()
