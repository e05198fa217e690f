import pytest

import lca


@pytest.fixture(scope="module")
def db():
    with lca.open(":memory:") as db:
        yield db
