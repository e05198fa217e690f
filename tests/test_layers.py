import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_the_kernel_imports_only_from_the_layers_below_it():
    """import-linter reads Python alone. A module that is in no layer is below them all."""
    layers = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"][0]["layers"]
    depth = {name.strip(): at for at, layer in enumerate(layers) for name in layer.split("|")}
    imports = [
        (f"lca.{path.relative_to(ROOT).parts[1]}", imported, path.name)
        for path in (ROOT / "lca").glob("*/**/*.p[xy][dx]")
        for imported in re.findall(r"^\s*(?:from|c?import) (app|lca\.\w+)", path.read_text(), re.MULTILINE)
    ]
    assert ("lca.algorithms", "lca.graphs", "greedy.pyx") in imports
    assert [found for found in imports if depth.get(found[1], len(layers)) < depth[found[0]]] == []
