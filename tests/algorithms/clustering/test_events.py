import random

from lca.algorithms.clustering.events import CLUSTERS
from tests import reference
from tests.algorithms.clustering.cases import LABELS
from tests.behaviour import expected


def random_clusters(chance):
    groups = {}
    for v in chance.sample(LABELS[:8], chance.randint(0, 8)):
        groups.setdefault(chance.randrange(4), []).append(v)
    return {v: min(members, key=str) for members in groups.values() for v in members}


def test_the_changed_elements_alone_give_the_events_of_the_whole_solutions():
    chance, kinds = random.Random(0), set()
    for _ in range(1500):
        before, after = random_clusters(chance), random_clusters(chance)
        events = CLUSTERS.difference(*expected.difference(before.items(), after.items())).events
        assert [event.model_dump() for event in events] == reference.cluster_events(before, after)
        names = [name for event in events for name in {*event.before, *event.after}]
        assert len(names) == len(set(names))
        kinds |= {event.kind for event in events}
    assert kinds == {"renamed", "merged", "split", "regrouped"}
