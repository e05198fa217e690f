"""Tests that need something from outside the project skip without it, except in CI.

A CI that cannot have something names it in LCA_TEST_MAY_LACK, with a word from its description. Commas separate them.
"""

import os

import pytest

SANITIZED = "libasan" in os.environ.get("LD_PRELOAD", "")


def require(found, what):
    if found:
        return found
    excused = any(word and word in what for word in os.environ.get("LCA_TEST_MAY_LACK", "").split(","))
    if os.environ.get("CI") and not excused:
        pytest.fail(f"CI requires {what}", pytrace=False)
    pytest.skip(f"needs {what}")
