import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lca import columns, labels
from lca.graphs.filters.threshold import DegreeThreshold
from lca.kernel import ranks
from tests import reference
from tests.algorithms.graphs import seeds

spellings = st.one_of(
    st.integers(-(2**65), 2**65),
    st.integers(-(2**65), 2**65).map(str),
    st.text("0123456789-+. e", min_size=1, max_size=21),
    st.text(min_size=1),
)


@given(st.lists(spellings))
def test_labels_keys_and_their_order_are_those_of_the_reference(raw):
    wanted, column = [reference.label(v) for v in raw], columns.column(raw)
    assert [labels.label(v) for v in raw] == columns.to_labels(column) == wanted
    assert [ranks.key(v) for v in wanted] == columns.keys(column)[0].tolist() == [reference.key(v) for v in wanted]
    assert [wanted[i] for i in columns.sort_order(column)] == sorted(wanted, key=reference.label_order)


@given(seeds, spellings.map(reference.label), spellings.map(reference.label))
def test_ranks_and_draws_are_those_of_the_reference(seed, v, w):
    assert ranks.rank(seed, v) == reference.rank(seed, reference.VERTEX_TAG, v)[0]
    assert ranks.rank(seed, v, w) == reference.rank(seed, reference.EDGE_TAG, v, w)[0]
    assert DegreeThreshold(7.5, 0.3, seed).threshold == reference.laplace_threshold(seed, 7.5, 0.3)


@given(st.lists(st.integers(-(2**63), 2**63 - 1)))
def test_an_integer_can_be_recovered_from_its_key(integers):
    keys = np.array([reference.key(v) for v in integers], np.uint64)
    assert ranks.key_integers(keys).tolist() == integers
