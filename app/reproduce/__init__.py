"""`lca reproduce`: measures the paper's results, and writes each beside its claim."""

from collections.abc import Callable, Sequence
from pathlib import Path

from lca.errors import InvalidRequestError

from . import composition, cuts, forests, matchings, probes
from .experiments import Experiment, Row
from .page import page
from .tables import measurements, results

EXPERIMENTS = [
    found
    for module in (forests, matchings, cuts, probes, composition)
    for found in vars(module).values()
    if isinstance(found, Experiment)
]

_FILES = {"results.csv": results, "measurements.csv": measurements, "index.html": page}


def reproduce(
    output: Path, progress: Callable[[str, int, int | None], None], experiments: Sequence[Experiment] = EXPERIMENTS
) -> list[Row]:
    try:
        # A folder that cannot be made should not cost a whole run.
        output.mkdir(parents=True, exist_ok=True)
        rows = _measure(experiments, progress)
        for name, write in _FILES.items():
            # Spreadsheets read a table as UTF-8 only after a byte-order mark.
            (output / name).write_text(write(rows), "utf-8-sig" if name.endswith(".csv") else "utf-8", newline="")
    except OSError as error:
        raise InvalidRequestError(
            f"cannot write the results to {error.filename or output}: {error.strerror}. Give another --output."
        ) from None
    return rows


def _measure(experiments: Sequence[Experiment], progress: Callable[[str, int, int | None], None]) -> list[Row]:
    rows = []
    for number, experiment in enumerate(experiments, 1):
        stage, points = f"{number} of {len(experiments)}, {experiment.result}", []
        progress(stage, 0, len(experiment.sizes))
        for done, size in enumerate(experiment.sizes, 1):
            points.append(experiment.measure(size))
            progress(stage, done, len(experiment.sizes))
        rows.append(experiment.row(points))
    return rows
