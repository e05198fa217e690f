import csv
import json
import subprocess
import sys
from dataclasses import replace

import pytest
from lca.app.reproduce import EXPERIMENTS, cuts, forests, matchings, probes, reproduce
from lca.app.reproduce.experiments import Experiment, Point, known

import lca
from tests.browsers import running_browser


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """Kruskal's bound, once for Kruskal's forest and once for Prim's, which breaks it."""
    kruskal = replace(forests.kruskal, sizes=(16, 64))

    def prim_as_kruskal(n):
        return replace(forests.prim.measure(n), claimed=kruskal.measure(n).claimed)

    folder, steps = tmp_path_factory.mktemp("results") / "new" / "folder", []
    experiments = [kruskal, replace(kruskal, result="<i>Prim</i> & co", measure=prim_as_kruskal)]
    return folder, reproduce(folder, lambda *step: steps.append(step), experiments), steps


@pytest.mark.parametrize("experiment", EXPERIMENTS, ids=lambda experiment: experiment.result)
def test_each_result_agrees_at_its_smallest_size(experiment):
    assert experiment.row([experiment.measure(experiment.sizes[0])]).agrees


@pytest.mark.parametrize(
    ("experiment", "n", "wanted"),
    [
        (forests.kruskal, 16, 2 * 15 / 23),
        (matchings.lexicographic, 10, 5),
        (probes.degree_tests, 16, 14 / 9),
        # Cutting a path after an odd number of vertices flips all those behind the cut.
        (cuts.coloring, 8, (7 + 5 + 3 + 1) / 7),
    ],
)
def test_a_measurement_is_its_closed_form(experiment, n, wanted):
    assert experiment.measure(n).measured.value == pytest.approx(wanted)


@pytest.mark.parametrize(("values", "agrees"), [((3, 5, 6), True), ((3, 7, 6), False)])
def test_a_claim_without_a_constant_is_a_claim_about_growth(values, agrees):
    constant = Experiment("result", "at most", "O(1)", "family", (1, 2, 3), measure=None, growth_only=True)
    assert constant.row([Point(known(value), 1) for value in values]).agrees == agrees


def test_a_row_that_disagrees_says_where(written):
    folder, rows, steps = written
    assert [row.agrees for row in rows] == [True, False]
    assert rows[1].measured.endswith("against 1.3 at n = 16")
    assert [line["agrees"] for line in table(folder / "results.csv")] == ["yes", "NO"]
    first = table(folder / "measurements.csv")[0]
    assert (first["size"], float(first["measured"])) == ("16", pytest.approx(30 / 23))
    assert [step[1:] for step in steps] == 2 * [(0, 2), (1, 2), (2, 2)]


def test_the_page_draws_its_plots_offline_and_marks_what_disagrees(written):
    address, asked, errors = (written[0] / "index.html").as_uri(), [], []
    with running_browser() as browser:
        page = browser.new_page(offline=True)
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(address)
        page.wait_for_selector("#plot-1 .point")
        assert page.locator(".scatterlayer .point").count() == 4
        assert page.locator("tr.disagrees a").all_text_contents() == ["<i>Prim</i> & co"]
        assert "1 of 2 results agree" in page.inner_text("body")
    assert (asked, errors) == ([address], [])


def test_a_folder_that_cannot_be_made_is_refused_before_any_work(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(lca.InvalidRequestError, match="taken"):
        reproduce(tmp_path / "taken", lambda *_: pytest.fail("it began to measure"))
    assert (tmp_path / "taken").read_text() == "mine"


@pytest.mark.soak
def test_every_result_agrees_at_every_size(tmp_path):
    command = [sys.executable, "-m", "lca.app.cli", "reproduce", "--output", tmp_path, "--json"]
    rows = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["results"]
    assert [row["result"] for row in rows if row["agrees"]] == [experiment.result for experiment in EXPERIMENTS]
    assert len(table(tmp_path / "results.csv")) == len(EXPERIMENTS)
