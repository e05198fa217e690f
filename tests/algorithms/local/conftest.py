import fcntl
import importlib.util
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import lca

ROOT = Path(__file__).parents[3]
BUILD = """
import sys
from Cython.Build import cythonize
from setuptools import Distribution, Extension
from setup import DIRECTIVES
module = Extension(sys.argv[1], [f"tests/algorithms/local/{sys.argv[1]}.pyx"], extra_compile_args=["-O0", "-g0"])
built = Distribution({"ext_modules": cythonize(module, compiler_directives=DIRECTIVES, build_dir="build/tests")})
built.get_command_obj("build_ext").build_lib = "build/tests"
built.run_command("build_ext")
"""


def compiled(name):
    """Builds and imports a Cython module of this folder."""
    folder = ROOT / "build" / "tests"
    folder.mkdir(parents=True, exist_ok=True)
    # Under `make sanitize`, the compilers would run with the sanitizers, and take three times as long.
    environment = {key: value for key, value in os.environ.items() if key != "LD_PRELOAD"}
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        subprocess.run([sys.executable, "-c", BUILD, name], cwd=ROOT, env=environment, check=True)
    spec = importlib.util.spec_from_file_location(name, folder / f"{name}{sysconfig.get_config_var('EXT_SUFFIX')}")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture(scope="session")
def spies():
    """Reads are C calls, so only compiled code can stand between an algorithm and its graph."""
    return compiled("spies")


@pytest.fixture(scope="module")
def load():
    """Gives a view of a graph in memory. Each call replaces the graph of the last."""
    with lca.open(":memory:") as db:

        def load(data, algorithm="greedy-matching", **parameters):
            if db.graphs():
                db.delete_graph("g")
            graph = db.create_graph("g", data)
            return graph, graph.create_view("v", algorithm, **parameters)

        yield load
