"""Printing what an edit, a sync or a revert changed."""

import sys
from typing import TYPE_CHECKING

from .output import (
    format_count,
    format_element,
    format_labels,
    print_json,
    print_line,
    print_lines,
    print_note,
    print_notes,
)

if TYPE_CHECKING:
    from lca.models import Difference, EditResult, VersionInfo

MOST_ON_A_TERMINAL = 40


def print_result(result: "EditResult", *, dry_run: bool, as_json: bool, vertices: bool = True) -> None:
    print_notes(result.notes)
    if as_json:
        print_json(result.model_dump(mode="json"))
        return
    title = f"dry run at version {result.version}" if dry_run else f"version {result.version}"
    print_line(f"{title}: {describe_counts(result, vertices=vertices)}")
    if result.skipped:
        print_line(f"{format_count(result.skipped, 'pair')} skipped")
    if result.marks_changed or result.capacities_changed:
        capacities = format_count(result.capacities_changed, "capacity", "capacities")
        print_note(f"{format_count(result.marks_changed, 'mark')} and {capacities} changed.")
    for name, difference in result.changes.items():
        print_difference(name, difference)


def describe_counts(counts: "EditResult | VersionInfo", *, vertices: bool = True) -> str:
    text = f"{format_count(counts.edges_added, 'edge')} added, {counts.edges_removed:,} removed"
    if counts.weights_changed:
        text += f", {format_count(counts.weights_changed, 'weight')} changed"
    if vertices and (counts.vertices_added or counts.vertices_removed):
        came = format_count(counts.vertices_added, "vertex", "vertices")
        text += f"; {came} added, {counts.vertices_removed:,} removed"
    if counts.holds_changed:
        text += f"; {format_count(counts.holds_changed, 'edge')} held or released"
    return text


def print_difference(title: str, difference: "Difference") -> None:
    if not difference.complete:
        print_line(f"{title}: the difference is not known. Read the solution again with `lca solve`.")
        return
    print_line(f"{title}: {len(difference.added):,} entered, {len(difference.removed):,} left")
    _print_some([f"- {format_element(element)}" for element in difference.removed])
    _print_some([f"+ {format_element(element)}" for element in difference.added])
    if difference.weight_change:
        print_note(f"The total weight of {title} changes by {difference.weight_change:+.9g}.")
    events = difference.events or []
    _print_some([f"{event.kind}: {format_labels(event.before)} -> {format_labels(event.after)}" for event in events])


def _print_some(lines: list[str]) -> None:
    """A pipe gets them all. On a terminal, a long list would push the counts off the screen."""
    if sys.stdout.isatty() and len(lines) > MOST_ON_A_TERMINAL:
        lines[MOST_ON_A_TERMINAL:] = [f"and {len(lines) - MOST_ON_A_TERMINAL:,} more. A pipe or --json gets them all."]
    print_lines(f"  {line}" for line in lines)
