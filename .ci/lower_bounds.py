"""Prints constraints that hold each dependency to the lowest version that pyproject.toml allows."""

import itertools
import re
import tomllib
from pathlib import Path

settings = tomllib.loads(Path("pyproject.toml").read_text())
project = settings["project"]
for requirement in itertools.chain(
    settings["build-system"]["requires"], project["dependencies"], *project["optional-dependencies"].values()
):
    bound = re.match(r"([\w-]+)(?:\[.*\])?>=([\w.]+)", requirement)
    if bound is None:
        raise SystemExit(f"{requirement} has no lower bound.")
    print(f"{bound[1]}=={bound[2]}")
