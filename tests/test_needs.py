import pytest

from tests.needs import require


@pytest.mark.parametrize(
    ("ci", "may_lack", "outcome"),
    [
        ("", "", pytest.skip),
        ("1", "", pytest.fail),
        ("1", "chromium,", pytest.fail),
        ("1", "chromium,redis", pytest.skip),
    ],
)
def test_in_ci_only_what_is_excused_may_be_missing(ci, may_lack, outcome, monkeypatch):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setenv("LCA_TEST_MAY_LACK", may_lack)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as raised:
        require(None, "redis-server")
    assert raised.type is outcome.Exception
