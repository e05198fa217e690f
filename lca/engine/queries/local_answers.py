"""A local view at one version: each answer is a query to its solution oracle."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pyarrow as pa

from lca import columns
from lca.algorithms.local import batches, queries
from lca.algorithms.local.allowances import Allowance, AllowanceSpentError
from lca.algorithms.local.choices import Choices
from lca.algorithms.local.elements import elements_at
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.local.trace import Trace
from lca.algorithms.table import Definition
from lca.engine.queries.answers import NO_EDGE, NO_VERTEX, OK, OVER_BUDGET, Answerer, Columns, NotBriefError
from lca.engine.queries.similar_labels import similar_in_snapshot
from lca.engine.queries.tally import Tally
from lca.errors import BudgetExceededError
from lca.graphs.oracle import GraphOracle, Status
from lca.graphs.snapshot import Snapshot
from lca.kernel.deadline import Deadline
from lca.labels import Label, label_order
from lca.models import ClusterAnswer, EdgeAnswer, Explanation, VertexAnswer

BRIEF_PROBES, BRIEF_SECONDS, BRIEF_FETCHED_SECONDS = 20_000, 0.0005, 0.1
# Between slices of a batch, other threads get the GIL, and rows from elsewhere can be let go.
SLICE, FETCHED_SLICE = 65_536, 4_096
# Asking for one cluster from Python takes about as long as this many probes.
PROBES_TO_LIST = 300
# With fewer questions than one for this many vertices, few queries meet.
SPARSEST_SHARING = 256


class LocalAnswerer(Answerer):
    def __init__(
        self, definition: Definition, version: int, tally: Tally, snapshot: Snapshot, seconds: float, threads: int = 1
    ) -> None:
        super().__init__(definition, version, tally)
        assert definition.oracle_spec is not None
        self._spec: OracleSpec = definition.oracle_spec
        self._snapshot, self._seconds = snapshot, seconds
        self.rows_in_process = snapshot.source.rows_in_process
        self._threads = threads if self.rows_in_process else 1
        self._fetch_on_miss = not (self.rows_in_process or snapshot.source.fetches_in_bulk)
        self._kept = snapshot.oracle(self._spec.index_ranking) if self.rows_in_process else None

    def edge(self, u: Label, v: Label, budget: int | None, brief: bool = False) -> EdgeAnswer:
        with self._graph((u, v), budget) as graph:
            member, probes, _ = self._ask(graph, u, v, budget, brief)
        return EdgeAnswer(u, v, member, probes, self.version)

    def vertex(self, v: Label, budget: int | None, brief: bool = False) -> VertexAnswer:
        with self._graph((v,), budget) as graph:
            return self._vertex_answer(graph, v, *self._ask(graph, None, v, budget, brief))

    def explain(self, u: Label | None, v: Label, budget: int | None) -> Explanation:
        trace = Trace(keeps_steps=True)
        with self._graph((v,) if u is None else (u, v), budget) as graph:
            answer = self._vertex_answer(graph, v, *self._ask(graph, u, v, budget, False, trace))
            return self._spec.explainer(self._spec, graph, trace, Deadline(self._seconds)).explanation(u, answer)

    def cluster(self, v: Label, budget: int | None) -> ClusterAnswer:
        with self._graph((v,), budget) as graph:
            return self._cluster(graph, v, budget)

    def choices_for(self, questions: int) -> Choices | None:
        """A table for `elements` to remember in, if so many vertices are enough for their queries to meet."""
        vertices = self._snapshot.vertices
        are_many = questions * SPARSEST_SHARING >= vertices
        return Choices(vertices) if are_many and self.rows_in_process and self._spec.oracle.uses_choices() else None

    def elements(
        self, vertices: columns.Column, deadline: Deadline, allowance: Allowance | None, choices: Choices | None = None
    ) -> pa.Table:
        """The elements of the solution whose first label is among these vertices, sorted. No query is counted."""
        spec, size = self._spec, FETCHED_SLICE if self._kept is None else SLICE
        ask = partial(batches.ask_many, remembers=True, choices=choices, allowance=allowance, threads=self._threads)
        vertices, tables = vertices.take(columns.sort_order(vertices)), []
        for start in range(0, max(len(vertices), 1), size):
            with self._graph(()) as graph:
                some = vertices[start : start + size]
                answers = ask(spec, graph, [some], spec.working_budget, deadline)
                if answers.status.any():
                    deadline.check()
                tables.append(elements_at(spec, graph, some, answers))
        return pa.concat_tables(tables)

    def members(self, v: Label, deadline: Deadline, allowance: Allowance | None) -> tuple[Label, list[Label]]:
        """The name of a vertex's cluster, and its members, sorted. No query is counted."""
        budget = self._spec.working_budget if allowance is None else min(self._spec.working_budget, allowance.left)
        with self._graph((v,)) as graph:
            if (vertex := graph.vertex(v)) is None:
                raise graph.failure()
            try:
                found, probes = queries.ask_members(self._spec, graph, vertex, budget, deadline)
            except BudgetExceededError:
                if allowance is None or not deadline.remaining:
                    raise
                raise AllowanceSpentError from None
            if allowance is not None:
                allowance.spend(probes + PROBES_TO_LIST)
            members = columns.to_labels(graph.labels(found))
            return members[-1], sorted(members, key=label_order)

    def _cluster(self, graph: GraphOracle, v: Label, budget: int | None) -> ClusterAnswer:
        if (vertex := graph.vertex(v)) is None:
            raise self._not_found(graph, None, v)
        try:
            found, probes = queries.ask_members(
                self._spec, graph, vertex, self._budget(budget), Deadline(self._seconds)
            )
        except BudgetExceededError as error:
            self._tally.add(getattr(error, "probes", 0), True)
            raise
        self._tally.add(probes, False)
        members = columns.to_labels(graph.labels(found))
        return ClusterAnswer.model_construct(
            cluster=members[-1], members=sorted(members, key=label_order), probes=probes, version=self.version
        )

    def _graph(self, labels: tuple[Label, ...] | Iterator[Label], budget: int | None = None) -> GraphOracle:
        if (graph := self._kept) is None:
            self._snapshot.source.expect_queries(self._budget(budget), self._spec.reads_degrees)
            graph = self._snapshot.oracle(self._spec.index_ranking)
            graph.introduce(labels)
        return graph

    def _budget(self, asked: int | None) -> int:
        return self._spec.budget if asked is None else min(asked, self._spec.budget)

    def _ask(
        self, graph: GraphOracle, u: Label | None, v: Label, budget: int | None, brief: bool, trace: Trace | None = None
    ) -> tuple[bool, int, list[int]]:
        first, second = None if u is None else graph.vertex(u), graph.vertex(v)
        if second is None or (first is None and u is not None):
            raise self._not_found(graph, u, v, brief)
        budget, seconds = self._budget(budget), self._seconds
        if brief:
            budget, seconds = min(budget, BRIEF_PROBES), BRIEF_FETCHED_SECONDS if self._kept is None else BRIEF_SECONDS
        keep_gil = brief and self.rows_in_process
        try:
            answer = queries.ask(self._spec, graph, first, second, budget, Deadline(seconds), trace, keep_gil)
        except BudgetExceededError as error:
            if brief:
                raise NotBriefError from None
            self._tally.add(getattr(error, "probes", 0), True)
            raise
        if answer is None:
            raise self._not_found(graph, u, v, brief)
        self._tally.add(answer[1], False)
        return answer

    def _columns(self, asked: list[columns.Column], budget: int | None) -> list[Columns]:
        deadline, size = Deadline(self._seconds), FETCHED_SLICE if self._kept is None else SLICE
        slices = []
        for start in range(0, max(len(asked[0]), 1), size):
            part = [labels[start : start + size] for labels in asked]
            with self._graph((v for labels in part for v in columns.to_labels(labels)), budget) as graph:
                slices.append(self._slice(graph, part, self._budget(budget), deadline))
        return slices

    def _slice(self, graph: GraphOracle, asked: list[columns.Column], budget: int, deadline: Deadline) -> Columns:
        answers = batches.ask_many(
            self._spec, graph, asked, budget, deadline, fetch_on_miss=self._fetch_on_miss, threads=self._threads
        )
        not_found = NO_EDGE if len(asked) == 2 and not self.algorithm.any_pair else NO_VERTEX
        by_status = np.full(len(Status), OVER_BUDGET, np.int8)
        by_status[[Status.OK, Status.NO_VERTEX, Status.NO_EDGE]] = OK, not_found, not_found
        status = by_status.take(answers.status)
        for labels, vertices, text in zip(asked, answers.vertices, answers.is_text, strict=True):
            if labels.type == columns.TEXT:
                status[graph.key_collisions(labels, vertices, text & (status == OK))] = not_found
        counts = np.where(status == OK, answers.named_counts, 0)
        named = answers.named[np.repeat(status == OK, answers.named_counts)]
        weights = self._weights(graph, answers.vertices[0], counts, named)
        return Columns(status, answers.member, answers.probes, counts, graph.labels(named), weights)

    def _similar(self, graph: GraphOracle, v: Label, brief: bool) -> Label | None:
        return similar_in_snapshot(self._snapshot, graph, v, brief)
