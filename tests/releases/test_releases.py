"""Programs written against any release keep working, and get the same answers."""

import copy
import json
from pathlib import Path

import pytest

import lca
from tests.releases import answers
from tests.releases.answers import VIEWS, naming_probes
from tests.releases.comparison import assert_kept, broken_promises
from tests.releases.python_surface import signature
from tests.releases.record import record


def comparable(parts):
    return parts | {"answers": naming_probes(parts["answers"])}


RECORDS = {
    path.stem: comparable(json.loads(path.read_text(encoding="utf-8")))
    for path in sorted(Path(__file__).with_name("records").glob("*.json"))
}
FIRST = RECORDS["0.1.0"]


@pytest.fixture(scope="module")
def current():
    return comparable(record())


@pytest.mark.parametrize("part", ["python", "service", "answers"])
@pytest.mark.parametrize("release", RECORDS)
def test_the_code_keeps_what_was_released(current, release, part):
    assert_kept(RECORDS[release][part], current[part])


def test_the_first_record_has_answers_of_all_its_thirteen_algorithms():
    released = {name for name, fact in FIRST["answers"].items() if isinstance(fact, dict) and "element" in fact}
    assert len(released) == 13
    assert released == {VIEWS[name][0] for name in VIEWS if f"two sides, {name}: solution" in FIRST["answers"]}


@pytest.mark.parametrize(
    ("later", "complaint"),
    [
        (lambda u, v=None, *, budget=5: 0, None),
        (lambda u=0, v=None, w=1, *, budget=5, more=2: 0, None),
        (lambda u, v=None, budget=5: 0, None),
        (lambda u, v=None: 0, "budget is gone"),
        (lambda a, v=None, *, budget=5: 0, "u is gone"),
        (lambda u, v, *, budget=5: 0, "v is now required"),
        (lambda u, v=None, *, budget=5, more: 0, "more is now required"),
        (lambda u, w=1, v=None, *, budget=5: 0, 'was "v", and is "w"'),
        (lambda u, *, v=None, budget=5: 0, 'was ["u", "v"], and is ["u"]'),
        (lambda u, v=None, *, budget=6: 0, 'was "5", and is "6"'),
    ],
)
def test_a_signature_may_only_grow(later, complaint):
    broken = "\n".join(broken_promises(signature(lambda u, v=None, *, budget=5: 0), signature(later)))
    assert complaint in broken if complaint else not broken


EDGE_ROUTE = "GET /v1/graphs/{graph}/views/{view}/edge"


@pytest.mark.parametrize(
    ("part", "title", "change", "breaks"),
    [
        ("python", "lca", lambda fact: fact["names"].append("Table"), False),
        ("python", "lca", lambda fact: fact["names"].remove("Torus"), True),
        ("python", "view.vertex()", lambda fact: fact["names"].remove("partner"), True),
        ("python", "lca.TooLargeError", lambda fact: fact.update(code="too-big"), True),
        ("service", EDGE_ROUTE, lambda fact: fact["parameters"].update(more={}), False),
        ("service", EDGE_ROUTE, lambda fact: fact["parameters"].pop("budget"), True),
        ("service", EDGE_ROUTE, lambda fact: fact["required"].append("budget"), True),
        ("service", EDGE_ROUTE, lambda fact: fact["answers"]["200"]["application/json"].pop(".probes"), True),
        ("service", "lca edit --help", lambda fact: fact["values of"].update({"--pin": 2}), False),
        ("service", "lca edit --help", lambda fact: fact["values of"].pop("--dry-run"), True),
        ("answers", "integers, greedy: solution", lambda fact: fact.append([98, 99]), True),
        ("answers", "integers, greedy: edges", lambda fact: fact["probes"].reverse(), True),
        ("answers", "integers, greedy: edges", lambda fact: fact.update(probes=[1] * 22), False),
        ("answers", "integers, greedy: edges", lambda fact: fact.update(probes=[1] * 21), True),
        ("answers", "integers, greedy: edges", lambda fact: fact.update(member=[0] * 22), True),
        ("answers", "integers, greedy: report", lambda fact: fact.update(mean_probes=1.5), False),
        ("answers", "integers, greedy: report", lambda fact: fact.update(measured=0), True),
        ("answers", "integers, pivot: cluster", lambda fact: fact.update(probes=1), False),
        ("answers", "integers, pivot: cluster", lambda fact: fact.update(probes=1000), True),
        ("answers", "integers, greedy: why a vertex", lambda fact: fact.update(probes=1, steps=[]), False),
        ("answers", "integers, greedy: why a vertex", lambda fact: fact.update(steps=[]), True),
        ("answers", "integers, greedy: why a vertex", lambda fact: fact.update(probes=1, partner=99), True),
    ],
)
def test_only_an_addition_or_a_lower_cost_passes(part, title, change, breaks):
    later = copy.deepcopy(FIRST[part][title])
    change(later)
    assert any(broken_promises(FIRST[part][title], later)) == breaks


def test_a_changed_answer_is_found(monkeypatch):
    create_view = lca.Graph.create_view
    monkeypatch.setattr(answers, "GRAPHS", {"integers": answers.GRAPHS["integers"]})
    monkeypatch.setattr(lca.Graph, "create_view", lambda *given, **named: create_view(*given, **named | {"seed": 99}))
    broken = "\n".join(broken_promises(FIRST["answers"], naming_probes(answers.facts())))
    assert "integers, greedy: solution" in broken
    assert "integers, pivot: differences" in broken
