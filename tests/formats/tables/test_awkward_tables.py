"""Small tables of the kinds that people who assign and link bring, each with its right result."""

import json
from pathlib import Path

import pytest

from lca.errors import InvalidFileError
from tests.formats.loading import load, weighted

TABLES = Path(__file__).parents[2] / "awkward_tables"
EXPECTED = json.loads((TABLES / "expected.json").read_text(encoding="utf-8"))
# Their evidence is mixed. Any other file that has a graph must give it.
MAY_BE_REFUSED = {"two-columns.csv"}


@pytest.mark.parametrize("name", EXPECTED)
def test_a_table_gives_its_graph_or_says_what_is_wrong(name):
    case = EXPECTED[name]
    data, options = TABLES / name, case.get("options", {})
    if "edges" in case and name not in MAY_BE_REFUSED:
        graph = load(data, **options)
        assert graph.weights == weighted(*case["edges"])
        assert graph.vertices == set().union(*graph.weights)
    elif "note" in case:
        assert case["note"] in load(data, **options).notes
    else:
        with pytest.raises(InvalidFileError, match=case["refusal"]):
            load(data, **options)
