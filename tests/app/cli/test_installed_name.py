"""The package installs one top-level name, so a user's own `app` and ours never meet."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.app.cli.program import run
from tests.needs import require
from tests.servers import ROOT


def python(script, **variables):
    done = subprocess.run([sys.executable, "-c", script], env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


def check_both_work(path, module):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text("OWNER = 'the user'\n")
    on_path = {"PYTHONPATH": str(Path.cwd())}
    assert "Commands:" in run("--help", env=on_path).lines
    assert python(f"import lca.app.cli, {module}; print({module}.OWNER)", **on_path) == ["the user"]


@pytest.mark.parametrize("path", ["app.py", "app/__init__.py"])
def test_a_users_own_app_and_the_command_both_work(path):
    check_both_work(path, "app")


def test_a_users_app_without_an_init_is_not_hidden():
    """Any regular package named `app`, anywhere on the path, would come before it."""
    require(str(ROOT) not in python("import sys; print(*sys.path, sep='\\n')"), "an install by pip")
    check_both_work("app/cli.py", "app.cli")


def test_no_module_of_the_service_imports_another_as_app():
    script = """
import importlib, pkgutil, sys
import lca.app
for module in pkgutil.walk_packages(lca.app.__path__, "lca.app."):
    importlib.import_module(module.name)
print("lca.app.server.main" in sys.modules, "app" in sys.modules)
"""
    assert python(script) == ["True False"]
