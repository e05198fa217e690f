"""The rows as Markdown, and the plots as SVG."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from html import escape

from benchmarks.figures import Figure, Row

HEAD = "| work | lca | peer | the peer's figure | lca is | target |\n|---|--:|---|--:|--:|---|"
LABELS, DECADE, LINE = 270, 130, 26
BAR, FULL_BAR = 18, 400


def line(row: Row) -> str:
    target = ""
    if row.within is not None:
        target = f"at most {row.within:g}× the peer's"
    elif row.gain is not None:
        target = f"at least {row.gain:,g}× better"
    verdict = ": **missed**" if row.met is False else ""
    return f"| {row.work} | {row.ours} | {row.peer_name} | {row.peer} | {row.comparison()} | {target}{verdict} |"


def plot(times: Mapping[str, float]) -> str:
    """The time of one answer, on a logarithmic axis."""
    first, last = math.floor(math.log10(min(times.values()))), math.ceil(math.log10(max(times.values())))
    width, height = LABELS + DECADE * (last - first) + 60, LINE * (len(times) + 2)

    def x(value: float) -> int:
        return round(LABELS + DECADE * (math.log10(value) - first))

    parts = []
    for decade in range(first, last + 1):
        at = x(10**decade)
        parts.append(f'<path d="M{at} 10V{height - LINE}" stroke="#ddd"/>')
        parts.append(f'<text x="{at}" y="{height - 8}" text-anchor="middle">{Figure([10**decade])}</text>')
    for place, (name, value) in enumerate(sorted(times.items(), key=lambda item: item[1]), 1):
        y, colour = LINE * place, "#1565c0" if name.startswith("lca") else "#888"
        parts.append(f'<text x="{LABELS - 12}" y="{y + 4}" text-anchor="end">{escape(name)}</text>')
        parts.append(f'<circle cx="{x(value)}" cy="{y}" r="6" fill="{colour}"/>')
        parts.append(f'<text x="{x(value) + 11}" y="{y + 4}">{Figure([value])}</text>')
    return _svg(width, height, parts)


def quality_plot(rows: Iterable[Row]) -> str:
    """A bar for each F1, grouped by the data set that a row's work ends with."""
    by_data: dict[str, dict[str, float]] = defaultdict(dict)
    for row in rows:
        algorithm, data = row.work.split("`")[1], row.work.rpartition(", ")[2]
        by_data[data] |= {f"lca: {algorithm}": row.ours.median, row.peer_name: row.peer.median}
    parts, y = [], 0
    for data, scores in by_data.items():
        y += LINE + 8
        parts.append(f'<text x="12" y="{y}" font-weight="bold">F1 on {escape(data)}</text>')
        for name, f1 in sorted(scores.items(), key=lambda item: -item[1]):
            y, colour = y + BAR, "#1565c0" if name.startswith("lca") else "#888"
            parts.append(f'<text x="{LABELS - 82}" y="{y}" text-anchor="end">{escape(name)}</text>')
            parts.append(
                f'<rect x="{LABELS - 70}" y="{y - 11}" width="{f1 * FULL_BAR:.0f}" height="13" fill="{colour}"/>'
            )
            parts.append(f'<text x="{LABELS - 64 + f1 * FULL_BAR:.0f}" y="{y}">{f1:.3f}</text>')
    return _svg(LABELS + FULL_BAR - 10, y + BAR, parts)


def _svg(width: int, height: int, parts: list[str]) -> str:
    parts = [f'<rect width="{width}" height="{height}" fill="#fff"/>', *parts]
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif"'
    return "\n".join([f'{opening} font-size="13" fill="#222">', *parts, "</svg>\n"])
