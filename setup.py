"""Compiles the kernel and lists the packages. Everything else about the package is in pyproject.toml."""

import itertools
import os

from Cython.Build import cythonize
from setuptools import Extension, find_namespace_packages, setup
from setuptools.command.build_ext import build_ext

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
    "binding": False,
}
# Fused multiply-adds would let a random draw differ from one processor to another.
FLAGS = ["-O2", "-g0", "-ffp-contract=off", "-Wno-unused-function"]
# Cython's own support code is compiled once into this module, and not into each of the others.
SUPPORT = "lca.kernel._cython_support"


class BuildWithProgress(build_ext):
    """Counts the modules aloud, since they take minutes. The Makefile shows these lines."""

    finished = itertools.count(1)

    def build_extension(self, extension: Extension) -> None:
        super().build_extension(extension)
        print(f"[{next(self.finished)}/{len(self.extensions)}] Compiled {extension.name}", flush=True)


if __name__ == "__main__":
    cores = os.cpu_count() or 1
    modules = [Extension("*", ["lca/**/*.pyx"], extra_compile_args=FLAGS), Extension(SUPPORT, [])]
    kernel = cythonize(
        modules,
        compiler_directives=DIRECTIVES,
        build_dir="build/cython",
        shared_utility_qualified_name=SUPPORT,
        nthreads=cores,
    )
    packages = find_namespace_packages(include=["lca", "lca.*", "app", "app.*"], exclude=["*.__pycache__"])
    installed_as = [f"lca.{name}" if name.startswith("app") else name for name in packages]
    setup(
        packages=installed_as,
        ext_modules=kernel,
        cmdclass={"build_ext": BuildWithProgress},
        options={"build_ext": {"parallel": cores}},
    )
