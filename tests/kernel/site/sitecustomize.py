"""Python imports this at its start under `make sanitize`."""

import ctypes
import os
import sys
from pathlib import Path


def report_index_errors(unraisable):
    """A compiled function that cannot raise gives a failed bounds check to this hook, and goes on."""
    if unraisable.exc_type is IndexError:
        Path(os.environ["SANITIZER_REPORTS"], f"bounds.{os.getpid()}").write_text(
            f"{unraisable.exc_value!r} in {unraisable.object}"
        )
    sys.__unraisablehook__(unraisable)


if "LD_PRELOAD" in os.environ:
    # The program that reads a workbook limits its address space, of which AddressSanitizer takes terabytes. It uses
    # nothing of the kernel, so it starts again without the sanitizers.
    if any(word.endswith("sheet_to_csv.py") for word in sys.orig_argv[1:4]):
        del os.environ["LD_PRELOAD"]
        os.execv(sys.executable, sys.orig_argv)

    sys.unraisablehook = report_index_errors
    # Beside AddressSanitizer, GCC's UndefinedBehaviorSanitizer ignores the option `log_path`.
    for library in "libasan", "libubsan":
        (path,) = (path for path in os.environ["LD_PRELOAD"].split() if library in path)
        ctypes.CDLL(path)["__sanitizer_set_report_path"](f"{os.environ['SANITIZER_REPORTS']}/{library}".encode())
