"""The behaviour suite's tests that only read, and need no index or whole-graph view, on attached tables."""

import networkx as nx
import pytest

import lca
from tests.behaviour import test_answers, test_budgets, test_explanations, test_sensitivity
from tests.behaviour.expected import MIXED

READ_ONLY = {
    test_answers: [
        "test_an_edge_at_a_hidden_vertex_is_an_edge_and_not_a_member",
        "test_a_query_remembers_nothing_of_other_queries",
        "test_a_batch_takes_any_kind_of_column_and_gives_numpy_columns",
        "test_a_large_batch_keeps_the_order_asked",
        "test_a_solution_converts_to_networkx_and_arrow",
        "test_stats_count_each_item_of_a_batch",
    ],
    test_budgets: [name for name in vars(test_budgets) if name.startswith("test_")],
    test_explanations: [
        "test_the_reason_for_an_edge_that_is_out_names_the_edge_that_beat_it",
        "test_what_cannot_be_answered_cannot_be_explained",
    ],
    test_sensitivity: [
        "small",
        "test_an_exact_report_is_the_brute_force_mean_below_its_bounds",
        "test_the_bounds_hold_where_a_degree_test_is_one_probe",
        "test_a_sampled_report_has_intervals_and_repeats_itself",
        "test_a_report_is_exact_only_with_all_samples_given_seeds_and_one_removal",
        "test_removing_every_edge_of_a_matching_changes_as_many_elements",
        "test_a_sample_over_budget_makes_the_bounds_larger",
    ],
}
globals().update({name: getattr(module, name) for module, names in READ_ONLY.items() for name in names})


@pytest.fixture
def db(db, tables, monkeypatch):
    """Its `create_graph` writes a table, and attaches that."""

    def create_graph(self, name, data):
        return self.attach_graph(name, lca.Table("shop", tables.of_graph(nx.Graph(data))))

    monkeypatch.setattr(lca.Database, "create_graph", create_graph)
    return db


@pytest.fixture
def other(db):
    return db


@pytest.fixture
def graph(db):
    return db.create_graph("g", MIXED)


@pytest.fixture
def path(db):
    return db.create_graph("path", [(1, 2), (2, 3), (3, 4)])
