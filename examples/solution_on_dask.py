"""Write a view's solution to a folder of Parquet files, from a Dask cluster.

    python examples/solution_on_dask.py STORE GRAPH FOLDER [--view NAME] [--parts N] [--scheduler ADDRESS]

STORE is a Redis URL, a folder that every worker can read, or the http:// address of a service. Each task opens it and
finds one part, so no process holds the whole graph or solution. Without --scheduler, workers start on this machine.
It needs `pip install lca[dask]`.
"""

import argparse
import sys

import distributed

import lca


def connect_to_dask(scheduler: str | None) -> distributed.Client:
    if scheduler:
        return distributed.Client(scheduler)
    return distributed.Client(threads_per_worker=1, dashboard_address=None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("store")
    parser.add_argument("graph")
    parser.add_argument("folder", help="where the files go, one for each part")
    parser.add_argument("--view", default="matching")
    parser.add_argument("--parts", type=int, default=16, help="several for each worker")
    parser.add_argument("--scheduler", help="the address of a Dask scheduler, such as tcp://scheduler:8786")
    given = parser.parse_args()
    is_service = given.store.startswith(("http://", "https://"))
    try:
        with lca.Client(given.store) if is_service else lca.open(given.store) as db:
            graph = db.graph(given.graph)
            version = graph.version
            # Edits may go on meanwhile: every part is of this version.
            frame = graph.view(given.view).to_dask(given.parts, version=version)
            with connect_to_dask(given.scheduler):
                frame.to_parquet(given.folder, write_index=False)
    except (lca.Error, OSError) as error:
        sys.exit(f"error: {error}")
    print(f"Wrote version {version} of {given.view} to {given.folder}, in {given.parts} parts.")


if __name__ == "__main__":
    main()
