import json
from pathlib import Path

from tests.formats.test_answer_files import rows


def test_a_solution_or_a_listing_is_written_as_its_name_or_format_says(lca, load):
    load("source,target,weight\n007,é,0.5\n007,9007199254740993,0.25\n")
    lca("view", "g", "best", "weighted-matching")
    lca("solve", "g", "--view", "best", "--output", "pairs.xlsx")
    assert rows(Path("pairs.xlsx").read_bytes()) == [["u", "v", "weight"], ["007", "é", 0.5]]
    lca("find", "g", "--output", "labels", "--format", "xlsx")
    assert rows(Path("labels").read_bytes()) == [["v"], ["9007199254740993"], ["007"], ["é"]]
    assert lca("find", "g", "0", "--format", "csv").lines == ["v", "007"]
    lca("neighbors", "g", "007", "--output", "near.json")
    assert json.loads(Path("near.json").read_text())["degree"] == 2
    assert lca("find", "g", "--format", "pdf").status == 2
