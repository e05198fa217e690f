"""That `make sanitize` checks what it says. These tests run only under it."""

import os
import subprocess
import sys

import pytest

from lca.kernel import memory
from tests.needs import SANITIZED

pytestmark = pytest.mark.skipif(not SANITIZED, reason="runs under make sanitize")

REPORTS = {
    "index_where_nothing_is_raised": "Out of bounds",
    "overrun_an_array": "heap-buffer-overflow",
    "overrun_in_an_arena": "heap-buffer-overflow",
    "underrun_in_an_arena": "use-after-poison",
    "overflow": "signed integer overflow",
    "convert_a_float": "outside the range of representable values",
}


def call(functions, excess, reports):
    code = "import planted_faults" + "".join(f"; planted_faults.{function}({excess})" for function in functions)
    environment = os.environ | {"SANITIZER_REPORTS": str(reports)}
    return subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True)


def test_the_tests_use_the_checked_build():
    assert "/build/sanitize/" in memory.__file__


def test_sound_code_leaves_no_report(tmp_path):
    assert call([*REPORTS, "index_a_view"], 0, tmp_path).returncode == 0
    assert "".join(report.read_text() for report in tmp_path.iterdir()) == ""


@pytest.mark.parametrize("function", REPORTS)
def test_a_planted_fault_leaves_a_report(function, tmp_path):
    call([function], 1, tmp_path)
    assert REPORTS[function] in "".join(report.read_text() for report in tmp_path.iterdir())


def test_an_index_is_checked_even_where_the_memory_is_ours(tmp_path):
    assert "IndexError: Out of bounds" in call(["index_a_view"], 1, tmp_path).stderr
