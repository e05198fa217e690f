"""Ask about a graph's matching, cover or clustering without solving it.

Start with `lca.open`, which runs the engine in this process, or with `lca.Client`, which reaches a service.

>>> with lca.open(":memory:") as db:
...     db.create_graph("friends", [("ana", "ben"), ("cai", "dev")]).view("matching").vertex("dev").partner
'cai'

The names in `__all__` and in `lca.sensitivity.__all__` are the public interface. Every other module is internal.
"""

import importlib
from typing import TYPE_CHECKING

from lca.errors import (
    AlreadyExistsError,
    BudgetExceededError,
    EdgeNotFoundError,
    EntityNotFoundError,
    Error,
    ForbiddenError,
    GraphNotFoundError,
    InvalidFileError,
    InvalidRequestError,
    OverloadedError,
    StoreUnavailableError,
    TooLargeError,
    UnauthorizedError,
    UnsupportedError,
    VersionConflictError,
    VersionExpiredError,
    VersionNotFoundError,
    VertexNotFoundError,
    ViewNotFoundError,
)

__version__ = "0.3.0"

__all__ = [
    "AdoptedIds",
    "AlgorithmInfo",
    "AlreadyExistsError",
    "AsyncClient",
    "AsyncGraph",
    "AsyncView",
    "Batch",
    "Bucket",
    "BudgetExceededError",
    "CapacityChange",
    "Change",
    "Client",
    "Cluster",
    "ClusterAnswer",
    "ClusterEvent",
    "Clusters",
    "Database",
    "Decision",
    "Decisions",
    "Difference",
    "EdgeAnswer",
    "EdgeChange",
    "EdgeNotFoundError",
    "EditResult",
    "Entity",
    "EntityNotFoundError",
    "Error",
    "Estimate",
    "Evaluation",
    "EvaluationRow",
    "Explanation",
    "Export",
    "Feed",
    "ForbiddenError",
    "FoundVertices",
    "Graph",
    "GraphInfo",
    "GraphNotFoundError",
    "History",
    "Ids",
    "InvalidFileError",
    "InvalidRequestError",
    "IssuedIds",
    "LoadReport",
    "MarkChange",
    "Neighbor",
    "NeighborAnswer",
    "Neighbors",
    "OverloadedError",
    "Preview",
    "ProbeStats",
    "RankedEdge",
    "RecordsResult",
    "RemoteGraph",
    "RemoteView",
    "Review",
    "ReviewPair",
    "Sample",
    "SensitivityReport",
    "Solution",
    "SolutionEstimate",
    "Stats",
    "Step",
    "StoreUnavailableError",
    "Table",
    "Tick",
    "TooLargeError",
    "Torus",
    "UnauthorizedError",
    "UnsupportedError",
    "VersionConflictError",
    "VersionExpiredError",
    "VersionInfo",
    "VersionNotFoundError",
    "VertexAnswer",
    "VertexNotFoundError",
    "View",
    "ViewInfo",
    "ViewNotFoundError",
    "Workload",
    "Workloads",
    "open",
]

if TYPE_CHECKING:
    from lca.client import AsyncClient, AsyncGraph, AsyncView, Client, RemoteGraph, RemoteView
    from lca.engine.database import Database, open
    from lca.engine.graph import Graph
    from lca.engine.view import View
    from lca.models import (
        AdoptedIds,
        AlgorithmInfo,
        Bucket,
        CapacityChange,
        Change,
        Cluster,
        ClusterAnswer,
        ClusterEvent,
        Clusters,
        Decision,
        Decisions,
        Difference,
        EdgeAnswer,
        EdgeChange,
        EditResult,
        Entity,
        Estimate,
        Evaluation,
        EvaluationRow,
        Explanation,
        Feed,
        FoundVertices,
        GraphInfo,
        History,
        Ids,
        IssuedIds,
        LoadReport,
        MarkChange,
        Neighbor,
        NeighborAnswer,
        Neighbors,
        Preview,
        ProbeStats,
        RankedEdge,
        RecordsResult,
        Review,
        ReviewPair,
        Sample,
        SensitivityReport,
        SolutionEstimate,
        Stats,
        Step,
        Table,
        Tick,
        Torus,
        VersionInfo,
        VertexAnswer,
        ViewInfo,
        Workload,
        Workloads,
    )
    from lca.results import Batch, Export, Solution
else:
    # These bring in NumPy, Arrow and pydantic, so they are imported on first use. The other names are models.
    _MODULES = {
        **dict.fromkeys(
            ["AsyncClient", "AsyncGraph", "AsyncView", "Client", "RemoteGraph", "RemoteView"], "lca.client"
        ),
        **dict.fromkeys(["Database", "open"], "lca.engine.database"),
        "Graph": "lca.engine.graph",
        "View": "lca.engine.view",
        **dict.fromkeys(["Batch", "Export", "Solution"], "lca.results"),
    }

    def __getattr__(name: str) -> object:
        if name == "sensitivity":
            return importlib.import_module("lca.sensitivity")
        if name not in __all__:
            raise AttributeError(f"module 'lca' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(_MODULES.get(name, "lca.models")), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "sensitivity"]
