"""The routes, commands and flags that a script can rely on: as they are described, and as they answer."""

import contextlib
import importlib
import importlib.util
import io
import json
import re

import httpx

# The first release installed the service as a package of its own.
CLI = "lca.app.cli" if importlib.util.find_spec("lca.app") else "app.cli"
EDGES = "source,target\nana,ben\nben,cai\ncai,dev\n"
# Wording may improve, and the rest differs from run to run.
UNSTABLE = {"cursor", "detail", "guarantee", "notes", "reason", "seconds"}

G = "/v1/graphs/friends"
V = f"{G}/views/matching"
REQUESTS = [
    ("PUT", f"{G}?source=source&target=2&header=true", EDGES),
    ("PUT", f"{G}/views/groups", {"algorithm": "pivot-clustering", "seed": 3}),
    ("GET", f"{G}/neighbor?v=ana&i=0", None),
    ("GET", f"{V}/edge?u=ana&v=ben", None),
    ("GET", f"{V}/edge?u=ana&v=dev", None),
    ("GET", f"{V}/vertex?v=cai", None),
    ("GET", f"{V}/vertex?v=cai&budget=1", None),
    ("GET", f"{V}/explain?v=cai", None),
    ("GET", f"{G}/views/groups/vertex?v=cai", None),
    ("GET", f"{G}/views/groups/cluster?v=cai", None),
    ("POST", f"{V}/edges", {"u": ["ana", "ana"], "v": ["ben", "dev"]}),
    ("POST", f"{V}/vertices", {"v": ["ana", "eli"]}),
    ("POST", f"{G}/edits", {"add": [["dev", "eli", 2.5]], "remove": [["ana", "ben"]]}),
    ("GET", f"{V}/changes?since=0", None),
    ("GET", f"{V}/solution?version=0", None),
    ("GET", f"{V}/solution?format=csv", None),
    ("POST", f"{G}/compact", {"keep": 1}),
    ("GET", f"{V}/vertex?v=cai&version=0", None),
    ("GET", "/health", None),
]
COMMANDS = [
    "view friends better augmenting-matching --phases 3 --seed 7 --json",
    "ask friends ben cai --json",
    "ask friends ben --view groups --json",
    "ask friends nobody --json",
    "edit friends --add ana ben --add-weighted ana eli 2 --remove ben cai --add-vertex 7 --dry-run --json",
    "solve friends --view better",
    "solve friends --view groups --json",
]


def shape(schema, document, *, is_input):
    """The types, fields, choices and defaults of a JSON Schema. The members of a union are merged."""
    if "$ref" in schema:
        target = document
        for step in schema["$ref"].split("/")[1:]:
            target = target[step]
        schema = target | {key: value for key, value in schema.items() if key != "$ref"}
    found = {"names": [*([schema["type"]] if "type" in schema else []), *map(json.dumps, schema.get("enum", []))]}
    for member in schema.get("anyOf", []) + schema.get("oneOf", []):
        inner = shape(member, document, is_input=is_input)
        names = found["names"] + inner["names"]
        # The first member of a union keeps its say, so that a later one adds no required field.
        found = inner | found | {"names": names}
    for name, field in schema.get("properties", {}).items():
        found[f".{name}"] = shape(field, document, is_input=is_input)
    for key in "items", "additionalProperties":
        if isinstance(schema.get(key), dict):
            found["[]"] = shape(schema[key], document, is_input=is_input)
    if is_input and "properties" in schema:
        found["required"] = schema.get("required", [])
    if is_input and schema.get("default") is not None:
        found["default"] = schema["default"]
    return found | {"names": sorted(set(found["names"]))}


def _routes(document):
    def media(described, *, is_input):
        content = described.get("content", {})
        return {kind: shape(each.get("schema", {}), document, is_input=is_input) for kind, each in content.items()}

    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            parameters, body = operation.get("parameters", []), operation.get("requestBody", {})
            required = [each["name"] for each in parameters if each.get("required")]
            answers = {status: each for status, each in operation["responses"].items() if status.startswith("2")}
            yield (
                f"{method.upper()} {path}",
                {
                    "parameters": {each["name"]: shape(each["schema"], document, is_input=True) for each in parameters},
                    "required": required + (["a body"] if body.get("required") else []),
                    "body": media(body, is_input=True),
                    "answers": {status: media(each, is_input=False) for status, each in answers.items()},
                },
            )


def _stable(value):
    if isinstance(value, dict):
        return {key: "…" if key in UNSTABLE else _stable(each) for key, each in value.items()}
    return [_stable(each) for each in value] if isinstance(value, list) else value


def _content(text):
    return _stable(json.loads(text)) if text.startswith("{") else text


def _exchanges(http):
    for method, target, body in REQUESTS:
        response = http.request(method, target, **{"content" if isinstance(body, str) else "json": body})
        yield (
            f"{method} {target} answers",
            {
                "status": response.status_code,
                "type": response.headers["content-type"],
                "names": sorted(name for name in response.headers if name.startswith("lca-")),
                "body": _content(response.text),
            },
        )
    yield "metrics", {"names": re.findall(r"^# TYPE (lca_\w+ \w+)", http.get("/metrics").text, re.MULTILINE)}


def _run(*words):
    """The exit status and the output of one command."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(io.StringIO()):
        status = importlib.import_module(CLI).main(words)
    return status, output.buffer.getvalue().decode()


def _usage(text):
    """The arguments and flags in a command's help. A flag is listed with the number of its values."""
    usage, _, rest = text.partition("\n\n")
    arguments = [word for word in usage.partition("[OPTIONS]")[2].split() if word != "..."]
    flags, required = {}, [f"argument {i + 1}" for i, word in enumerate(arguments) if not word.startswith("[")]
    for entry in re.split(r"\n(?=  -)", rest.partition("Options:")[2].partition("\n\n")[0])[1:]:
        words = re.split(r"\s{2,}", entry.strip())[0].replace(",", " ").replace(" / ", " ").split()
        names = [word for word in words if word.startswith("-")]
        flags |= dict.fromkeys(names, len(words) - len(names))
        required += names if re.search(r"required\]", entry) else []
    return {"positional": ["an argument"] * len(arguments), "required": required, "values of": flags}


def _commands(url):
    overview = _run("--help")[1]
    yield "lca --help", {"values of": _usage(overview.partition("Commands:")[0])["values of"]}
    for command in re.findall(r"^  (\S+)", overview.partition("Commands:")[2], re.MULTILINE):
        yield f"lca {command} --help", _usage(_run(command, "--help")[1])
    for line in COMMANDS:
        status, output = _run(*line.split(), "--url", url)
        yield f"lca {line}", {"status": status, "output": _content(output)}


def facts(url):
    with httpx.Client(base_url=url, trust_env=False, timeout=60) as http:
        return dict([*_routes(http.get("/openapi.json").json()), *_exchanges(http), *_commands(url)])
