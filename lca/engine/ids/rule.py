"""Which id each cluster gets. An id goes where most of its vertices went.

1. Each id in use *claims* the cluster that has the most of its vertices. In a tie, those that came to it by a merge do
   not count. A cluster takes its strongest claim, and an id whose claim fails is retired in favour of the winner.
2. A vertex remembers the id that it lost in such a merge, for as long as it stays in the entity that took it in. Those
   former ids claim in the same way, for the clusters that are left. So undoing a merge gives the old id back.
3. The other clusters get the next numbers, in the order of their names.

The rule applies to any part of a graph that is *closed*: whole old entities, and whole clusters, with the same vertices
but for those that came or went. Nothing outside such a part affects it.
"""

from collections import Counter
from collections.abc import Container, Mapping
from typing import NamedTuple

from lca.errors import TooLargeError
from lca.labels import Label, in_label_order, label_order

Row = tuple[Label, ...]
"""What the table has of a vertex: its id, and then its former id if it has one."""


class Part(NamedTuple):
    """A closed part, before the rule."""

    old: dict[Label, Row]
    cluster_of: dict[Label, Label]
    """The name of each vertex's cluster. A large part has them in label order, which makes sorting them quick."""
    members: dict[Label, list[Label]]
    """Of each cluster, by its name, in label order."""


class Reissue(NamedTuple):
    """A closed part, after the rule."""

    rows: dict[Label, Row]
    members: dict[Label, list[Label]]
    """Of each id in use."""
    retired: dict[Label, Label | None]
    """The ids that have gone out of use, each with its successor."""
    revived: list[Label]
    highest: int


def reissue(part: Part, highest: int) -> Reissue:
    """`highest` is the highest number that was ever an id."""
    old, cluster_of, clusters = part
    former = {v: row[1] for v, row in old.items() if len(row) > 1}
    claims = _claims({v: row[0] for v, row in old.items()}, cluster_of, merged_in=former)
    returns = _claims(former, cluster_of, merged_in=())
    id_of: dict[Label, Label] = {}
    for entity, name in [*claims.items(), *returns.items()]:
        id_of.setdefault(name, entity)
    kept = set(id_of.values())
    unclaimed = in_label_order(name for name in clusters if name not in id_of)
    if highest + len(unclaimed) >= 2**63:
        raise TooLargeError(f"no numbers are left for new ids, since {highest} has been one.")
    id_of.update(zip(unclaimed, range(highest + 1, highest + 1 + len(unclaimed)), strict=True))

    gone = {row[0] for row in old.values()} - kept
    retired = {entity: id_of[claims[entity]] if entity in claims else None for entity in gone}
    row_of: dict[Label, Row] = {name: (entity,) for name, entity in id_of.items()}
    rows = {v: row_of[name] for v, name in cluster_of.items()}
    for v in old.keys() & rows.keys():
        (now,), before = rows[v], old[v][0]
        if retired.get(before) == now:
            rows[v] = now, before
        elif now == before and v in former and former[v] not in kept:
            rows[v] = now, former[v]
    members = {id_of[name]: members for name, members in clusters.items()}
    return Reissue(rows, members, retired, [entity for entity in returns if entity in kept], highest + len(unclaimed))


def _claims(
    ids: Mapping[Label, Label], cluster_of: Mapping[Label, Label], merged_in: Container[Label]
) -> dict[Label, Label]:
    """The cluster that each id claims, the strongest claim first."""
    shared: Counter[tuple[Label, Label]] = Counter()
    own: Counter[tuple[Label, Label]] = Counter()
    for v, entity in ids.items():
        if v in cluster_of:
            shared[entity, cluster_of[v]] += 1
            own[entity, cluster_of[v]] += v not in merged_in

    def weakness(claim: tuple[Label, Label]) -> tuple[object, ...]:
        return -shared[claim], -own[claim], label_order(claim[0]), label_order(claim[1])

    claims: dict[Label, Label] = {}
    for entity, name in sorted(shared, key=weakness):
        claims.setdefault(entity, name)
    return claims
