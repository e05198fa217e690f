"""The rows as one page, with a plot for each. It needs no other file and no network."""

from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import plotly.io
from plotly.offline import get_plotlyjs

from .experiments import SLACK, Row

MEASURED, CLAIMED, BESIDE, WRONG = "#1f62b8", "#b8620f", "#7b8494", "#c0202f"
# Values that span more than this factor get a logarithmic axis.
WIDEST_LINEAR = 12


def page(rows: Sequence[Row]) -> str:
    return Template(files(__package__).joinpath("page.html").read_text("utf-8")).substitute(
        agreeing=sum(row.agrees for row in rows),
        results=len(rows),
        slack=SLACK,
        plotly=get_plotlyjs(),
        table="\n".join(_line(row, number) for number, row in enumerate(rows)),
        plots="\n".join(_card(row, number) for number, row in enumerate(rows)),
    )


def _verdict(row: Row) -> str:
    return "agrees" if row.agrees else "disagrees"


def _line(row: Row, number: int) -> str:
    return (
        f'<tr class="{_verdict(row)}"><td><a href="#result-{number}">{escape(row.result)}</a></td>'
        f"<td>{escape(row.claim)}</td><td>{escape(row.measured)}</td><td><b>{_verdict(row)}</b></td></tr>"
    )


def _card(row: Row, number: int) -> str:
    plot = plotly.io.to_html(
        {"data": _traces(row), "layout": _layout(row)},
        config={"displayModeBar": False},
        include_plotlyjs=False,
        full_html=False,
        validate=False,
        default_height="270px",
        div_id=f"plot-{number}",
    )
    return (
        f'<section id="result-{number}" class="{_verdict(row)}"><h2>{escape(row.result)} <b>{_verdict(row)}</b></h2>'
        f"<p>Claim: {escape(row.claim)}</p><p>Measured: {escape(row.experiment.family)}</p>{plot}</section>"
    )


def _traces(row: Row) -> list[dict[str, Any]]:
    def trace(name: str, values: list[float], color: str, dash: str) -> dict[str, Any]:
        line = {"color": color, "dash": dash}
        return {"name": name, "x": list(row.experiment.sizes), "y": values, "mode": "lines", "line": line}

    found = [point.measured for point in row.points]
    measured = trace("measured", [estimate.value for estimate in found], MEASURED, "solid") | {
        "mode": "lines+markers",
        "marker": {"size": 8, "color": [MEASURED if row.holds(point) else WRONG for point in row.points]},
        "error_y": {
            "array": [estimate.high - estimate.value for estimate in found],
            "arrayminus": [estimate.value - estimate.low for estimate in found],
            "visible": any(estimate.low < estimate.high for estimate in found),
            "thickness": 1,
            "color": MEASURED,
        },
    }
    claimed = trace(f"claim: {row.experiment.side}", [point.claimed for point in row.points], CLAIMED, "dash")
    others = (trace(name, [point.beside[name] for point in row.points], BESIDE, "dot") for name in row.points[0].beside)
    return [measured, claimed, *others]


def _layout(row: Row) -> dict[str, Any]:
    sizes = list(row.experiment.sizes)
    values = [value for trace in _traces(row) for value in trace["y"]]
    ticks = [f"{size:,}" if size < 10**6 else f"{size:.0e}".replace("e+0", "e").replace("e+", "e") for size in sizes]
    return {
        "margin": {"l": 56, "r": 16, "t": 28, "b": 40},
        "font": {"family": "system-ui, sans-serif", "size": 11},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hovermode": "x unified",
        "xaxis": _axis(row.experiment.axis, sizes) | {"tickvals": sizes, "ticktext": ticks},
        "yaxis": _axis(row.experiment.quantity, values) | {"rangemode": "tozero"},
    }


def _axis(title: str, values: Sequence[float]) -> dict[str, Any]:
    axis = {"title": {"text": title}, "fixedrange": True}
    if not 0 < WIDEST_LINEAR * min(values) < max(values):
        return axis
    # Powers of ten alone would leave a narrow axis with one label.
    return axis | {"type": "log", "dtick": "D2" if max(values) < 100 * min(values) else 1, "minorloglabels": "complete"}
