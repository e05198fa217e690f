"""Threads that help with a large batch, on the cores that no other batch of this process is using."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress

# One item for each thread that works on a large batch. A list's append and pop need no lock.
_working: list[None] = []
os.register_at_fork(after_in_child=_working.clear)


def run_together(work: Callable[[], None], stop: Callable[[], None], most_threads: int) -> None:
    """Runs `work` here, and at once in as many more threads as leave the process with `most_threads` at such work.

    Each call of `work` takes items from a common list until none is left. So nobody waits for a thread to be free.
    `stop` makes all the calls end soon. The first error is raised after they have.
    """
    errors: list[BaseException] = []

    def work_or_stop() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)
            stop()

    helpers: list[threading.Thread] = []
    _working.append(None)
    try:
        # A new thread, unlike one from a pool, has the priority of this one. The system may have none to give.
        with suppress(RuntimeError):
            while len(_working) < most_threads:
                helper = threading.Thread(target=work_or_stop, name="lca-batch", daemon=True)
                helper.start()
                helpers.append(helper)
                _working.append(None)
        work_or_stop()
        for helper in helpers:
            helper.join()
    except BaseException:
        stop()
        for helper in helpers:
            helper.join()
        raise
    finally:
        del _working[: 1 + len(helpers)]
    if errors:
        raise errors[0]
