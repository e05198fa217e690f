"""The requests and answers that every layer shares. Their fields are the fields of the HTTP interface."""

from lca.models.answers import ADDED_FIELDS, ClusterAnswer, EdgeAnswer, NeighborAnswer, Sample, VertexAnswer
from lca.models.base import Edge, Element, Flag, Label, Model, Numeric, Progress, Request, Result, Seed, describe, parse
from lca.models.decisions import Decision, DecisionFilter, Decisions
from lca.models.differences import Change, ClusterEvent, Difference, EditResult, Feed
from lca.models.edits import Addition, Edit
from lca.models.explanations import Explanation, RankedEdge, Step
from lca.models.graphs import GraphInfo, Torus
from lca.models.history import CapacityChange, EdgeChange, History, Hold, MarkChange, Revert, SyncOptions, VersionInfo
from lca.models.ids import AdoptedIds, Entity, Ids, IssuedIds
from lca.models.listings import PAGE_ITEMS, Cluster, Clusters, FoundVertices, Neighbor, Neighbors
from lca.models.loading import Column, LoadOptions, LoadReport, Preview
from lca.models.records import RecordsResult
from lca.models.reviews import Evaluation, EvaluationRequest, EvaluationRow, Review, ReviewPair
from lca.models.sensitivity import Estimate, EstimateRequest, SensitivityReport, SensitivityRequest, SolutionEstimate
from lca.models.stats import Bucket, ProbeStats, Stats, Tick
from lca.models.tables import Table
from lca.models.views import AlgorithmInfo, ViewInfo
from lca.models.workloads import Workload, Workloads

__all__ = [
    "ADDED_FIELDS",
    "PAGE_ITEMS",
    "Addition",
    "AdoptedIds",
    "AlgorithmInfo",
    "Bucket",
    "CapacityChange",
    "Change",
    "Cluster",
    "ClusterAnswer",
    "ClusterEvent",
    "Clusters",
    "Column",
    "Decision",
    "DecisionFilter",
    "Decisions",
    "Difference",
    "Edge",
    "EdgeAnswer",
    "EdgeChange",
    "Edit",
    "EditResult",
    "Element",
    "Entity",
    "Estimate",
    "EstimateRequest",
    "Evaluation",
    "EvaluationRequest",
    "EvaluationRow",
    "Explanation",
    "Feed",
    "Flag",
    "FoundVertices",
    "GraphInfo",
    "History",
    "Hold",
    "Ids",
    "IssuedIds",
    "Label",
    "LoadOptions",
    "LoadReport",
    "MarkChange",
    "Model",
    "Neighbor",
    "NeighborAnswer",
    "Neighbors",
    "Numeric",
    "Preview",
    "ProbeStats",
    "Progress",
    "RankedEdge",
    "RecordsResult",
    "Request",
    "Result",
    "Revert",
    "Review",
    "ReviewPair",
    "Sample",
    "Seed",
    "SensitivityReport",
    "SensitivityRequest",
    "SolutionEstimate",
    "Stats",
    "Step",
    "SyncOptions",
    "Table",
    "Tick",
    "Torus",
    "VersionInfo",
    "VertexAnswer",
    "ViewInfo",
    "Workload",
    "Workloads",
    "describe",
    "parse",
]
