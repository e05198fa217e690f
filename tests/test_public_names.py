"""What is public is released, so a change to these lists is a decision."""

import inspect
import re
import subprocess
import sys

import pytest

import lca
import lca.sensitivity
from tests.servers import ROOT

ERRORS = {
    *("already-exists", "budget-exceeded", "edge-not-found", "forbidden", "graph-not-found", "invalid-file"),
    *("invalid-request", "overloaded", "store-unavailable", "too-large", "unauthorized", "unsupported"),
    *("version-conflict", "version-expired", "version-not-found", "vertex-not-found", "view-not-found"),
    "entity-not-found",
}
NAMES = {
    *("AsyncClient", "AsyncGraph", "AsyncView", "Client", "Database", "Error", "Graph", "RemoteGraph", "RemoteView"),
    *("Table", "Torus", "View", "open"),
}
RESULTS = {
    *("Evaluation", "EvaluationRow", "RecordsResult", "Review", "ReviewPair"),
    *("AdoptedIds", "Decision", "Decisions", "Entity", "Ids", "IssuedIds", "Workload", "Workloads"),
    *("AlgorithmInfo", "Batch", "Bucket", "CapacityChange", "Change", "Cluster", "ClusterAnswer", "ClusterEvent"),
    *("Clusters", "Difference", "EdgeAnswer", "EdgeChange", "EditResult", "Estimate", "Explanation", "Export"),
    *("Feed", "FoundVertices", "GraphInfo", "History", "LoadReport", "MarkChange", "Neighbor", "NeighborAnswer"),
    *("Neighbors", "Preview", "ProbeStats", "RankedEdge", "Sample", "SensitivityReport", "Solution"),
    *("SolutionEstimate", "Stats", "Step", "Tick", "VersionInfo", "VertexAnswer", "ViewInfo"),
}
TOOLBOX = {
    *("CountedGraph", "ExponentialMechanism", "average_sensitivity", "choice_bound", "earth_movers_distance"),
    *("lca_bound", "oracle_report", "rank", "removals_bound", "sequence_bound", "total_variation"),
}
SURFACES = [
    (
        (lca.Database, lca.Client, lca.AsyncClient),
        "algorithms attach_graph close create_graph delete_graph graph graphs",
    ),
    (
        (lca.Graph, lca.RemoteGraph, lca.AsyncGraph),
        "adopt_ids compact create_view cursor decisions delete delete_view edges edit entity export export_to find "
        "history ids info list_views load load_records neighbor neighbors records revert sample sync version vertices "
        "view views write_workbook",
    ),
    (
        (lca.View, lca.RemoteView, lca.AsyncView),
        "algorithm changes cluster clusters delete edge edges estimate evaluate explain guarantee hold info issue_ids "
        "local notes review seed sensitivity solution stats to_dask vertex vertices workloads",
    ),
]


def error_name(code):
    return code.title().replace("-", "") + "Error"


def test_the_package_has_these_names():
    assert set(lca.__all__) == NAMES | RESULTS | set(map(error_name, ERRORS))
    assert all(callable(getattr(lca, name)) for name in lca.__all__)


def test_the_toolbox_has_these_names_and_the_manual_has_each():
    assert set(lca.sensitivity.__all__) == TOOLBOX
    assert all(callable(getattr(lca.sensitivity, name)) for name in TOOLBOX)
    code = " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs/sensitivity.md").read_text()))
    assert TOOLBOX - set(re.findall(r"\w+", code)) == set()


def test_each_error_is_named_after_its_code():
    for code in ERRORS:
        kind = getattr(lca, error_name(code))
        assert (kind.code, kind.__bases__) == (code, (lca.Error,))


def parameters(member):
    found = inspect.signature(member).parameters.values() if inspect.isfunction(member) else []
    return [(each.name, each.kind, each.default) for each in found if each.name != "self"]


@pytest.mark.parametrize(("kinds", "names"), SURFACES, ids=["database", "graph", "view"])
def test_the_engine_and_both_clients_have_one_surface(kinds, names):
    engine, *clients = (
        {name: parameters(getattr(kind, name)) for name in dir(kind) if not name.startswith("_")} for kind in kinds
    )
    assert list(engine) == names.split()
    assert clients == [engine, engine]


def test_the_manual_has_each_public_name():
    code = " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs/python.md").read_text()))
    public = {*lca.__all__, *(name for _, names in SURFACES for name in names.split())}
    assert public - set(re.findall(r"\w+", code)) == set()


@pytest.mark.parametrize("start", ["import lca", "import lca.app.cli; lca.app.cli.main(['--help'])"])
def test_starting_imports_no_heavy_library(start):
    heavy = {"fastapi", "httpx", "networkx", "numpy", "pandas", "plotly", "pyarrow", "redis", "scipy"}
    script = f"{start}; import sys; print(*sys.modules, file=sys.stderr)"
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert "lca.errors" in run.stderr
    assert heavy & set(run.stderr.split()) == set()
