"""Whether the current code keeps what a release promised. Both are given as records: nested JSON values."""

import json
from collections.abc import Iterator

COSTS = {"probes", "mean_probes", "query_bound", "dependency_bound"}
# What an explanation lists of its query's work, which is other work if the query has become cheaper.
WORK = {"steps", "dependencies", "untouched", "hidden"}


def assert_kept(released, current):
    broken = list(broken_promises(released, current))
    assert not broken, "\n".join(broken)


def broken_promises(released, current, place="") -> Iterator[str]:
    """One line for each thing in `released` that `current` lacks or has changed.

    An object may gain keys. A list must stay as it is, except under three keys: `names` may gain items,
    `positional` may gain items at its end, and `required` may lose items.
    `COSTS` may fall, and a question that was `unsupported` may gain an answer.
    """
    if isinstance(released, dict) and isinstance(current, dict):
        for key, value in released.items():
            inner = f"{place} > {key}" if place else key
            if key not in current:
                yield f"{inner}: is gone"
            elif _is_cheaper(key, released, current):
                continue
            elif key == "names" and isinstance(value, list):
                yield from (f"{place}: {name} is gone" for name in value if name not in current[key])
            elif key == "required" and isinstance(value, list):
                yield from (f"{place}: {name} is now required" for name in current[key] if name not in value)
            elif key == "positional" and isinstance(value, list):
                yield from broken_promises(value, current[key][: len(value)], inner)
            else:
                yield from broken_promises(value, current[key], inner)
    elif isinstance(released, list) and isinstance(current, list) and len(released) == len(current):
        for i, (before, now) in enumerate(zip(released, current, strict=True)):
            yield from broken_promises(before, now, f"{place}[{i}]")
    elif released == "unsupported":
        return
    elif released != current or isinstance(released, bool) != isinstance(current, bool):
        yield f"{place}: was {json.dumps(released)}, and is {json.dumps(current)}"


def _is_cheaper(key, released, current):
    measure = "probes" if key in WORK else key
    return measure in COSTS and _has_fallen(released.get(measure), current.get(measure))


def _has_fallen(before, now):
    """Whether a number is lower, or a list has lower numbers and no higher one."""
    if isinstance(before, list) and isinstance(now, list):
        pairs = zip(before, now, strict=False)
        return len(before) == len(now) and before != now and all(a == b or _has_fallen(a, b) for a, b in pairs)
    return isinstance(before, int | float) and isinstance(now, int | float) and now < before
