from bisect import bisect_left

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lca.graphs.scans import prefixes
from lca.graphs.scans.prefixes import SortedLabels, fold
from tests.behaviour.expected import in_order
from tests.reference import label, label_order

TEXTS = st.text("aAáÁ\u0301sSßﬆ1-日\U0010ffff", max_size=4)
INTEGERS = st.integers(-130, 130) | st.sampled_from([-(2**63), 2**63 - 1, 10**18])
LABELS = (TEXTS.filter(bool) | INTEGERS).map(label)


@given(st.sets(LABELS, max_size=60), TEXTS | st.from_regex(r"-?[0-9]{0,2}", fullmatch=True), st.none() | LABELS)
def test_the_search_finds_what_a_look_at_every_label_finds(labels, prefix, after):
    labels = in_order(labels)
    later = [v for v in labels if after is None or label_order(v) > label_order(after)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(prefixes, "LABELS_PER_READ", 3)
        found = list(SortedLabels.of(labels).starting_with(prefix, after))
    assert found == [v for v in later if fold(str(v)).startswith(fold(prefix))]


def test_the_search_reads_few_of_a_billion_labels():
    reads = []

    def at(position):
        return f"record-{position:09}"

    def between(start, end):
        reads.append(start)
        return [at(position) for position in range(start, end)]

    def places(asked):
        return [bisect_left(range(10**9), label_order(v), key=lambda i: label_order(at(i))) for v in asked]

    found = list(SortedLabels(10**9, between, places).starting_with("RÉCORD-87654321", None))
    assert found == [f"record-87654321{digit}" for digit in range(10)]
    assert len(reads) < 100
