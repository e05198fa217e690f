"""Builds the kernel with checks on its memory and arithmetic, and runs a command on that build. Needs GCC and Linux.

python -m tests.kernel.sanitized pytest tests/graphs
python -m tests.kernel.sanitized python -m tests.formats.fuzz gml -max_total_time=600

Cython checks each index of a memoryview, AddressSanitizer each pointer, and UndefinedBehaviorSanitizer overflows,
shifts and conversions. A sanitizer's report fails the run, even one from a process that the command started.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from Cython.Compiler import ExprNodes

import setup

FOLDER = Path("build/sanitize")
SOURCES = setup.SOURCES | {"planted_faults": "tests/kernel/planted_faults.pyx"}
DIRECTIVES = setup.DIRECTIVES | {"boundscheck": True, "show_performance_hints": False}
# Processors differ in what they make of a float that is too large for its integer. Python's own flags hide overflows.
CHECKS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-wrapv", "-fno-wrapv-pointer", "-DEXACT_CHUNKS=1"]
FLAGS = [*setup.FLAGS, "-O1", "-g1", "-fno-omit-frame-pointer", *CHECKS]


def exempt_addresses() -> None:
    """Makes Cython leave `&view[i]` unchecked. That reads nothing, and may lie at the end, as an empty row does."""
    analyse, look_up = ExprNodes.AmpersandNode.analyse_types, ExprNodes.BufferIndexNode.buffer_lookup_code

    def analyse_address(node, scope):
        node = analyse(node, scope)
        node.operand.is_only_an_address = True
        return node

    def look_up_index(node, code):
        usual = code.globalstate.directives
        if getattr(node, "is_only_an_address", False):
            code.globalstate.directives = usual | {"boundscheck": False}
        lookup = look_up(node, code)
        code.globalstate.directives = usual
        return lookup

    ExprNodes.AmpersandNode.analyse_types = analyse_address
    ExprNodes.BufferIndexNode.buffer_lookup_code = look_up_index


def runtime(library: str) -> str:
    return subprocess.check_output(["gcc", f"-print-file-name={library}"], text=True).strip()


def environment(reports: Path) -> dict[str, str]:
    return os.environ | {
        # AddressSanitizer must find the C++ library when it starts, or pyarrow's first exception ends the process.
        "LD_PRELOAD": " ".join(map(runtime, ["libasan.so", "libubsan.so", "libstdc++.so"])),
        # Python never frees everything, and the kernel handles SIGBUS and a refused allocation itself. Python has no
        # frame pointers, so a longer context of an allocation is noise, and filing that noise takes a third of a run.
        "ASAN_OPTIONS": "detect_leaks=0:handle_sigbus=0:allocator_may_return_null=1:malloc_context_size=2",
        "UBSAN_OPTIONS": "print_stacktrace=1",
        "SANITIZER_REPORTS": str(reports.resolve()),
        # An overrun inside one of their pools would not be seen.
        "PYTHONMALLOC": "malloc",
        "ARROW_DEFAULT_MEMORY_POOL": "system",
        # These three put this build ahead of the one in the current folder.
        "PYTHONPATH": os.pathsep.join(
            str(path.resolve()) for path in (FOLDER / "lib", Path(), Path("tests/kernel/site"))
        ),
        "PYTHONSAFEPATH": "1",
        # A function that cannot raise only prints its IndexError, which pytest turns into this warning.
        "PYTEST_ADDOPTS": "--import-mode=append -W error::pytest.PytestUnraisableExceptionWarning",
    }


def findings(reports: Path) -> list[str]:
    """A refused allocation leaves only a warning."""
    return [text for report in reports.iterdir() if "error" in (text := report.read_text()).lower()]


def main(command: list[str]) -> int:
    kernel = setup.translated(SOURCES, DIRECTIVES, FLAGS, str(FOLDER / "cython"), cache=True)
    setup.build(kernel, script_args=["--quiet", "build", f"--build-base={FOLDER}", f"--build-lib={FOLDER}/lib"])
    reports = FOLDER / "reports" / str(os.getpid())
    shutil.rmtree(reports, ignore_errors=True)
    reports.mkdir(parents=True)
    status = subprocess.run(command, env=environment(reports)).returncode
    found = findings(reports)
    print(*found, f"{len(found)} of the processes left a sanitizer's report.", sep="\n")
    return status or bool(found)


# On import, since Cython's worker processes may import this module afresh.
exempt_addresses()
if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
