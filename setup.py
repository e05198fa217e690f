"""Compiles the kernel and lists the packages. Everything else about the package is in pyproject.toml."""

import gc
import itertools
import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_namespace_packages, setup
from setuptools.command.build_ext import build_ext

SOURCES = {"*": "lca/**/*.pyx"}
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
# These save a sixth of the compile. The code that imports a module runs once, and so is not worth optimising.
# `make sanitize` leaves them out, and shows the warnings.
QUICK_FLAGS = ["-w", '-DCYTHON_SMALL_CODE=__attribute__((cold, optimize("O0")))']
# Cython's own support code is compiled once into this module, and not into each of the others.
SUPPORT = "lca.kernel._cython_support"
CORES = int(os.environ.get("BUILD_JOBS", 0)) or os.cpu_count() or 1

# Cython would spend a fifth of its time on looking for garbage. This is set on import, so that its workers have it too.
gc.set_threshold(500_000)


class BuildWithProgress(build_ext):
    """Counts the modules aloud, since they take a minute or two."""

    finished = itertools.count(1)

    def build_extension(self, extension: Extension) -> None:
        super().build_extension(extension)
        print(f"[{next(self.finished)}/{len(self.extensions)}] Compiled {extension.name}", flush=True)


def translated(
    sources: dict[str, str] = SOURCES,
    directives: dict[str, object] = DIRECTIVES,
    flags: list[str] = FLAGS + QUICK_FLAGS,
    folder: str = "build/cython",
    **options: object,
) -> list[Extension]:
    """Translates the kernel into C, in this folder."""
    modules = [Extension(name, [source], extra_compile_args=flags) for name, source in sources.items()]
    kernel = cythonize(
        [*modules, Extension(SUPPORT, [], extra_compile_args=flags)],
        compiler_directives=directives,
        build_dir=folder,
        shared_utility_qualified_name=SUPPORT,
        nthreads=CORES,
        quiet=True,
        **options,
    )
    # The longest first, so that no core is left to compile one alone at the end.
    return sorted(kernel, key=lambda module: Path(module.sources[0]).stat().st_size, reverse=True)


def build(kernel: list[Extension], **options: object) -> None:
    packages = find_namespace_packages(include=["lca", "lca.*", "app", "app.*"], exclude=["*.__pycache__"])
    setup(
        packages=[f"lca.{name}" if name.startswith("app") else name for name in packages],
        ext_modules=kernel,
        cmdclass={"build_ext": BuildWithProgress},
        options={"build_ext": {"parallel": CORES}},
        **options,
    )


if __name__ == "__main__":
    # The Makefile has pip install the rest while it compiles the kernel itself.
    build([] if os.environ.get("INSTALL_WITHOUT_KERNEL") else translated())
