"""Whole solutions and exact reports. This module also runs under release 0.1.0, so it imports only what that has."""

import time
from pathlib import Path

import lca
from benchmarks.graphs import Edges


def least_seconds(store: Path, edges: Edges, reports: bool) -> float:
    """Of three greedy matchings, or three exact reports."""
    with lca.open(store) as db:
        view, taken = db.create_graph("g", edges, replace=True).view(), []
        for _ in range(3):
            began = time.perf_counter()
            if reports:
                view.sensitivity(samples="all", seeds=[0])
            else:
                view.solution()
            taken.append(time.perf_counter() - began)
        return min(taken)
