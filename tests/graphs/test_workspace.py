import os
import resource
import signal
import tempfile

import numpy as np
import pytest

from lca.errors import StoreUnavailableError
from lca.graphs.workspace import Workspace


def test_arrays_stay_in_memory_until_half_the_limit_is_in_use():
    workspace = Workspace(2**21)
    first, second, third = (workspace.empty(2**19, np.uint8) for _ in range(3))
    assert [array.flags.owndata for array in (first, second, third)] == [True, True, False]
    view = first[:1]
    del first
    assert not workspace.fits(2**19)
    del view
    assert workspace.fits(2**19)


def test_a_spilled_array_has_no_name_on_disk_and_closes_its_file(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    descriptors = len(os.listdir("/dev/fd"))  # noqa: PTH208
    array = Workspace(1).copy(np.arange(100_000))
    assert array.sum() == 99_999 * 50_000
    assert not list(tmp_path.iterdir())
    del array
    assert len(os.listdir("/dev/fd")) <= descriptors  # noqa: PTH208


def test_a_disk_without_room_is_a_named_error():
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**24, limits[1]))
    try:
        with pytest.raises(StoreUnavailableError, match=r"LCA_WORK_BYTES.*File too large.*TMPDIR"):
            Workspace(1).empty(2**25, np.uint8)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
