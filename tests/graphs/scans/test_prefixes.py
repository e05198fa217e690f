from hypothesis import given
from hypothesis import strategies as st

from lca.graphs.scans.prefixes import SortedLabels, fold
from tests.behaviour.expected import in_order
from tests.reference import label, label_order

TEXTS = st.text("aAáÁ\u0301sSßﬆ1-日", max_size=4)
INTEGERS = st.integers(-130, 130) | st.sampled_from([-(2**63), 2**63 - 1, 10**18])
LABELS = (TEXTS.filter(bool) | INTEGERS).map(label)


@given(st.sets(LABELS, max_size=60), TEXTS | st.from_regex(r"-?[0-9]{0,2}", fullmatch=True), st.none() | LABELS)
def test_the_search_finds_what_a_look_at_every_label_finds(labels, prefix, after):
    labels = in_order(labels)
    later = [v for v in labels if after is None or label_order(v) > label_order(after)]
    found = SortedLabels(len(labels), labels.__getitem__).starting_with(prefix, after)
    assert list(found) == [v for v in later if fold(str(v)).startswith(fold(prefix))]


def test_the_search_reads_few_of_a_billion_labels():
    read = []

    def at(position):
        read.append(position)
        return f"record-{position:09}"

    found = list(SortedLabels(10**9, at).starting_with("RÉCORD-87654321", None))
    assert found == [f"record-87654321{digit}" for digit in range(10)]
    assert len(read) < 5000
