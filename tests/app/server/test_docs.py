import re

from lca.app.server.main import ROUTES
from lca.app.server.responses.problems import CODES
from lca.app.server.settings import ServerSettings

from tests.app.server.talk import ok
from tests.servers import ROOT

HTTP = (ROOT / "docs/http.md").read_text()
SETTINGS = (ROOT / "docs/settings.md").read_text()


def short(path):
    return path.replace("/v1/graphs/{graph}", "G").replace("G/views/{view}", "V")


def test_the_manual_has_each_route_with_its_parameters(http):
    rows = re.findall(r"^\| `((?:GET|PUT|POST|DELETE) \S+)` \|(.*?)\|", HTTP, re.MULTILINE)
    documented = {request: set(re.findall(r"`(\w+)`", parameters)) for request, parameters in rows}
    for request in [request for request, parameters in rows if "the options of a load" in parameters]:
        documented[request] |= documented["PUT G"] - {"replace", "preview"}
    served = {
        f"{method.upper()} {short(path)}": {p["name"] for p in operation.get("parameters", []) if p["in"] == "query"}
        for path, methods in ok(http.get("/openapi.json"))["paths"].items()
        for method, operation in methods.items()
    }
    assert documented == served | {"GET /": set(), "GET /docs": set(), "GET /openapi.json": set()}
    assert {
        f"{method} {short(route.path)}" for route in ROUTES if "/v1" in route.path for method in route.methods
    } <= served.keys()


def test_the_manual_has_each_error_code_and_metric(http):
    metrics = re.findall(r"^# TYPE (\w+)", http.get("/metrics").text, re.MULTILINE)
    assert set(re.findall(r"^\| `(lca_\w+)`", HTTP, re.MULTILINE)) == set(metrics)
    assert [code for code in CODES if f"`{code}`" not in HTTP] == []


def test_the_manual_has_each_setting_with_its_default():
    documented = dict(re.findall(r"^\| `(LCA_\w+)` \| `?(.*?)`? \|", SETTINGS, re.MULTILINE))
    assert documented == {
        f"LCA_{name.upper()}": "none" if field.default == () else str(field.default).lower()
        for name, field in ServerSettings.model_fields.items()
        if name not in ("databases", "named_keys")
    } | {"LCA_DATABASE_NAME": "none", "LCA_WRITE_KEY_NAME": "none"}


def test_pages_allow_no_script_but_their_own(http):
    for path in "/docs", "/docs/swagger-ui.css", "/absent":
        policy = dict(part.split(maxsplit=1) for part in http.get(path).headers["content-security-policy"].split(";"))
        assert re.fullmatch(r"'self'( 'sha256-\S+')?", policy.get("script-src", policy["default-src"]))
        assert policy["frame-ancestors"] == "'none'"
