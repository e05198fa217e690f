import pytest

import lca


@pytest.fixture(scope="module", params=["greedy-matching", "lexicographic-matching"])
def view(request):
    edges = [("Ana", "McDonald  Ltd "), ("Zoe\u0308", "left:7"), (1, 2)]
    return lca.open(":memory:").create_graph("g", edges).create_view("v", request.param)


@pytest.mark.parametrize(
    ("asked", "meant"),
    [
        ("ana ", "Ana"),
        ("mcdonald ltd", "McDonald  Ltd "),
        ("Zo\xeb", "Zoe\u0308"),
        ("zoe", "Zoe\u0308"),
        (7, "left:7"),
        (" 1", 1),
    ],
)
def test_a_label_that_differs_in_case_accents_spaces_form_or_side_is_suggested(view, asked, meant):
    with pytest.raises(lca.VertexNotFoundError) as raised:
        view.vertex(asked)
    assert raised.value.detail.endswith(f"Did you mean {meant!r}?")


def test_nothing_is_suggested_for_a_stranger(view):
    with pytest.raises(lca.VertexNotFoundError, match=r"version 0\.$"):
        view.vertex("anna")


def test_an_edge_query_says_which_end_is_unknown(view):
    with pytest.raises(lca.EdgeNotFoundError, match=r"version 0\. 'ANA' is not a vertex\. Did you mean 'Ana'\?$"):
        view.edge(1, "ANA")
    with pytest.raises(lca.EdgeNotFoundError, match=r"version 0\.$"):
        view.edge(1, "Ana")
