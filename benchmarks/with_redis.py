"""Redis as a peer, holding a table of answers that were worked out in advance, and Redis as a store."""

from collections.abc import Iterator

import lca
from benchmarks import apart
from benchmarks.figures import Figure, Row, in_turn, seconds, timed
from benchmarks.setting import Setting, has_program, size_name
from tests.redis_servers import running_redis
from tests.servers import running_server

BATCH, SINGLES = 100_000, 5_000


def as_a_table(setting: Setting) -> Iterator[Row]:
    """The table has only the edges that will be asked, and their keys are made in advance. Both favour Redis."""
    if not has_program("redis-server"):
        return
    for kind in ("random", "power-law"):
        graph, rounds = setting.graph(kind, setting.large), setting.rounds
        view, count = graph.view("indexed"), BATCH // (5 if setting.quick else 1)
        asked = [setting.asked(kind, setting.large, count) for _ in range(rounds)]
        keys = [[b"%d:%d" % edge for edge in zip(us.tolist(), vs.tolist(), strict=True)] for us, vs in asked]
        singles = [
            list(zip(*(end.tolist() for end in setting.asked(kind, setting.large, SINGLES)), strict=True))
            for _ in asked
        ]
        with (
            running_redis(setting.folder / "redis") as table,
            table.client() as redis,
            running_server(setting.store) as server,
            lca.Client(server.url) as client,
            running_server(setting.store, env={"LCA_THREADS": "1"}) as narrow_server,
            lca.Client(narrow_server.url) as narrow_client,
        ):
            for edges, names in zip(asked, keys, strict=True):
                redis.mset(dict(zip(names, view.edges(*edges).member.astype(int).tolist(), strict=True)))
            remotes = [each.graph(graph.name).view("indexed") for each in (client, narrow_client)]
            for remote in remotes:
                remote.edges(*setting.asked(kind, setting.large, 3 * count))
            yield from _compare(
                setting, f"{kind} {size_name(setting.large)}", view, remotes, redis, asked, keys, singles
            )


def _compare(setting: Setting, name: str, view: lca.View, remotes, redis, asked, keys, singles) -> Iterator[Row]:
    def pipelined(i: int) -> object:
        pipeline = redis.pipeline(transaction=False)
        for key in keys[i]:
            pipeline.get(key)
        return pipeline.execute()

    batches = timed(
        setting.rounds,
        lambda i: remotes[0].edges(*asked[i]).member,
        pipelined,
        lambda i: view.edges(*asked[i]).member,
        lambda i: redis.mget(keys[i]),
        lambda i: remotes[1].edges(*asked[i]).member,
    )
    over_http, gets, in_process, mget, on_one_thread = (figure.per(len(keys[0])) for figure in batches)
    ones = timed(
        setting.rounds,
        lambda i: [view.edge(u, v) for u, v in singles[i]],
        lambda i: [redis.get(key) for key in keys[i][:SINGLES]],
    )
    single, get = (figure.per(SINGLES) for figure in ones)
    work = f"answer in an Arrow batch over HTTP, indexed, {name}"
    yield Row(work, over_http, "pipelined GET", gets, gain=1)
    yield Row(work, over_http, "key in an MGET", mget, gain=1.2)
    yield Row(f"{work}, with `LCA_THREADS=1`", on_one_thread, "key in an MGET", mget)
    yield Row(f"{work}, with `LCA_THREADS=1`", on_one_thread, "batch in process", in_process, gain=0.7)
    yield Row(f"one `view.edge()` in process, indexed, {name}", single, "one GET on loopback", get, gain=5)
    if name.startswith("random"):
        setting.plotted |= {
            "lca: batch in process, indexed": in_process.median,
            "lca: batch over HTTP, indexed": over_http.median,
            "lca: single query in process, indexed": single.median,
            "Redis table: MGET": mget.median,
            "Redis table: pipelined GET": gets.median,
            "Redis table: single GET": get.median,
        }


def as_a_store(setting: Setting) -> Iterator[Row]:
    if not has_program("redis-server"):
        return
    size = setting.large
    for kind in ("grid", "random"):
        with running_redis(setting.folder / "redis") as server:
            with lca.open(server.url) as db:
                db.create_graph("g", setting.edges(kind, size))
            yield from _cold_and_warm(setting, server.url, kind)
            if kind == "random":
                limit = 2**26
                cost = apart.apart(apart.serve_batches, server.url, limit, size // 5, 3 if setting.quick else 30)
                used, allowed = (Figure([(cost.before + extra) / 2**20], "MiB") for extra in (cost.peak, limit))
                yield Row(
                    f"a worker's memory, {kind} {size_name(size)}", used, "start-up and cache", allowed, within=1.2
                )


def reports(setting: Setting) -> Iterator[Row]:
    if not has_program("redis-server"):
        return
    costs = []
    for size in (setting.large, setting.small):
        with running_redis(setting.folder / "redis") as server:
            with lca.open(server.url) as db:
                db.create_graph("g", setting.edges("random", size))
            costs.append([apart.apart(apart.first_report, server.url) for _ in range(3)])
    work, peer = f"a report from cold, random {size_name(setting.large)}", f"random {size_name(setting.small)}"
    ours, theirs = (Figure([cost.seconds for cost in each]) for each in costs)
    yield Row(work, ours, peer, theirs, within=2)
    ours, theirs = (Figure([cost.peak / 2**20 for cost in each], "MiB") for each in costs)
    yield Row(f"memory for {work}", ours, peer, theirs, within=2)


def _cold_and_warm(setting: Setting, url: str, kind: str) -> Iterator[Row]:
    size, count = setting.large, 10_000

    def cold(count: int, singly: bool) -> float:
        us, vs = setting.asked(kind, size, count)
        with lca.open(url) as db:
            view = db.graph("g").view()
            return (
                seconds(lambda: list(map(view.edge, us.tolist(), vs.tolist())) if singly else view.edges(us, vs))
                / count
            )

    batch, singly = in_turn(setting.rounds, lambda _: cold(count, False), lambda _: cold(500, True))
    yield Row(f"edge in a batch, cold cache, {kind} {size_name(size)}", batch, "single queries", singly, gain=5)
    with lca.open(url) as db:
        views, asked = (db.graph("g").view(), setting.graph(kind, size).view()), setting.asked(kind, size, count)
        views[0].edges(*asked)
        warm, embedded = timed(2 * setting.rounds, *(lambda _, view=view: view.edges(*asked) for view in views))
    work = f"edge in a batch, warm cache, {kind} {size_name(size)}"
    yield Row(work, warm.per(count), "a folder", embedded.per(count), within=3)
