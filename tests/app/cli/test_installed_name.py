"""The package installs one top-level name, so a user's own `app` and ours never meet."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.app.cli.program import run

# Without `__init__.py` the folder is a namespace package, which any installed `app` would hide.
USERS_FILES = {"app.py": "app", "app/__init__.py": "app", "app/cli.py": "app.cli"}


@pytest.mark.parametrize(("path", "module"), USERS_FILES.items())
def test_a_users_own_app_and_the_command_both_work(tmp_path, path, module):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text("OWNER = 'the user'\n")
    on_path = {"PYTHONPATH": str(tmp_path)}
    assert "Commands:" in run("--help", env=on_path).lines
    script = f"import lca.app.cli, {module}; print({module}.OWNER)"
    imported = subprocess.run([sys.executable, "-c", script], env=os.environ | on_path, capture_output=True, text=True)
    assert (imported.stdout, imported.stderr) == ("the user\n", "")


def test_no_module_of_the_service_is_imported_as_app():
    script = """
import importlib, importlib.util, pkgutil
import lca.app
for module in pkgutil.walk_packages(lca.app.__path__, "lca.app."):
    importlib.import_module(module.name)
print(importlib.util.find_spec("app"))
"""
    imported = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (imported.stdout, imported.stderr) == ("None\n", "")
