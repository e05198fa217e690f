"""Labels whose keys are chosen to want the same slots of a hash table."""

import itertools
import time

import numpy as np
import pytest

import lca
from lca.algorithms.repair import Move, Repair, net_difference
from lca.graphs.build.slots import fill_slots
from lca.kernel import ranks
from tests.redis_servers import running_redis

COUNT = 30_000
PLAIN_SIZE = (COUNT + COUNT // 2 + 2) | 1
STEPS = np.arange(1, COUNT + 1, dtype=np.uint64)
RANDOM = np.random.default_rng(0).integers(0, 2**64, COUNT, np.uint64)
CROWDING = {
    "one stored slot": STEPS * np.uint64(PLAIN_SIZE),
    "a run of stored slots": STEPS,
    "a run that the others fall into": np.concatenate([STEPS[: COUNT // 2], RANDOM[: COUNT // 2]]),
    "equal low bits": STEPS << np.uint64(32),
    "equal high bits after a multiplication": STEPS * np.uint64(pow(0x9E3779B97F4A7C15, -1, 2**64)),
}


def longest_run(slots):
    return max(len(list(run)) for empty, run in itertools.groupby(slots == 2**32 - 1) if not empty)


@pytest.mark.parametrize("keys", CROWDING.values(), ids=CROWDING)
def test_a_stored_table_has_no_long_run(keys):
    slots, colliding = fill_slots(keys)
    assert colliding is None
    assert longest_run(slots) < 1024
    assert np.array_equal(slots, fill_slots(keys.copy())[0])


def test_ordinary_keys_get_the_table_that_every_release_reads():
    assert len(fill_slots(RANDOM)[0]) == PLAIN_SIZE


def test_equal_keys_are_noticed_among_crowding_ones():
    keys = CROWDING["one stored slot"].copy()
    keys[-1] = keys[7]
    assert fill_slots(keys)[1] == (7, COUNT - 1)


@pytest.fixture(params=["folder", "redis"])
def db(request, tmp_path):
    if request.param == "folder":
        with lca.open(tmp_path) as db:
            yield db
    else:
        with running_redis(tmp_path) as server, lca.open(server.url) as db:
            yield db


def pairs_of(keys):
    return ranks.key_integers(keys).reshape(-1, 2)


def seconds_to_query(graph, pairs):
    start = time.process_time()
    assert graph.view().edges(*pairs.T).member.all()
    return time.process_time() - start


def test_crowding_labels_cost_about_as_much_as_any(db):
    """Without the salts, each of these costs over ten times as much in one store or the other."""

    def seconds(name, pairs):
        start = time.process_time()
        graph = db.create_graph(name, pairs)
        return time.process_time() - start + seconds_to_query(graph, pairs)

    usual = seconds("usual", pairs_of(RANDOM))
    assert seconds("stored", pairs_of(CROWDING["one stored slot"])) < 4 * usual
    assert seconds("cached", pairs_of(CROWDING["equal low bits"])) < 4 * usual


def test_crowding_labels_that_an_edit_added_cost_about_as_much_as_any():
    def seconds(pairs):
        with lca.open(":memory:") as db:
            graph = db.create_graph("g", [(0, 1)])
            graph.edit(add=pairs.tolist())
            return min(seconds_to_query(graph, pairs) for _ in range(3))

    assert seconds(pairs_of(CROWDING["equal high bits after a multiplication"])) < 4 * seconds(pairs_of(RANDOM))


def pairs_with_one_hash(count):
    """CPython's hash of a tuple mixes its items by steps that can be undone, so one item can cancel the other."""
    prime_1, prime_2, prime_5, words = 11400714785074694791, 14029467366897019727, 2870177450012600261, 2**64
    for u in itertools.count(1):
        mixed = (prime_5 + u * prime_2) % words
        after_first = (mixed << 31 | mixed >> 33) * prime_1
        if (v := -after_first * pow(prime_2, -1, words) % words) < 2**61 - 1:
            yield u, v
            if not (count := count - 1):
                return


def test_the_difference_of_pairs_with_one_hash_costs_about_as_much_as_any():
    def seconds(pairs):
        repair, start = Repair([Move(pair, None, 1.0) for pair in pairs], None, 0), time.process_time()
        assert net_difference([repair]).added == pairs
        return time.process_time() - start

    colliding = list(pairs_with_one_hash(8000))
    assert len(set(map(hash, colliding))) == 1
    assert min(seconds(colliding) for _ in range(3)) < 10 * seconds([(u, v - u) for u, v in colliding])
