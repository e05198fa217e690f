import pytest

from tests.app.server.talk import ok
from tests.formats.test_answer_files import rows

STAR = "/v1/graphs/star"
LISTINGS = {"neighbors?v=0": 1500, "vertices?prefix=": 1501, "views/groups/clusters?min_size=1": 1501}


@pytest.fixture
def star(http):
    http.put(STAR, json={"edges": [[0, v, 0.5] for v in range(1, 1501)]}).raise_for_status()
    http.put(f"{STAR}/views/groups", json={"algorithm": "components", "min_weight": 1}).raise_for_status()
    yield
    http.delete(STAR)


@pytest.mark.parametrize(("listing", "size"), LISTINGS.items())
def test_a_listing_comes_in_pages_and_with_a_format_whole(http, star, listing, size):
    url = f"{STAR}/{listing}"
    assert ok(http.get(url))["next"] is not None
    assert ok(http.get(f"{url}&format=json"))["next"] is None
    whole = http.get(f"{url}&format=csv")
    assert (len(whole.text.splitlines()), whole.headers["LCA-Version"]) == (1 + size, "0")
    assert http.get(url, headers={"Accept": "text/csv"}).text == whole.text
    assert len(rows(http.get(f"{url}&format=xlsx").content)) == 1 + size

    first = http.get(f"{url}&format=csv&limit=10")
    rest = http.get(f"{url}&format=csv&after={first.headers['LCA-Next']}")
    assert first.text.splitlines() + rest.text.splitlines()[1:] == whole.text.splitlines()


def test_a_solution_is_a_workbook_and_an_export_is_not(http, star):
    response = http.get(f"{STAR}/views/groups/solution?format=xlsx")
    assert response.headers["content-disposition"] == 'attachment; filename="groups.xlsx"'
    assert rows(response.content)[:2] == [["v", "cluster"], ["0", "0"]]
    http.post(f"{STAR}/records", content=b"id,name\n0,hub\n").raise_for_status()
    assert rows(http.get(f"{STAR}/views/groups/solution?format=xlsx").content)[1] == ["0", "hub", "0"]
    assert http.get(f"{STAR}/export?format=xlsx").json()["code"] == "invalid-request"
