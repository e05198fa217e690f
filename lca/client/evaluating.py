"""Labelled data on its way to the service."""

from functools import partial
from typing import Any

import httpx

from lca.client import wire
from lca.client.calls import Call, Next
from lca.client.uploads import is_sent_as_it_is, prepare_table_upload, prepare_upload
from lca.engine.reviewing.evaluations import with_sides_of
from lca.models import GraphInfo, LoadOptions, Progress
from lca.models.reviews import Evaluation, EvaluationRequest


def evaluation_call(
    graph_path: str,
    view_path: str,
    data: Any,
    reading: LoadOptions,
    request: EvaluationRequest,
    version: int | None,
    progress: Progress | None,
) -> Call[Evaluation]:
    def send(options: LoadOptions, *, sides_are_added: bool = False) -> Call[Evaluation]:
        body, sent = (prepare_table_upload if request.truth == "entities" else prepare_upload)(data, options, progress)
        parameters = sent.model_dump(mode="json") | request.model_dump() | {"version": version}
        if sides_are_added:
            parameters["bipartite"] = bool(sent.bipartite)
        read = wire.model_reader(Evaluation)
        return Call("POST", f"{view_path}/evaluate", read, parameters, body.headers, body, long=True)

    def read_graph_info(response: httpx.Response) -> Next[Evaluation]:
        options = with_sides_of(wire.model_reader(GraphInfo)(response).load, data, reading)
        return Next(partial(send, options, sides_are_added=True))

    if request.truth == "entities" or is_sent_as_it_is(data):
        return send(reading)
    # Pairs in memory get their sides here, so the client must first ask whether the graph has any.
    return Call("GET", graph_path, read_graph_info)
