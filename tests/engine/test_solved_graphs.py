import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import lca
from lca.engine.queries.solved_graphs import Solutions
from lca.engine.shared_results import SharedResults
from lca.kernel.deadline import Deadline


class Waiting(Deadline):
    """Says when a thread has begun to wait for another's solve."""

    def __init__(self, seconds, began):
        super().__init__(seconds)
        self.began = began

    @property
    def remaining(self):
        self.began.set()
        return super().remaining


def beside_a_solve(outcome, seconds):
    """What a thread gets that comes while another solves. That solve ends with `outcome`, once this thread waits."""
    solutions, solving, waiting = SharedResults(100, lambda _: ()), threading.Event(), threading.Event()

    def first():
        solving.set()
        waiting.wait()
        return outcome()

    with ThreadPoolExecutor(1) as pool:
        pool.submit(solutions.get, "token", first, Deadline())
        solving.wait()
        return solutions.get("token", lambda: "own", Waiting(seconds, waiting))


def raising(error):
    def fail():
        raise error

    return fail


def test_threads_share_a_solve():
    assert beside_a_solve(lambda: "shared", float("inf")) == "shared"


def test_a_refusal_is_kept():
    solutions = Solutions(100)
    for solve in raising(lca.UnsupportedError("odd cycle")), list:
        with pytest.raises(lca.UnsupportedError, match="odd cycle"):
            solutions.get(("view", "token"), solve, Deadline())


@pytest.mark.parametrize("error", [KeyboardInterrupt(), lca.BudgetExceededError("late")], ids=repr)
def test_a_thread_does_not_inherit_the_ctrl_c_or_the_deadline_of_another(error):
    assert beside_a_solve(raising(error), 60) == "own"


def test_a_thread_waits_no_longer_than_its_own_deadline():
    solutions = SharedResults(100, lambda _: ())

    def solve():
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(solutions.get, "token", list, Deadline(0.01)).exception()

    assert isinstance(solutions.get("token", solve, Deadline()), lca.BudgetExceededError)
